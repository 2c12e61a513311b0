-- name: LEFT JOIN twice
SELECT b.title, x.name, y.born FROM books b LEFT JOIN authors x ON x.id = b.editor_id LEFT JOIN authors y ON y.id = b.editor_id;
-- becomes: repeated-join
SELECT b.title, x.name, x.born FROM books b LEFT JOIN authors x ON x.id = b.editor_id;
