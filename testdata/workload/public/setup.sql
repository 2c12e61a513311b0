-- The tables of pairs.sql and more-pairs.sql. Model-written restatements: no schema or data here is taken from a report.

CREATE EXTENSION pg_trgm;

CREATE TABLE members (id int PRIMARY KEY, handle text NOT NULL, surname text NOT NULL, active boolean NOT NULL, club_id int NOT NULL);
INSERT INTO members SELECT i, 'm' || i, left(md5(i::text), 10), i % 10 <> 0, i % 40 FROM generate_series(1, 20000) i;

CREATE TABLE grants (id int PRIMARY KEY, member_id int NOT NULL REFERENCES members, funder_id int NOT NULL);
INSERT INTO grants SELECT i, i * 130 % 20000 + 1 + (i % 2) * 9, i % 7 FROM generate_series(1, 150) i;
CREATE INDEX ON grants (member_id);

CREATE TABLE recipes (id int PRIMARY KEY, member_id int NOT NULL, title text NOT NULL, method text NOT NULL,
                      labels text[] NOT NULL, cuisine text NOT NULL, posted_at timestamptz NOT NULL);
INSERT INTO recipes
SELECT i, CASE WHEN i % 10 = 0 THEN 7 ELSE i % 20000 + 1 END, 'recipe ' || left(md5(i::text), 12), repeat(md5(i::text), 3),
       ARRAY['l' || i % 900, 'l' || i % 1013, 'l' || i % 37 + 2000], 'c' || i % 2000, timestamptz '2024-01-01 00:00+00' + i * interval '7 min'
FROM generate_series(1, 60000) i;
CREATE INDEX ON recipes (member_id, posted_at);
CREATE INDEX ON recipes (cuisine);
CREATE INDEX ON recipes USING gin (labels);
CREATE INDEX ON recipes USING gin (title gin_trgm_ops);

CREATE TABLE stars (id int PRIMARY KEY, recipe_id int NOT NULL, member_id int NOT NULL);
INSERT INTO stars SELECT i, CASE WHEN i % 2 = 0 THEN i / 2 % 6000 * 10 + 10 ELSE i % 60000 + 1 END, i % 19997 + 1 FROM generate_series(1, 150000) i;
CREATE INDEX ON stars (recipe_id);

CREATE TABLE menus (id int PRIMARY KEY, cuisines text[] NOT NULL);
INSERT INTO menus SELECT i, ARRAY['c' || i, 'c' || i + 100] FROM generate_series(1, 8) i;

CREATE TABLE feed_entries (id bigint NOT NULL, member_id int NOT NULL, body text NOT NULL, PRIMARY KEY (member_id, id));
INSERT INTO feed_entries SELECT i, i % 2, 'entry ' || i FROM generate_series(1, 120000) i;

CREATE TABLE tokens (id int PRIMARY KEY, record_id int NOT NULL, digest bigint NOT NULL);
INSERT INTO tokens SELECT i, i / 3, i % 400 FROM generate_series(1, 100000) i;
CREATE INDEX ON tokens (digest);

CREATE TABLE snapshots (id int PRIMARY KEY, model text NOT NULL, object_key text NOT NULL);
INSERT INTO snapshots SELECT i, 'grant', (i + 5)::text FROM generate_series(1, 140000) i;
CREATE INDEX ON snapshots (model, object_key);

CREATE TABLE ledgers (id int PRIMARY KEY, firm_id int NOT NULL);
INSERT INTO ledgers SELECT i, i % 2 FROM generate_series(1, 600) i;
CREATE TABLE ledger_links (firm_id int NOT NULL, child_id int NOT NULL, parent_id int NOT NULL, PRIMARY KEY (firm_id, child_id, parent_id));
INSERT INTO ledger_links SELECT i % 2, i, i % 600 + 2 FROM generate_series(1, 6000) i;

CREATE TABLE visits (id int PRIMARY KEY, ticket uuid NOT NULL UNIQUE, token_id int NOT NULL, agent text NOT NULL, referrer text,
                     details jsonb NOT NULL, seen_at timestamptz NOT NULL);
INSERT INTO visits
SELECT i, md5(i::text)::uuid, i + i % 3 * 20000, 'agent ' || md5((i % 60)::text), CASE WHEN i % 997 <> 0 THEN 'site ' || i % 1500 END,
       jsonb_build_object('campaign', 'c' || i % 2000, 'depth', i % 9), timestamptz '2024-01-01 00:00+00' + i * interval '1 min'
FROM generate_series(1, 100000) i;
CREATE INDEX ON visits (seen_at);
CREATE INDEX ON visits (referrer);
CREATE INDEX ON visits USING gin (details);

CREATE TABLE samples (probe_id int NOT NULL, taken_at timestamptz NOT NULL, level int NOT NULL);
INSERT INTO samples SELECT i % 10, timestamptz '2024-01-01 00:00+00' + i * interval '1 s', i % 100 FROM generate_series(1, 150000) i;
CREATE INDEX ON samples (probe_id, taken_at);
CREATE UNIQUE INDEX ON members (handle);
