-- name: BETWEEN
-- ordered:
SELECT t.title FROM (SELECT title, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n BETWEEN 3 AND 4 ORDER BY t.n;
-- becomes: row-number-page, melt-layer
SELECT books.title FROM books ORDER BY books.id LIMIT 2 OFFSET 2;
