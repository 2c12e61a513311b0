-- name: sorted-by-a-subquery-whose-cte-hides-a-table
-- ordered:
SELECT DISTINCT b.p, (SELECT count(DISTINCT c.id) FROM (WITH a AS (SELECT * FROM a WHERE x > 0) SELECT * FROM a) c WHERE c.id = b.x)
FROM b ORDER BY 2, 1;

-- name: sorted-by-a-subquery-that-reads-a-cte-that-hides-a-table
-- ordered:
WITH a AS (SELECT id, -x AS x FROM a)
SELECT t.id, (SELECT max(a.x) FROM a WHERE a.id = t.p) FROM (SELECT * FROM b) t ORDER BY 2, 1;

-- name: nothing-read-of-distinct-on
SELECT count(*) FROM (
    (SELECT DISTINCT t.id FROM (SELECT id, row_number() OVER (PARTITION BY id ORDER BY s) AS n FROM a) t WHERE t.n < 2 ORDER BY t.id LIMIT 10)
    UNION ALL SELECT p FROM b) u;

-- name: integer-parameter-bounds-a-row-number
-- args: [3]
SELECT t.id FROM (SELECT id, row_number() OVER (ORDER BY id DESC)::int AS n FROM a) t WHERE t.n < $1;

-- name: cte-that-shields-a-division-loses-its-second-reader
WITH c AS (SELECT a.x, a.s FROM a JOIN b ON b.p = a.id), idle AS (SELECT * FROM c) SELECT x FROM c WHERE 6 / x > 0;

-- name: parameter-typed-by-a-sort-that-goes
-- args: ["a"]
(SELECT id, $1 AS s FROM a ORDER BY id, 2) INTERSECT SELECT id, s::varchar FROM b;

-- name: full-join-that-only-a-filter-makes-possible
SELECT a.id, b.id FROM a FULL JOIN b ON b.p IS NOT DISTINCT FROM a.id WHERE b.x > 1 OR (b.x = 1 AND a.id > 2);

-- name: keyset-on-a-row-number
SELECT t.id FROM (SELECT id, row_number() OVER (ORDER BY s) AS n FROM a WHERE id = 1) t WHERE t.n < 3 OR (t.n = 3 AND t.id > -1);

-- name: parameter-as-the-output-of-an-in
-- args: ["A"]
SELECT id FROM words WHERE v IN (SELECT v FROM words WHERE id = 1 OR id = 9) OR v IN (SELECT $1 FROM a);

-- name: two-laterals-with-ctes-in-one-pass
SELECT a.id, l.x, m.x FROM a JOIN LATERAL (WITH w AS (SELECT * FROM b) SELECT * FROM w WHERE w.p = a.id) l ON true
  JOIN LATERAL (WITH w AS (SELECT * FROM b) SELECT * FROM w WHERE w.p = a.id) m ON true;

-- name: page-sorted-by-a-subquery-with-a-cte
SELECT a.id, a.x > ALL (WITH RECURSIVE w AS (SELECT 0 AS n UNION ALL SELECT n + 1 FROM w WHERE n < 1) SELECT n FROM w) FROM a ORDER BY 2, a.id OFFSET 2;
