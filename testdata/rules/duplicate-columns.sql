-- name: one column under two names
SELECT max(t.x), min(t.y) FROM (SELECT pages AS x, pages AS y FROM books ORDER BY id LIMIT 3) t;
-- becomes: duplicate-columns
SELECT max(t.x), min(t.x) FROM (SELECT books.pages AS x FROM books ORDER BY books.id LIMIT 3) t;

-- name: DISTINCT
SELECT max(t.x), min(t.y) FROM (SELECT DISTINCT pages + 1 AS x, pages + 1 AS y FROM books) t;
-- becomes: duplicate-columns
SELECT max(t.x), min(t.x) FROM (SELECT DISTINCT books.pages + 1 AS x FROM books) t;

-- name: shared CTE
WITH c AS (SELECT id AS x, id AS y FROM authors) SELECT l.x, r.y FROM c l JOIN c r ON r.x = l.y + 1;
-- becomes: duplicate-columns
WITH c AS (SELECT authors.id AS x FROM authors) SELECT l.x, r.x AS y FROM c l JOIN c r ON r.x = l.x + 1;

-- name: UNION
SELECT t.x + t.y FROM (SELECT id AS x, id AS y FROM authors UNION SELECT pages, pages FROM books) t;
-- becomes: duplicate-columns
SELECT t.x + t.x FROM (SELECT authors.id AS x FROM authors UNION SELECT books.pages FROM books) t;

-- name: whole row
-- declines: the subquery's row is read as a whole
SELECT row_to_json(t) FROM (SELECT id AS x, id AS y FROM authors) t;

-- name: grouping sets
-- declines: grouping sets tell the two columns apart
SELECT t.x, t.y FROM (SELECT DISTINCT rank AS x, rank AS y FROM authors) t GROUP BY GROUPING SETS ((t.x), (t.y));

-- name: one branch differs
-- stays:
SELECT t.x + t.y FROM (SELECT id AS x, id AS y FROM authors UNION SELECT id, pages FROM books) t;

-- name: sorted UNION
-- stays:
SELECT t.x + t.y FROM (SELECT id AS x, id AS y FROM authors UNION SELECT pages, pages FROM books ORDER BY 2 LIMIT 2) t;

-- name: VALUES branch
-- stays:
SELECT t.x + t.y FROM (SELECT id AS x, id AS y FROM authors UNION VALUES (1, 2)) t;
