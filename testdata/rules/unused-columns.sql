-- name: under a LIMIT
SELECT max(t.pages) FROM (SELECT id, title, pages FROM books ORDER BY id LIMIT 3) t;
-- becomes: unused-columns
SELECT max(t.pages) FROM (SELECT books.pages FROM books ORDER BY books.id LIMIT 3) t;
