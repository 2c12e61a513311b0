-- name: under OR
SELECT a.id FROM authors a WHERE a.born > 1960 OR EXISTS (SELECT * FROM books b WHERE b.editor_id = a.id AND b.pages > 100);
-- becomes: exists-to-in
SELECT a.id FROM authors a WHERE a.born > 1960 OR a.id IN (SELECT b.editor_id FROM books b WHERE b.pages > 100);

-- name: NOT EXISTS, with NULLs on both sides
SELECT b.id FROM books b WHERE b.pages = 0 OR NOT EXISTS (SELECT 1 FROM reviews r WHERE b.editor_id = r.author_id);
-- becomes: exists-to-in
SELECT b.id FROM books b WHERE b.pages = 0 OR NOT (b.editor_id IN (SELECT r.author_id FROM reviews r)) IS TRUE;

-- name: an output, repeated in ORDER BY
SELECT DISTINCT EXISTS (SELECT FROM reviews r WHERE r.author_id = b.editor_id) AS found FROM books b ORDER BY found;
-- becomes: exists-to-in
SELECT DISTINCT (b.editor_id IN (SELECT r.author_id FROM reviews r)) IS TRUE AS found FROM books b ORDER BY 1;

-- name: two keys
SELECT p.id, EXISTS (SELECT FROM prints o WHERE o.book_id = p.book_id AND o.number = p.number AND o.copies > 1) FROM prints p;
-- becomes: exists-to-in
SELECT p.id, ((p.book_id, p.number) IN (SELECT o.book_id, o.number FROM prints o WHERE o.copies > 1)) IS TRUE AS "exists"
  FROM prints p;

-- name: a join already
-- stays:
SELECT a.id FROM authors a WHERE NOT EXISTS (SELECT FROM books b WHERE b.editor_id = a.id);

-- name: an inequality too
-- stays:
SELECT b.id, EXISTS (SELECT FROM books o WHERE o.author_id = b.author_id AND o.id < b.id) FROM books b;

-- name: a view
-- declines: a view in the subquery may hide a volatile call, which would run less often
SELECT a.id, EXISTS (SELECT FROM fading f WHERE f.author_id = a.id) FROM authors a;
