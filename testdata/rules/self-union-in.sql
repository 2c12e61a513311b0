-- name: two filters
SELECT name FROM authors WHERE id IN (SELECT id FROM authors WHERE born > 1960 UNION SELECT id FROM authors WHERE rank = 0);
-- becomes: self-union-in
SELECT authors.name FROM authors WHERE authors.born > 1960 OR authors.rank = 0;

-- name: three branches of UNION ALL
-- args: [1960, "Bob"]
SELECT name FROM authors WHERE id IN (SELECT id FROM authors WHERE born > $1 UNION ALL SELECT id FROM authors
  WHERE name = $2 UNION ALL SELECT id FROM authors WHERE rank = 2);
-- becomes: self-union-in
SELECT authors.name FROM authors WHERE authors.born > $1 OR authors.name = $2 OR authors.rank = 2;

-- name: composite key
SELECT year FROM editions WHERE (book_id, number) IN (SELECT book_id, number FROM editions WHERE year > 2005
  UNION SELECT book_id, number FROM editions WHERE year IS NULL);
-- becomes: self-union-in
SELECT editions.year FROM editions WHERE editions.year > 2005 OR editions.year IS NULL;

-- name: a filter that can fail stays behind its guard
SELECT name FROM authors WHERE id IN (SELECT id FROM authors WHERE rank <> 0 AND 100 / rank > 50 UNION SELECT id
  FROM authors WHERE rank = 0);
-- becomes: self-union-in
SELECT authors.name FROM authors WHERE (authors.rank <> 0 AND 100 / authors.rank > 50) OR authors.rank = 0;

-- name: INTERSECT
-- stays:
SELECT name FROM authors WHERE id IN (SELECT id FROM authors WHERE born > 0 INTERSECT SELECT id FROM authors WHERE rank = 0);

-- name: paged UNION
-- stays:
SELECT name FROM authors WHERE id IN (SELECT id FROM authors WHERE born > 0 UNION SELECT id FROM authors WHERE rank = 0
  ORDER BY 1 LIMIT 1);
-- becomes: in-to-equals, union-to-or, redundant-distinct
SELECT authors.name FROM authors WHERE authors.id = (SELECT authors_2.id FROM authors authors_2
  WHERE authors_2.born > 0 OR authors_2.rank = 0 ORDER BY authors_2.id LIMIT 1);

-- name: under NOT
-- stays:
-- only:
SELECT name FROM authors WHERE NOT id IN (SELECT id FROM authors WHERE born > 1960 UNION SELECT id FROM authors WHERE rank = 0);

-- name: branch with a join
SELECT name FROM authors WHERE id IN (SELECT id FROM authors WHERE rank = 1 UNION SELECT s.id
  FROM authors s JOIN books b ON b.editor_id = s.id WHERE s.rank = 0);
-- becomes: self-union-in, or-to-union, melt-layer
SELECT authors_3.name FROM authors authors_3 WHERE authors_3.rank = 1 UNION ALL SELECT authors_4.name
  FROM authors authors_4 WHERE (authors_4.rank = 1) IS NOT TRUE AND authors_4.rank = 0 AND EXISTS (SELECT FROM books b_2
  WHERE b_2.editor_id = authors_4.id);

-- name: plain subquery
-- stays:
-- only:
SELECT name FROM authors WHERE id IN (SELECT id FROM authors WHERE born > 0);

-- name: NOT EXISTS
-- stays:
-- only:
SELECT name FROM authors a WHERE NOT EXISTS (SELECT FROM authors s WHERE s.id = a.id AND s.born > 1960 UNION ALL SELECT
  FROM authors s WHERE s.id = a.id AND s.rank = 0);

-- name: branch with a subquery
SELECT name FROM authors WHERE id IN (SELECT id FROM authors WHERE rank = 1 UNION SELECT id FROM authors WHERE rank IN
  (SELECT age FROM profiles));
-- becomes: self-union-in, or-to-in
SELECT authors.name FROM authors WHERE authors.rank IN (SELECT profiles.age FROM profiles UNION ALL SELECT 1);

-- name: EXISTS
-- stays:
-- only:
SELECT name FROM authors a WHERE EXISTS (SELECT FROM authors s WHERE s.id = a.id AND s.born > 1960 UNION ALL SELECT
  FROM authors s WHERE s.id = a.id AND s.rank = 0);

-- name: branches match different tables
-- stays:
-- only:
SELECT x.name FROM authors x, authors y WHERE x.id = 1 AND y.id = 2 AND x.rank IN (SELECT rank FROM authors WHERE id = 1
  UNION SELECT rank FROM authors WHERE id = 2);

-- name: a later branch reads another table
-- declines: not every branch of the union looks up the query's own row
SELECT a.name FROM authors a WHERE a.id IN (SELECT id FROM authors WHERE rank = 3 UNION SELECT author_id FROM profiles);

-- name: branches of two types
-- declines: the union may convert its values to another type
SELECT a.name FROM authors a WHERE a.id IN (SELECT id FROM authors WHERE rank = 3 UNION SELECT author_id FROM fees);
