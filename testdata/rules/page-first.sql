-- name: LEFT JOIN to one row
-- ordered:
SELECT b.title, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id ORDER BY b.id LIMIT 3;
-- becomes: page-first
SELECT page.title, a.name FROM (SELECT b.title, b.editor_id, b.id FROM books b ORDER BY b.id LIMIT 3) page
  LEFT JOIN authors a ON a.id = page.editor_id ORDER BY page.id;
