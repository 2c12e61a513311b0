-- name: under DISTINCT
SELECT DISTINCT a.id, a.name FROM authors a JOIN books b ON b.author_id = a.id WHERE b.pages > 50;
-- becomes: join-to-exists, redundant-distinct
SELECT a.id, a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id AND b.pages > 50);
