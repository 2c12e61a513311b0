-- name: own row is a witness
SELECT b.title FROM books b WHERE b.pages = 100 AND b.editor_id IN (SELECT s.editor_id FROM books s WHERE s.pages = 100);
-- becomes: implied-subquery
SELECT b.title FROM books b WHERE b.editor_id IS NOT NULL AND b.pages = 100;
