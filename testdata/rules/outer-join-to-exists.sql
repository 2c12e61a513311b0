-- name: a permission
-- args: [100]
SELECT DISTINCT a.id FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE a.rank = 0 OR (b.pages = $1 AND a.born > 0);
-- becomes: outer-join-to-exists, redundant-distinct, or-to-union, melt-layer
SELECT a_2.id FROM authors a_2 WHERE a_2.rank = 0 UNION ALL SELECT a_3.id FROM authors a_3 WHERE (a_3.rank = 0) IS NOT TRUE
  AND a_3.born > 0 AND EXISTS (SELECT FROM books b_2 WHERE b_2.author_id = a_3.id AND b_2.pages = $1);

-- name: a match or none
SELECT DISTINCT a.id FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.pages > 250 OR b.id IS NULL;
-- becomes: outer-join-to-exists, redundant-distinct
SELECT a.id FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id AND b.pages > 250) OR NOT EXISTS
  (SELECT FROM books b_2 WHERE b_2.author_id = a.id);

-- name: a NULL in a match or no match
SELECT DISTINCT a.id FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE a.id = 1 OR b.pages IS NULL;
-- becomes: outer-join-to-exists, redundant-distinct
SELECT a.id FROM authors a WHERE a.id = 1 OR EXISTS (SELECT FROM books b WHERE b.author_id = a.id
  AND b.pages IS NULL) OR NOT EXISTS (SELECT FROM books b_2 WHERE b_2.author_id = a.id);

-- name: two filters on one match
SELECT DISTINCT a.id FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.editor_id IS NULL AND (a.id = 4 OR b.pages = 300)  OR a.id = 2;
-- becomes: outer-join-to-exists, redundant-distinct
SELECT a.id FROM authors a WHERE EXISTS (SELECT FROM (SELECT) one LEFT JOIN books b ON b.author_id = a.id
  WHERE (b.editor_id IS NULL AND (a.id = 4 OR b.pages = 300)) OR a.id = 2);

-- name: a filter that holds for NULLs
SELECT DISTINCT a.id FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE coalesce(b.pages, 0) = 0 AND a.id <> 5;
-- becomes: outer-join-to-exists, redundant-distinct
SELECT a.id FROM authors a WHERE a.id <> 5 AND EXISTS (SELECT FROM (SELECT) one LEFT JOIN books b ON b.author_id = a.id
  WHERE COALESCE(b.pages, 0) = 0);

-- name: a chain of joins
SELECT DISTINCT a.id FROM authors a LEFT JOIN books b ON b.editor_id = a.id LEFT JOIN reviews r ON r.book_id = b.id
  WHERE a.id = 1 OR r.stars = 0;
-- becomes: outer-join-to-exists, redundant-distinct, or-to-union, melt-layer
SELECT a_2.id FROM authors a_2 WHERE a_2.id = 1 UNION ALL SELECT a_3.id FROM authors a_3 WHERE (a_3.id = 1) IS NOT TRUE
  AND EXISTS (SELECT FROM books b_2 WHERE b_2.editor_id = a_3.id AND EXISTS (SELECT FROM reviews r_2 WHERE r_2.book_id = b_2.id
  AND r_2.stars = 0));

-- name: GROUP BY
SELECT a.name, max(a.rank) FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.pages = 0 OR a.born IS NULL GROUP BY a.name;
-- becomes: outer-join-to-exists
SELECT a.name, max(a.rank) FROM authors a WHERE a.born IS NULL OR EXISTS (SELECT FROM books b WHERE b.author_id = a.id
  AND b.pages = 0) GROUP BY a.name;

-- name: IN over the same table
SELECT t.id FROM authors t WHERE t.rank < 3 AND t.id IN (SELECT DISTINCT a.id FROM authors a LEFT JOIN books b ON a.id = b.editor_id
  LEFT JOIN events e ON a.id = e.author_id WHERE b.id IS NOT NULL OR e.id IS NULL);
-- becomes: redundant-distinct, outer-join-to-exists, self-in
SELECT t.id FROM authors t WHERE t.rank < 3 AND (EXISTS (SELECT FROM books b WHERE t.id = b.editor_id
  AND b.id IS NOT NULL) OR NOT EXISTS (SELECT FROM events e WHERE t.id = e.author_id));

-- name: a CTE is read once
WITH c AS (SELECT * FROM books) SELECT DISTINCT a.id FROM authors a LEFT JOIN c b ON b.author_id = a.id
  WHERE b.title = 'Dogs' OR b.id IS NULL UNION ALL SELECT id FROM c;
-- becomes: unused-columns, outer-join-to-exists, redundant-distinct
WITH c AS (SELECT books.id, books.author_id, books.title FROM books) SELECT a.id FROM authors a WHERE EXISTS (SELECT
  FROM (SELECT) one LEFT JOIN c b ON b.author_id = a.id WHERE b.title = 'Dogs' OR b.id IS NULL) UNION ALL SELECT c.id FROM c;

-- name: repeats count
-- off: or-to-union
-- declines: the join may repeat a row, and repeats count
SELECT a.name, count(*) FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.pages > 0 OR a.rank = 0 GROUP BY a.name;

-- name: the match is shown
-- stays:
SELECT DISTINCT a.id, b.title FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.pages > 0 OR a.rank = 0;
-- becomes: or-to-union, outer-to-inner, foreign-key-join
SELECT DISTINCT either.id, either.title FROM (SELECT b_2.author_id AS id, b_2.title FROM books b_2 WHERE b_2.pages > 0
  UNION ALL SELECT a_3.id, b_3.title FROM authors a_3 LEFT JOIN books b_3 ON b_3.author_id = a_3.id
  WHERE (b_3.pages > 0) IS NOT TRUE AND a_3.rank = 0) either;
