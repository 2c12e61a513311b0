-- Tables for expressions and subqueries whose meaning depends on where they stand. Model-written.
-- c, o and p are customers, orders and profiles.
CREATE TYPE pair AS (a int, b int);
CREATE TABLE c (id int PRIMARY KEY, name text NOT NULL, x int, y int NOT NULL, f float8, d date, ts timestamp, p pair, pn text COLLATE "POSIX");
INSERT INTO c SELECT i, 'n' || i, nullif(i % 4, 0), i % 4, i + 0.5, date '2020-01-01' + i, '2020-01-01 10:00', ROW(i, nullif(i % 4, 0))::pair, 'p' || i
FROM generate_series(1, 20) i;
CREATE TABLE o (id int PRIMARY KEY, cid int NOT NULL REFERENCES c, total int NOT NULL, status text NOT NULL, note int);
INSERT INTO o SELECT i, 1 + i * 7 % 15, i * 13 % 50, (ARRAY['new', 'paid'])[1 + i % 2], NULL FROM generate_series(1, 60) i;
CREATE VIEW vo AS SELECT id FROM o ORDER BY total DESC, id LIMIT 10;
CREATE TABLE p (id int PRIMARY KEY, bio text, cid int NOT NULL REFERENCES c);
INSERT INTO p SELECT i, 'b' || i, 1 + i % 20 FROM generate_series(1, 150) i;
CREATE TABLE log (day date, n int);

-- Volatile work.
CREATE SEQUENCE seq;
CREATE VIEW rnd AS SELECT random() AS n;
CREATE TABLE jobs AS SELECT id, false AS done FROM generate_series(1, 5) id;
CREATE FUNCTION work(i int) RETURNS int LANGUAGE sql AS 'UPDATE jobs SET done = true WHERE id = i RETURNING id';

-- Keys and equalities that are not what they seem.
CREATE TABLE dup (a int NOT NULL, v int);
CREATE UNIQUE INDEX ON dup (a, a);
INSERT INTO dup VALUES (1, 1), (2, 9);
CREATE EXTENSION citext;
CREATE TABLE ci (e citext NOT NULL);
CREATE UNIQUE INDEX ON ci (e text_ops);
CREATE TABLE tx (t text);
CREATE TABLE ut (s text PRIMARY KEY);
INSERT INTO ci VALUES ('a'), ('A');
INSERT INTO tx VALUES ('a'), ('A');
INSERT INTO ut VALUES ('a'), ('A');
DO $$ BEGIN
    CREATE COLLATION nd (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
EXCEPTION WHEN feature_not_supported THEN -- a server without ICU
    CREATE COLLATION nd FROM "C";
END $$;
ANALYZE;

-- Sets and totals.
CREATE TABLE posts (id int PRIMARY KEY, tags text[], doc jsonb);
INSERT INTO posts VALUES (1, '{go,go,sql}', '{"items":[{"sku":"x"},{"sku":"x"}]}'), (2, '{go}', '{"items":[{"sku":"x"}]}');
CREATE TABLE sales (id int PRIMARY KEY, shop int NOT NULL, item text NOT NULL);
INSERT INTO sales VALUES (1, 2, 'a'), (2, 2, 'b'), (3, 5, 'a');
CREATE FUNCTION tag_list(p posts) RETURNS SETOF text LANGUAGE sql STABLE AS 'SELECT unnest(p.tags)';

-- Values that a common type or a collation changes.
CREATE TABLE shelves (id int PRIMARY KEY, f4 real, t text COLLATE "POSIX");
INSERT INTO shelves SELECT i, i / 10.0, 'a' FROM generate_series(1, 20) i;
CREATE TABLE boxes AS SELECT cid AS shelf_id, status AS t FROM o;
ANALYZE;
