-- The server computes pieces of a condition by themselves, ahead of the guards that are written before them.
CREATE TABLE readings (id int PRIMARY KEY, user_id int NOT NULL, raw text NOT NULL);
INSERT INTO readings VALUES (1, 1, '1'), (2, 99, 'auto');
CREATE VIEW positive_readings AS SELECT * FROM readings WHERE raw::int > 0;
CREATE FUNCTION is_number(raw text) RETURNS bool IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN RETURN raw ~ '^[0-9]+$'; END $$;
ANALYZE;
-- name: term-common-to-all-arms
SELECT id FROM readings WHERE user_id = 1 AND raw::int > 0 UNION SELECT id FROM readings WHERE user_id = 3 AND raw::int > 0
UNION SELECT id FROM readings WHERE user_id = 4 AND raw::int > 0 UNION SELECT id FROM readings WHERE user_id = 5 AND raw::int > 0;
-- name: filter-derived-from-two-equalities
SELECT r.id FROM readings r WHERE is_number(r.raw) AND (SELECT u.id FROM users u WHERE u.id = r.raw::int) = 5;
-- name: filter-derived-within-exists
SELECT r.id FROM readings r WHERE is_number(r.raw) AND (SELECT count(*) FROM users u WHERE u.id = r.raw::int AND u.id = 1) > 0;
SET enable_nestloop = off;
-- name: hash-key-of-semi-join
SELECT u.id FROM users u WHERE (SELECT count(*) FROM readings r WHERE r.user_id = u.id AND r.raw::int = u.id) > 0;
-- name: hash-key-of-anti-join
SELECT u.id FROM users u WHERE u.id NOT IN (SELECT r.id FROM readings r WHERE r.user_id = u.id AND r.raw::int = u.id);
-- name: hash-key-of-left-join
SELECT (SELECT r.id FROM readings r WHERE r.id = u.id AND r.raw::int = u.id) FROM users u WHERE u.name = 'ann';
-- name: hash-key-of-outer-row
SELECT r.id FROM readings r WHERE (SELECT count(*) FROM users u WHERE u.name = r.raw AND u.id = r.raw::int) > 0;
-- name: filter-derived-from-all-arms
SELECT u.id FROM users u WHERE (SELECT count(*) FROM readings r
  WHERE r.user_id = u.id AND (r.raw::int = 1 AND u.name = 'ann' OR r.raw::int = 2 AND u.name = 'bob')) > 0;
-- name: condition-within-view
SELECT u.id FROM users u WHERE (SELECT count(*) FROM positive_readings r WHERE r.user_id = u.id) > 0;
