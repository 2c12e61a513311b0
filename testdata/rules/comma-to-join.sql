-- name: lateral subquery reads both items
SELECT b.title, t.stars FROM authors a, books b LEFT JOIN LATERAL (SELECT r.stars FROM reviews r WHERE r.book_id = b.id
  AND r.author_id <> a.id) t ON true WHERE a.id = b.editor_id;
-- becomes: comma-to-join, foreign-key-join, lateral-to-join
SELECT b.title, r.stars FROM books b LEFT JOIN reviews r ON r.book_id = b.id AND r.author_id <> b.editor_id
  WHERE b.editor_id IS NOT NULL;

-- name: default-if-empty after a comma
SELECT a.name, b.title FROM authors a, ((SELECT 1) d LEFT JOIN books b ON b.pages > 900) WHERE a.rank > 0;
-- becomes: comma-to-join, default-if-empty
SELECT a.name, b.title FROM authors a LEFT JOIN books b ON b.pages > 900 WHERE a.rank > 0;

-- name: plain comma join
-- stays:
SELECT a.name, b.title FROM authors a, books b WHERE a.id = b.author_id;
