-- name: correlated
SELECT b.id FROM books b WHERE b.editor_id IN (SELECT r.author_id FROM reviews r WHERE r.book_id = b.id);
-- becomes: in-to-exists
SELECT b.id FROM books b WHERE EXISTS (SELECT FROM reviews r WHERE r.book_id = b.id AND b.editor_id = r.author_id);

-- name: two columns, under OR
SELECT b.id FROM books b WHERE b.id = 15 OR (b.id, b.editor_id) = ANY (SELECT r.book_id, r.author_id FROM reviews r WHERE r.stars < b.pages);
-- becomes: in-to-exists, or-to-union, melt-layer
SELECT b_2.id FROM books b_2 WHERE b_2.id = 15 UNION ALL SELECT b_3.id FROM books b_3 WHERE (b_3.id = 15) IS NOT TRUE
  AND EXISTS (SELECT FROM reviews r_2 WHERE r_2.stars < b_3.pages AND b_3.id = r_2.book_id AND b_3.editor_id = r_2.author_id);

-- name: NULL counts
-- declines: IN is unknown for a NULL where EXISTS is false, and here that counts
SELECT b.id FROM books b WHERE (b.editor_id IN (SELECT r.author_id FROM reviews r WHERE r.book_id = b.id)) IS NULL;

-- name: not correlated
-- stays:
SELECT b.id FROM books b WHERE b.editor_id IN (SELECT r.author_id FROM reviews r);
