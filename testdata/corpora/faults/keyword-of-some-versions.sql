-- The parser has the keywords of PostgreSQL 16.

-- name: a-column-before-16
SELECT id FROM vessels WHERE EXISTS (SELECT FROM (SELECT * FROM berths) b WHERE system_user = 'x');

-- name: syntax-from-17-on
SELECT found FROM (SELECT id, "json_exists"(to_jsonb(name), '$') AS found FROM vessels) v WHERE id = 1;
