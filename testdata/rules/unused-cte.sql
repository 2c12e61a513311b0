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

-- name: a second reader kept a filter that can fail outside
-- declines: an expression that can fail would be computed for more rows
WITH c AS (SELECT a.rank FROM authors a JOIN books b ON b.author_id = a.id), idle AS (SELECT * FROM c) SELECT rank FROM c WHERE 100 / rank > 0;
-- becomes: unused-columns
WITH c AS (SELECT a.rank FROM authors a JOIN books b ON b.author_id = a.id), idle AS (SELECT FROM c) SELECT c_2.rank
  FROM c c_2 WHERE 100 / c_2.rank > 0;
