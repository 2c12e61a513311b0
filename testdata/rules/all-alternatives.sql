-- name: all labels
SELECT id FROM authors WHERE id IN (SELECT thing FROM labels WHERE key = 'a' AND value = 'x' OR key = 'b' AND value = 'y'
  GROUP BY thing HAVING count(DISTINCT key) = 2);
-- becomes: all-alternatives, fold-constants
SELECT authors.id FROM authors WHERE authors.id IN (SELECT labels.thing FROM labels WHERE labels.key = 'a'
  AND labels.value = 'x' AND EXISTS (SELECT FROM labels labels_2 WHERE labels_2.key = 'b' AND labels_2.value = 'y'
  AND labels_2.thing = labels.thing));

-- name: a list, under a key
-- args: [1, 2]
SELECT book_id FROM editions WHERE number IN ($1, $2) GROUP BY book_id HAVING count(*) > 1;
-- becomes: all-alternatives, redundant-group
SELECT editions.book_id FROM editions WHERE $1::int <> $2::int AND editions.number = $1 AND EXISTS (SELECT
  FROM editions editions_2 WHERE editions_2.number = $2 AND editions_2.book_id = editions.book_id);

-- name: the same value twice
-- empty:
SELECT book_id FROM editions WHERE number IN ('1', '01') GROUP BY book_id HAVING count(*) = 2;
-- becomes: all-alternatives, redundant-group
SELECT editions.book_id FROM editions WHERE '1'::int <> '01'::int AND editions.number = '1' AND EXISTS (SELECT
  FROM editions editions_2 WHERE editions_2.number = '01' AND editions_2.book_id = editions.book_id);

-- name: joined, with a list of rows
SELECT a.id, a.name FROM authors a JOIN labels l ON l.thing = a.id WHERE (l.key, l.value) IN (('a', 'x'), ('b', 'z'))
  GROUP BY a.id, a.name HAVING 2 = count(DISTINCT l.key);
-- becomes: all-alternatives, fold-constants, self-in, join-to-exists, redundant-group
SELECT a.id, a.name FROM authors a WHERE EXISTS (SELECT FROM labels l_2 WHERE l_2.thing = a.id AND l_2.key = 'b'
  AND l_2.value = 'z') AND EXISTS (SELECT FROM labels l WHERE l.thing = a.id AND l.key = 'a' AND l.value = 'x');

-- name: correlated
SELECT id FROM books b WHERE (SELECT sum(1) FROM editions e WHERE e.book_id = b.id AND e.number = ANY (ARRAY[1, 2])) >= 2;
-- becomes: all-alternatives, fold-constants
SELECT b.id FROM books b WHERE EXISTS (SELECT FROM editions e_2 WHERE e_2.book_id = b.id AND e_2.number = 1) AND EXISTS
  (SELECT FROM editions e_3 WHERE e_3.book_id = b.id AND e_3.number = 2);

-- name: fewer than all
-- stays:
SELECT book_id FROM editions WHERE number IN (1, 2, 3) GROUP BY book_id HAVING count(*) = 2;

-- name: a row twice
-- declines: two rows may meet the same alternative, and both would count
-- advice: count DISTINCT values, or add a unique index
SELECT id FROM authors WHERE id IN (SELECT thing FROM labels WHERE key IN ('a', 'b') GROUP BY thing HAVING count(*) = 2);

-- name: the group of NULL
-- declines: NULL keys make a group, but match no row
-- advice: declare the grouped column NOT NULL
SELECT thing FROM labels WHERE key IN ('a', 'b') GROUP BY thing HAVING count(DISTINCT key) = 2;

-- name: a CTE would no longer be inlined
-- only:
-- stays:
WITH ids AS (SELECT id FROM books) SELECT book_id FROM editions WHERE number IN (1, 2) AND book_id IN (TABLE ids) GROUP BY book_id HAVING count(*) = 2;

-- name: an array of strings is text, and its trailing spaces count
-- stays:
SELECT floor FROM bins WHERE aisle = ANY (ARRAY['a ', 'b']) GROUP BY floor HAVING count(DISTINCT aisle) = 2;
