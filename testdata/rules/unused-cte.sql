-- name: second reader goes
WITH old AS (SELECT * FROM authors WHERE born < 1960), idle AS (SELECT * FROM old) SELECT name FROM old;
-- becomes: unused-cte, inline-cte, merge-subquery
SELECT authors.name FROM authors WHERE authors.born < 1960;

-- name: writes
-- declines: the CTE writes
WITH gone AS (DELETE FROM notes) SELECT count(DISTINCT id) FROM authors;
-- becomes: distinct-aggregate
WITH gone AS (DELETE FROM notes) SELECT count(*) FROM authors;

-- name: nothing else to gain
-- stays:
WITH idle AS (SELECT 1) SELECT name FROM authors;
