-- name: system-column-bound-to-outer-alias
SELECT t.xmin FROM (SELECT id AS xmin FROM users) t WHERE EXISTS (SELECT FROM posts WHERE xmin::text = '1');
-- name: system-column-before-output-name-in-group-by
SELECT count(*), 1 AS ctid FROM (SELECT DISTINCT id FROM users) u WHERE EXISTS (SELECT 1 AS ctid FROM posts GROUP BY ctid HAVING count(*) = 1);
