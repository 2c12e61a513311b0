-- name: first of each
SELECT t.title FROM (SELECT title, row_number() OVER (PARTITION BY author_id ORDER BY id) AS n FROM books) t WHERE t.n = 1;
-- becomes: first-per-group, melt-layer
SELECT DISTINCT ON (books.author_id) books.title FROM books ORDER BY books.author_id, books.id;
