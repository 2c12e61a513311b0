-- name: top two
SELECT a.name, t.title FROM authors a JOIN (SELECT author_id, title, row_number() OVER (PARTITION BY author_id
  ORDER BY id) AS n FROM books) t ON t.author_id = a.id AND t.n <= 2;
-- becomes: window-per-parent, row-number-page, unused-columns
SELECT a.name, t.title FROM authors a JOIN LATERAL (SELECT books.author_id, books.title FROM books
  WHERE books.author_id = a.id ORDER BY books.id LIMIT 2) t ON t.author_id = a.id;
