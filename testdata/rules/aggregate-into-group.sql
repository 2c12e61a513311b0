-- name: sum beside its group
SELECT b.author_id, (SELECT sum(i.pages) FROM books i WHERE i.author_id = b.author_id) FROM books b GROUP BY b.author_id;
-- becomes: aggregate-into-group
SELECT b.author_id, sum(b.pages) FROM books b GROUP BY b.author_id;

-- name: nullable key
SELECT b.editor_id, (SELECT count(*) FROM books i WHERE b.editor_id = i.editor_id) FROM books b GROUP BY b.editor_id;
-- becomes: aggregate-into-group
SELECT b.editor_id, count(*) FILTER (WHERE b.editor_id IS NOT NULL) FROM books b GROUP BY b.editor_id;

-- name: IS NOT DISTINCT FROM
SELECT b.editor_id, (SELECT count(1) FROM books i WHERE i.editor_id IS NOT DISTINCT FROM b.editor_id) FROM books b
  GROUP BY b.editor_id;
-- becomes: aggregate-into-group
SELECT b.editor_id, count(1) FROM books b GROUP BY b.editor_id;

-- name: null-safe by OR
SELECT b.editor_id, (SELECT max(i.pages) FROM books i WHERE (i.editor_id IS NULL
  AND b.editor_id IS NULL) OR i.editor_id = b.editor_id) FROM books b GROUP BY b.editor_id;
-- becomes: aggregate-into-group
SELECT b.editor_id, max(b.pages) FROM books b GROUP BY b.editor_id;

-- name: two keys and two aggregates
SELECT (SELECT min(i.id) FROM books i WHERE i.author_id = b.author_id AND i.pages = b.pages), (SELECT count(*) FROM books i
  WHERE i.pages = b.pages AND i.author_id = b.author_id) FROM books b GROUP BY b.author_id, b.pages;
-- becomes: aggregate-into-group
SELECT min(b.id) FILTER (WHERE b.pages IS NOT NULL), count(*) FILTER (WHERE b.pages IS NOT NULL) FROM books b
  GROUP BY b.author_id, b.pages;

-- name: filter restated by parameter
-- args: [100, 100]
SELECT b.author_id, (SELECT sum(i.pages) FROM books i WHERE i.pages > $1 AND i.author_id = b.author_id) FROM books b
  WHERE $2 < b.pages GROUP BY b.author_id;
-- becomes: plain-spelling, aggregate-into-group
WITH pgflat_parameters AS (SELECT $1::int) SELECT b.author_id, sum(b.pages) FROM books b WHERE b.pages > $2 GROUP BY b.author_id;

-- name: narrower filter
SELECT b.author_id, (SELECT count(*) FROM books i WHERE i.author_id = b.author_id AND i.pages > 100) FROM books b
  GROUP BY b.author_id;
-- becomes: aggregate-into-group
SELECT b.author_id, count(*) FILTER (WHERE b.pages > 100) FROM books b GROUP BY b.author_id;

-- name: beside a grouped subquery
SELECT g.author_id, (SELECT sum(i.pages) FROM books i WHERE i.author_id = g.author_id) FROM (SELECT author_id FROM books
  GROUP BY author_id) g;
-- becomes: melt-layer, aggregate-into-group
SELECT books.author_id, sum(books.pages) FROM books GROUP BY books.author_id;

-- name: over a join
SELECT a.name, (SELECT sum(i.pages) FROM books i, authors j WHERE j.id = i.author_id AND j.name = a.name)
  FROM authors a JOIN books b ON b.author_id = a.id GROUP BY a.name;
-- becomes: aggregate-into-group
SELECT a.name, sum(b.pages) FROM authors a JOIN books b ON b.author_id = a.id GROUP BY a.name;

-- name: in HAVING and ORDER BY
-- ordered:
SELECT b.author_id FROM books b GROUP BY b.author_id HAVING (SELECT count(*) FROM books i
  WHERE i.author_id = b.author_id) > 1 ORDER BY (SELECT sum(i.pages) FROM books i WHERE i.author_id = b.author_id);
-- becomes: aggregate-into-group
SELECT b.author_id FROM books b GROUP BY b.author_id HAVING count(*) > 1 ORDER BY sum(b.pages);

-- name: partitioned table
SELECT e.author_id, (SELECT count(*) FROM events i WHERE i.author_id = e.author_id) FROM events e GROUP BY e.author_id;
-- becomes: aggregate-into-group
SELECT e.author_id, count(*) FROM events e GROUP BY e.author_id;

-- name: filter not restated
-- declines: the subquery does not read exactly the rows of one group
SELECT b.author_id, (SELECT count(*) FROM books i WHERE i.author_id = b.author_id) FROM books b WHERE b.pages > 100
  GROUP BY b.author_id;

-- name: parameters differ
-- args: [0, 100]
-- declines: the subquery does not read exactly the rows of one group
SELECT b.author_id, (SELECT sum(i.pages) FROM books i WHERE i.pages > $1 AND i.author_id = b.author_id) FROM books b
  WHERE b.pages > $2 GROUP BY b.author_id;

-- name: one key of two
-- declines: the subquery does not read exactly the rows of one group
SELECT (SELECT count(*) FROM books i WHERE i.author_id = b.author_id) FROM books b GROUP BY b.author_id, b.pages;

-- name: volatile view
-- declines: a view or CTE may give other rows on a second read
SELECT b.author_id, (SELECT count(*) FROM fading i WHERE i.author_id IS NOT DISTINCT FROM b.author_id) FROM fading b
  GROUP BY b.author_id ORDER BY 1;

-- name: aggregate reads the outer row
-- declines: the aggregate reads the outer row
SELECT (SELECT max(least(i.pages, g.n)) FROM books i WHERE i.author_id = g.author_id) FROM (SELECT author_id, count(*) AS n
  FROM books GROUP BY author_id) g;

-- name: grouped subquery on a nullable side
-- only:
-- declines: the grouped subquery cannot take another column
SELECT (SELECT count(*) FROM books i WHERE i.author_id = g.author_id) FROM authors a LEFT JOIN (SELECT author_id FROM books
  GROUP BY author_id) g ON g.author_id = a.id;

-- name: grouped subquery read whole
-- declines: the grouped subquery cannot take another column
SELECT (SELECT count(*) FROM books i WHERE i.author_id = g.author_id), row_to_json(g) FROM (SELECT author_id FROM books
  GROUP BY author_id) g;

-- name: grouped subquery with DISTINCT
-- only:
-- declines: the grouped subquery cannot take another column
SELECT (SELECT json_agg(i.price) FROM books i WHERE i.author_id = g.author_id) FROM (SELECT DISTINCT author_id FROM books
  GROUP BY author_id) g;

-- name: filter fails in another group
-- declines: an expression that can fail would be computed for more rows
SELECT (SELECT count(*) FROM books i WHERE i.author_id = b.author_id AND 100 / i.pages > 0) FROM books b
  GROUP BY b.author_id HAVING count(*) > 1;

-- name: aggregate fails in another group
-- declines: an expression that can fail would be computed for more rows
SELECT (SELECT sum(100 / i.pages) FROM books i WHERE i.author_id = b.author_id) FROM books b GROUP BY b.author_id
  HAVING count(*) > 1;

-- name: inside an aggregate
-- stays:
SELECT sum((SELECT count(*) FROM books i WHERE i.author_id = b.author_id)) FROM books b GROUP BY b.author_id;

-- name: in WHERE
-- stays:
SELECT b.author_id FROM books b WHERE (SELECT count(*) FROM books i WHERE i.author_id = b.author_id) > 1 GROUP BY b.author_id;

-- name: with HAVING of its own
-- stays:
SELECT (SELECT count(*) FROM books i WHERE i.author_id = b.author_id HAVING count(*) > 1) FROM books b GROUP BY b.author_id;

-- name: with a window
-- stays:
SELECT (SELECT sum(count(*)) OVER () FROM books i WHERE i.author_id = b.author_id) FROM books b GROUP BY b.author_id;

-- name: EXISTS
-- stays:
SELECT EXISTS (SELECT count(*) FROM books i WHERE i.author_id = b.author_id) FROM books b GROUP BY b.author_id;

-- name: another table
-- stays:
SELECT (SELECT count(*) FROM reviews i WHERE i.author_id = b.author_id) FROM books b GROUP BY b.author_id;

-- name: no aggregate
-- stays:
-- only:
SELECT (SELECT c.x FROM (SELECT 1 AS x) c) FROM (SELECT 1 AS x) c GROUP BY c.x;

-- name: sorted
-- stays:
-- only:
SELECT (SELECT 1 FROM books i WHERE i.author_id = b.author_id ORDER BY count(*)) FROM books b GROUP BY b.author_id;

-- name: CTE of its own
-- stays:
-- only:
SELECT (WITH c AS (SELECT 1 AS x) SELECT greatest(count(*), (SELECT x FROM c)) FROM books i WHERE i.author_id = b.author_id)
  FROM books b GROUP BY b.author_id;

-- name: no GROUP BY
-- stays:
SELECT (SELECT count(*) FROM books i) FROM books b WHERE EXISTS (SELECT FROM tags GROUP BY tag);

-- name: the aggregate takes a subquery's order
-- declines: the aggregate takes its rows in the order of a subquery
SELECT s.odd, count(DISTINCT s.n % 7), (SELECT array_agg(i.n) FROM (SELECT n, odd FROM sixty ORDER BY mixed, n LIMIT 50) i WHERE i.odd = s.odd)
  FROM (SELECT n, odd FROM sixty ORDER BY mixed, n LIMIT 50) s GROUP BY s.odd ORDER BY 1;
