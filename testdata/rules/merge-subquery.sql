-- name: filters combine
SELECT t.name FROM (SELECT * FROM authors WHERE born > 1900) t WHERE t.rank > 0;
-- becomes: merge-subquery
SELECT authors.name FROM authors WHERE authors.born > 1900 AND authors.rank > 0;
