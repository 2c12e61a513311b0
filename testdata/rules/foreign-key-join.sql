-- name: nullable foreign key
SELECT b.title, a.id FROM books b JOIN authors a ON a.id = b.editor_id;
-- becomes: foreign-key-join
SELECT b.title, b.editor_id AS id FROM books b WHERE b.editor_id IS NOT NULL;
