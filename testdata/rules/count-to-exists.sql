-- name: above zero
SELECT a.name FROM authors a WHERE (SELECT count(*) FROM books b WHERE b.author_id = a.id) > 0;
-- becomes: count-to-exists
SELECT a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id);
