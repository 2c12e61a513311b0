-- name: two columns of one row
SELECT b.title, (SELECT a.name FROM authors a WHERE a.id = b.editor_id), (SELECT a.born FROM authors a
  WHERE a.id = b.editor_id) FROM books b;
-- becomes: singleton-to-join, lateral-to-join, repeated-join
SELECT b.title, a.name, a.born FROM books b LEFT JOIN authors a ON a.id = b.editor_id;
