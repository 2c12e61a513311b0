CREATE TYPE tier AS ENUM ('free', 'gold');
CREATE TABLE users (id int PRIMARY KEY, name text NOT NULL, prefs json);
INSERT INTO users VALUES (1, 'ann', '{}'), (2, 'bob', '{"a": "\u0000"}');
CREATE TABLE plans (user_id int PRIMARY KEY REFERENCES users, tier tier NOT NULL, price numeric NOT NULL, currency text NOT NULL);
INSERT INTO plans VALUES (1, 'gold', 10, 'EUR');
CREATE TABLE tags (user_id int, tag text, PRIMARY KEY (user_id, tag));
INSERT INTO tags VALUES (1, 'x'), (1, 'y');
CREATE TABLE settings (user_id int PRIMARY KEY, value text NOT NULL);
INSERT INTO settings VALUES (1, '5'), (2, 'auto');
CREATE TABLE jobs (id int PRIMARY KEY, owner_id int);
INSERT INTO jobs VALUES (1, 99);
CREATE TABLE posts (id int PRIMARY KEY, user_id int NOT NULL REFERENCES users ON DELETE CASCADE);
INSERT INTO posts VALUES (1, 1), (2, 2);
CREATE TABLE votes (post_id int, user_id int, score int NOT NULL, PRIMARY KEY (post_id, user_id));
INSERT INTO votes VALUES (1, 1, 5);
CREATE VIEW paid_settings AS SELECT s.* FROM settings s JOIN plans p USING (user_id);

CREATE FUNCTION rate(currency text) RETURNS numeric STABLE LANGUAGE plpgsql
    AS $$ BEGIN IF currency = 'EUR' THEN RETURN 1.1; END IF; RAISE 'unknown currency %', currency; END $$;
CREATE FUNCTION level(tier) RETURNS int IMMUTABLE LANGUAGE sql AS $$ SELECT CASE $1 WHEN 'gold' THEN 1 ELSE 0 END $$;
CREATE CAST (tier AS int) WITH FUNCTION level(tier);
CREATE FUNCTION is_level(tier, int) RETURNS bool IMMUTABLE STRICT LANGUAGE plpgsql
    AS $$ BEGIN IF $1 = 'free' THEN RAISE 'free has no level'; END IF; RETURN $2 = 1; END $$;
CREATE OPERATOR = (leftarg = tier, rightarg = int, function = is_level);
CREATE TABLE offers (id int PRIMARY KEY, tier tier NOT NULL);
INSERT INTO offers VALUES (1, 'gold'), (2, 'free');

CREATE TYPE amount AS (n int);
CREATE FUNCTION lax_sum(amount, amount) RETURNS int IMMUTABLE LANGUAGE sql AS $$ SELECT coalesce($1.n, 0) + coalesce($2.n, 0) $$;
CREATE OPERATOR + (leftarg = amount, rightarg = amount, function = lax_sum);
CREATE OPERATOR * (leftarg = amount, rightarg = amount, function = lax_sum);
CREATE TABLE wallets (id int PRIMARY KEY, held amount);
INSERT INTO wallets VALUES (1, ROW(5)), (2, ROW(2));
CREATE TABLE bonuses (id int PRIMARY KEY, held amount);
INSERT INTO bonuses VALUES (2, ROW(3));

CREATE TABLE codes (code text PRIMARY KEY);
CREATE TABLE coded (id int PRIMARY KEY, code varchar(2) REFERENCES codes ON UPDATE CASCADE);
INSERT INTO codes VALUES ('ab'), ('cd');
INSERT INTO coded VALUES (1, 'ab'), (2, 'cd');
UPDATE codes SET code = 'ab ' WHERE code = 'ab';
CREATE TABLE padded_codes (code varchar NOT NULL);
CREATE UNIQUE INDEX ON padded_codes (code bpchar_ops);
CREATE TABLE padded_coded (id int PRIMARY KEY, code varchar REFERENCES padded_codes (code));
INSERT INTO padded_codes VALUES ('a');
INSERT INTO padded_coded VALUES (1, 'a'), (2, 'a ');

CREATE TABLE voyages (id int, sailed timestamptz);
CREATE INDEX ON voyages (sailed);
INSERT INTO voyages VALUES (1, '1981-06-01 00:00Z'), (2, '1969-06-01 00:00Z');

CREATE TABLE vessels (id int PRIMARY KEY, built int NOT NULL, name text, "system_user" text);
CREATE TABLE tankers () INHERITS (vessels);
CREATE INDEX ON vessels (built);
INSERT INTO vessels VALUES (1, 1, 'a', 'me');
INSERT INTO tankers VALUES (1, 2, 'b', 'you');
CREATE TABLE berths (vessel int, newest int, "system_user" text);
INSERT INTO berths VALUES (1, 1, 'x'), (1, 2, 'x');
CREATE FUNCTION "json_exists"(jsonb, text) RETURNS bool LANGUAGE sql IMMUTABLE AS 'SELECT false';
