CREATE TABLE orders (id int PRIMARY KEY, tenant int NOT NULL, status int NOT NULL);
INSERT INTO orders SELECT n, 1, n % 3 FROM generate_series(1, 100) n ORDER BY md5(n::text);
ANALYZE orders;
SET enable_hashagg = off;
-- name: first-page-of-one-partition
-- ordered:
SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY tenant ORDER BY status) n FROM orders WHERE tenant = 1) t WHERE n <= 10;
-- name: page-by-numbering-a-sorted-subquery
-- ordered:
SELECT id FROM (SELECT t.*, row_number() OVER () n FROM (SELECT * FROM orders ORDER BY status) t) x WHERE n > 10 AND n <= 20;
-- name: page-of-distinct-through-two-ctes
-- ordered:
WITH a AS (SELECT DISTINCT id, status FROM orders ORDER BY status), b AS (SELECT * FROM a) SELECT * FROM b LIMIT 10 OFFSET 10;
-- name: page-above-distinct
-- ordered:
SELECT * FROM (SELECT DISTINCT status, id FROM orders) t ORDER BY status LIMIT 10 OFFSET 10;
-- name: page-above-group
-- ordered:
SELECT * FROM (SELECT status, id FROM orders GROUP BY 1, 2) t ORDER BY status LIMIT 10 OFFSET 10;
-- name: page-of-union
-- ordered:
SELECT status, id FROM orders WHERE id < 60 UNION SELECT status, id FROM orders WHERE id > 30 ORDER BY 1 LIMIT 10 OFFSET 10;
