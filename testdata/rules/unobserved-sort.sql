-- name: under count
SELECT count(*) FROM (SELECT * FROM books ORDER BY title) t;
-- becomes: unobserved-sort, unused-columns, merge-subquery
SELECT count(*) FROM books;
