-- name: filter on the same table
SELECT a.name FROM authors a WHERE a.id IN (SELECT s.id FROM authors s WHERE s.born > 1960);
-- becomes: self-in
SELECT a.name FROM authors a WHERE a.born > 1960;

-- name: under OR
-- args: [1960]
SELECT a.name FROM authors a WHERE a.rank = 3 OR a.id = ANY (SELECT s.id FROM authors s WHERE s.born > $1);
-- becomes: self-in
SELECT a.name FROM authors a WHERE a.rank = 3 OR a.born > $1;

-- name: join inside
SELECT a.name FROM authors a WHERE a.id IN (SELECT s.id FROM authors s JOIN books b ON b.editor_id = s.id WHERE s.rank > 0);
-- becomes: self-in
SELECT a.name FROM authors a WHERE a.rank > 0 AND EXISTS (SELECT FROM books b WHERE b.editor_id = a.id);

-- name: comma join inside, under OR
SELECT a.name FROM authors a WHERE a.rank = 1 OR a.id IN (SELECT s.id FROM authors s, books b WHERE b.editor_id = s.id);
-- becomes: self-in, or-to-union, melt-layer
SELECT a_2.name FROM authors a_2 WHERE a_2.rank = 1 UNION ALL SELECT a_3.name FROM authors a_3
  WHERE (a_3.rank = 1) IS NOT TRUE AND EXISTS (SELECT FROM books b_2 WHERE b_2.editor_id = a_3.id);

-- name: composite key
SELECT e.year FROM editions e WHERE (e.book_id, e.number) IN (SELECT s.book_id, s.number FROM editions s WHERE s.year > 2001);
-- becomes: self-in
SELECT e.year FROM editions e WHERE e.year > 2001;

-- name: key completed by a constant
SELECT e.year FROM editions e WHERE e.number = 1 AND e.book_id IN (SELECT s.book_id FROM editions s WHERE s.number = 1
  AND s.year > 0);
-- becomes: self-in
SELECT e.year FROM editions e WHERE e.number = 1 AND e.year > 0;

-- name: partitioned table
SELECT e.id FROM events e WHERE (e.id, e.year) IN (SELECT id, year FROM events WHERE kind = 'talk');
-- becomes: self-in
SELECT e.id FROM events e WHERE e.kind = 'talk';

-- name: nullable unique column
SELECT a.name FROM authors a WHERE a.email IN (SELECT s.email FROM authors s WHERE s.rank > 0);
-- becomes: self-in
SELECT a.name FROM authors a WHERE a.email IS NOT NULL AND a.rank > 0;

-- name: NOT EXISTS
SELECT a.name FROM authors a WHERE NOT EXISTS (SELECT FROM authors s WHERE a.id = s.id AND s.born > 1960);
-- becomes: self-in
SELECT a.name FROM authors a WHERE NOT (a.born > 1960) IS TRUE;

-- name: EXISTS as an output
SELECT a.id, EXISTS (SELECT FROM authors s WHERE s.id = a.id AND s.born > 1960) FROM authors a;
-- becomes: self-in
SELECT a.id, (a.born > 1960) IS TRUE AS "exists" FROM authors a;

-- name: row of a nullable side
SELECT r.id FROM reviews r LEFT JOIN authors a ON a.id = r.author_id WHERE r.id = 23 OR a.id IN (SELECT s.id FROM authors s
  WHERE s.born IS NULL);
-- becomes: self-in, or-to-union, melt-layer, unread-join, outer-to-inner
SELECT r_2.id FROM reviews r_2 WHERE r_2.id = 23 UNION ALL SELECT r_3.id
  FROM reviews r_3 JOIN authors a_3 ON a_3.id = r_3.author_id WHERE (r_3.id = 23) IS NOT TRUE AND a_3.id IS NOT NULL
  AND a_3.born IS NULL;

-- name: left side of an outer join inside
-- off: outer-join-to-exists
-- declines: an outer join in the subquery hangs on the repeated table
SELECT a.name FROM authors a WHERE a.id IN (SELECT s.id FROM authors s LEFT JOIN nothing n ON true WHERE n.n IS NULL);

-- name: read by an outer join inside
-- only:
-- declines: an outer join in the subquery hangs on the repeated table
SELECT a.name FROM authors a WHERE a.id IN (SELECT s.id FROM authors s CROSS JOIN vaults v
  LEFT JOIN (books b FULL JOIN reviews r ON r.book_id = b.id) ON b.author_id = s.id WHERE b.pages IS NULL);

-- name: fails for other rows
-- declines: an expression that can fail would be computed for more rows
SELECT a.name FROM authors a WHERE length(upper(lower(btrim(ltrim(a.code))))) = 2 AND (a.id = 0 OR EXISTS (SELECT
  FROM authors s WHERE s.id = a.id AND s.id >= a.id AND 100 / s.rank > 0));

-- name: no key
-- stays:
SELECT a.id FROM authors a WHERE a.name IN (SELECT s.name FROM authors s WHERE s.born > 1960);

-- name: half a key
-- stays:
SELECT e.year FROM editions e WHERE e.book_id IN (SELECT s.book_id FROM editions s WHERE s.year > 2001);

-- name: inheritance parent
-- stays:
SELECT a.name FROM animals a WHERE a.id IN (SELECT s.id FROM animals s WHERE s.name = 'pug');

-- name: IN as an output
-- declines: IN may be unknown where its filter is false, and here that counts
SELECT a.email IN (SELECT s.email FROM authors s WHERE s.rank > 0) FROM authors a;

-- name: after grouping
-- declines: after GROUP BY, the query no longer has the row
SELECT a.handle, sum(a.rank) FROM authors a GROUP BY a.handle HAVING a.handle IN (SELECT s.handle FROM authors s WHERE s.born > 0);

-- name: LIMIT inside
-- stays:
SELECT a.name FROM authors a WHERE a.id IN (SELECT s.id FROM authors s ORDER BY s.id LIMIT 2);

-- name: GROUP BY inside
SELECT a.name FROM authors a WHERE a.id IN (SELECT s.id FROM authors s JOIN books b ON b.editor_id = s.id WHERE s.rank > 0
  GROUP BY s.id);
-- becomes: join-to-exists, redundant-group, self-in
SELECT a.name FROM authors a WHERE a.rank > 0 AND EXISTS (SELECT FROM books b WHERE b.editor_id = a.id);

-- name: NOT IN
SELECT a.name FROM authors a WHERE a.id NOT IN (SELECT s.id FROM authors s WHERE s.born > 1960);
-- becomes: not-in, merge-subquery, self-in
SELECT a.name FROM authors a WHERE NOT (a.born > 1960) IS TRUE;

-- name: under AND within OR, with another table inside
SELECT id FROM authors a WHERE id = 5 OR rank > 0 AND EXISTS (SELECT FROM authors s JOIN books b ON b.author_id = s.id WHERE s.id = a.id AND s.born > 0);
-- becomes: self-in, or-to-union, melt-layer
SELECT a_2.id FROM authors a_2 WHERE a_2.id = 5 UNION ALL SELECT a_3.id FROM authors a_3 WHERE (a_3.id = 5) IS NOT TRUE
  AND a_3.rank > 0 AND a_3.born > 0 AND EXISTS (SELECT FROM books b_2 WHERE b_2.author_id = a_3.id);

-- name: NULL would not stop an AND within OR
-- declines: IN may be unknown where its filter is false, and here that counts
-- only:
SELECT id FROM authors WHERE (id IN (SELECT id FROM authors WHERE born < 1950) AND 100 / rank > 1) OR id = 1;

-- name: in an output, an AND goes on after a NULL
-- declines: an expression that can fail would be computed for more rows
SELECT id, EXISTS (SELECT FROM authors z WHERE z.id = a.id AND born = 1970 AND code::int > 0) FROM authors a;
