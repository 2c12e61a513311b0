-- name: to-one lateral subquery
SELECT b.title, e.name FROM books b LEFT JOIN LATERAL (SELECT a.name FROM authors a WHERE a.id = b.editor_id LIMIT 1) e ON true;
-- becomes: idle-limit, lateral-to-join
SELECT b.title, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id;
