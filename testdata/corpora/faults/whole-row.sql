-- The server builds the whole row of a merged subquery beneath an outer join, before the join's condition.
CREATE TABLE askers (id int PRIMARY KEY, wanted int NOT NULL);
CREATE TABLE divisors (id int PRIMARY KEY);
INSERT INTO askers SELECT i, 1 + i % 3 FROM generate_series(1, 200) i;
INSERT INTO divisors VALUES (0), (1), (2);
ANALYZE askers, divisors;

-- name: whole-row-of-a-lateral-with-a-limit
SELECT a.id, to_json(t.*)::text FROM askers a
LEFT JOIN LATERAL (SELECT 10 / d.id AS share FROM divisors d WHERE d.id = a.wanted LIMIT 1) t ON true;

CREATE FUNCTION positive(n bigint) RETURNS bigint IMMUTABLE STRICT LANGUAGE plpgsql
AS $$ BEGIN IF n <= 0 THEN RAISE 'not positive'; END IF; RETURN n; END $$;

-- name: whole-row-and-one-of-its-columns
SELECT a.id, to_json(t.*) AS whole, t.n FROM askers a
LEFT JOIN LATERAL (SELECT positive(d.id) AS n FROM divisors d WHERE a.wanted = d.id LIMIT 1) t ON true WHERE a.wanted <> 0;
