-- name: value or subquery
SELECT name FROM authors WHERE id = 4 OR id IN (SELECT editor_id FROM books);
-- becomes: or-to-in
SELECT authors.name FROM authors WHERE authors.id IN (SELECT books.editor_id FROM books UNION ALL SELECT 4);
