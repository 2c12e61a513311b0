-- name: declared NOT NULL
SELECT a.name FROM authors a WHERE a.id NOT IN (SELECT b.author_id FROM books b);
-- becomes: not-in, merge-subquery
SELECT a.name FROM authors a WHERE NOT EXISTS (SELECT FROM books b WHERE a.id = b.author_id);
