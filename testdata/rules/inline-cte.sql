-- name: read once
WITH old AS (SELECT id, name FROM authors WHERE born < 1960) SELECT name FROM old;
-- becomes: inline-cte, merge-subquery
SELECT authors.name FROM authors WHERE authors.born < 1960;
