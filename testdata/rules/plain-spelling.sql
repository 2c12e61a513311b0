-- name: NOT hides a keyset
SELECT id FROM books WHERE NOT (pages <= 100 AND (pages <> 100 OR id <= 11)) AND (id > 0 OR id IS NULL);
-- becomes: plain-spelling, keyset-row
SELECT books.id FROM books WHERE (books.pages, books.id) > (100, 11) AND (books.id > 0 OR books.id IS NULL);

-- name: NOT hides an inner join
SELECT r.id FROM books b LEFT JOIN reviews r ON r.book_id = b.id WHERE NOT (r.stars IS NULL OR NOT r.id > 20);
-- becomes: plain-spelling, outer-to-inner, foreign-key-join
SELECT r.id FROM reviews r WHERE r.stars IS NOT NULL AND r.id > 20;

-- name: tests of EXISTS
SELECT a.id FROM authors a WHERE EXISTS (SELECT FROM authors s WHERE s.id = a.id AND s.born > 0) = true
  AND (EXISTS (SELECT FROM books b WHERE b.author_id = a.id)) IS NOT TRUE;
-- becomes: plain-spelling, self-in
SELECT a.id FROM authors a WHERE a.born > 0 AND NOT EXISTS (SELECT FROM books b WHERE b.author_id = a.id);

-- name: a flag made by CASE
SELECT b.id FROM books b JOIN authors a ON CASE WHEN a.id = b.author_id THEN 1 ELSE 0 END = 1
  WHERE CASE WHEN 100 < b.pages THEN true ELSE false END;
-- becomes: plain-spelling, foreign-key-join
SELECT b.id FROM books b WHERE b.pages > 100;

-- name: IN compared with false
SELECT a.id FROM authors a WHERE (a.id IN (SELECT author_id FROM books)) = false;
-- becomes: plain-spelling, not-in, merge-subquery
SELECT a.id FROM authors a WHERE NOT EXISTS (SELECT FROM books WHERE a.id = books.author_id);

-- name: NOT of ALL
SELECT a.id FROM authors a WHERE NOT a.id <> ALL (SELECT id FROM authors WHERE rank > 0);
-- becomes: plain-spelling, self-in
SELECT a.id FROM authors a WHERE a.rank > 0;

-- name: a test beneath NOT sees NULL
-- stays:
SELECT b.id FROM (SELECT * FROM books) b WHERE NOT ((b.pages > 100) IS TRUE);
-- becomes: merge-subquery
SELECT books.id FROM books WHERE NOT (books.pages > 100) IS TRUE;

-- name: a row that is partly NULL
-- stays:
SELECT o.id FROM (SELECT * FROM oddities) o WHERE NOT o.pair IS NULL;
-- becomes: merge-subquery
SELECT oddities.id FROM oddities WHERE NOT oddities.pair IS NULL;

-- name: a type without equality
-- stays:
SELECT o.id FROM (SELECT * FROM oddities) o WHERE NOT o.spot <> '(0,0)';
-- becomes: merge-subquery
SELECT oddities.id FROM oddities WHERE NOT oddities.spot <> '(0,0)';

-- name: spelling alone is no gain
-- stays:
SELECT id FROM books WHERE NOT (pages > 100 OR 1 = editor_id);
