-- name: to many under DISTINCT
SELECT DISTINCT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id;
-- becomes: unread-join
SELECT DISTINCT a.name FROM authors a;
