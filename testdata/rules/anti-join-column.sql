-- name: primary key tested
SELECT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.id IS NULL;
-- becomes: anti-join-column
SELECT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.author_id IS NULL;
