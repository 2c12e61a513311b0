-- name: own row is a witness
SELECT b.title FROM books b WHERE b.pages = 100 AND b.editor_id IN (SELECT s.editor_id FROM books s WHERE s.pages = 100);
-- becomes: implied-subquery
SELECT b.title FROM books b WHERE b.editor_id IS NOT NULL AND b.pages = 100;

-- name: EXISTS with equal parameters
-- args: ["a", "a"]
SELECT t.book_id FROM tags t WHERE t.tag = $1 AND EXISTS (SELECT FROM tags s WHERE t.book_id = s.book_id AND s.tag = $2);
-- becomes: implied-subquery
WITH pgflat_parameters AS (SELECT $2::text) SELECT t.book_id FROM tags t WHERE t.book_id IS NOT NULL AND t.tag = $1;

-- name: condition not implied
-- stays:
SELECT b.title FROM books b WHERE b.author_id IN (SELECT s.author_id FROM books s WHERE s.pages = 100);

-- name: under OR
-- stays:
-- only:
SELECT b.title FROM books b WHERE b.id = 12 OR b.editor_id IN (SELECT s.editor_id FROM books s);

-- name: row of a nullable side
-- stays:
SELECT a.name FROM authors a LEFT JOIN nothing n ON true WHERE EXISTS (SELECT FROM nothing);

-- name: join inside
-- stays:
SELECT b.title FROM books b WHERE b.editor_id IN (SELECT s.editor_id FROM books s, nothing);

-- name: in the ON of a LEFT JOIN
-- stays:
SELECT b.title, a.name FROM books b LEFT JOIN authors a ON a.id = b.author_id AND b.editor_id IN (SELECT s.editor_id FROM books s);

-- name: condition that changes
-- stays:
SELECT b.id FROM books b WHERE (SELECT count(*) FROM fading) > 2 AND EXISTS (SELECT FROM books s WHERE s.id = b.id AND
  (SELECT count(*) FROM fading) > 2 AND s.pages = b.pages);
-- becomes: self-in
SELECT b.id FROM books b WHERE (SELECT count(*) FROM fading) > 2 AND (SELECT count(*) FROM fading fading_2) > 2
  AND b.pages = b.pages;

-- name: a foreign key
SELECT b.id FROM books b WHERE b.editor_id IN (SELECT id FROM authors) AND EXISTS (SELECT FROM authors a WHERE a.id = b.author_id);
-- becomes: implied-subquery
SELECT b.id FROM books b WHERE b.editor_id IS NOT NULL;

-- name: a foreign key beneath NOT
SELECT b.id FROM books b WHERE NOT EXISTS (SELECT FROM authors a WHERE a.id = b.editor_id);
-- becomes: implied-subquery, plain-spelling
SELECT b.id FROM books b WHERE b.editor_id IS NULL;

-- name: a NULL key makes IN unknown
-- stays:
SELECT b.id FROM books b WHERE (b.editor_id IN (SELECT id FROM authors)) IS NULL;
