-- name: lax-cast-on-padded-row
SELECT u.id, t.level FROM users u LEFT JOIN (SELECT user_id, tier::int AS level FROM plans) t ON t.user_id = u.id;
CREATE TYPE grade AS ENUM ('a');
CREATE TABLE grades (user_id int PRIMARY KEY, grade grade);
CREATE FUNCTION label(grade) RETURNS text IMMUTABLE LANGUAGE sql AS $$ SELECT CASE WHEN $1 IS NULL THEN 'None' ELSE 'A' END $$;
CREATE CAST (grade AS text) WITH FUNCTION label(grade) AS IMPLICIT;
-- name: implicit-lax-cast-on-padded-row
SELECT u.id, t.label FROM users u LEFT JOIN (SELECT user_id, lower(grade) AS label FROM grades) t ON t.user_id = u.id;
