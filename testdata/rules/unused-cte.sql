-- name: second reader goes
WITH old AS (SELECT * FROM authors WHERE born < 1960), idle AS (SELECT * FROM old) SELECT name FROM old;
-- becomes: unused-cte, inline-cte, merge-subquery
SELECT authors.name FROM authors WHERE authors.born < 1960;
