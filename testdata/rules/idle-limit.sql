-- name: to-one lateral subquery
SELECT b.title, e.name FROM books b LEFT JOIN LATERAL (SELECT a.name FROM authors a WHERE a.id = b.editor_id LIMIT 1) e ON true;
-- becomes: idle-limit, lateral-to-join
SELECT b.title, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id;

-- name: sorted, by parameter
-- args: [1]
SELECT b.title, e.name FROM books b LEFT JOIN LATERAL (SELECT a.name FROM authors a WHERE b.editor_id = a.id
  ORDER BY a.name LIMIT $1) e ON true;
-- becomes: idle-limit, sort-after-key, lateral-to-join
WITH pgflat_parameters AS (SELECT $1::bigint) SELECT b.title, a.name FROM books b LEFT JOIN authors a ON b.editor_id = a.id;

-- name: composite key
SELECT p.id, t.year FROM prints p, LATERAL (SELECT e.year FROM editions e WHERE e.book_id = p.book_id
  AND e.number = p.number LIMIT 2 OFFSET 0) t;
-- becomes: idle-limit, lateral-to-join
SELECT p.id, e.year FROM prints p, editions e WHERE e.book_id = p.book_id AND e.number = p.number;

-- name: total
SELECT (SELECT count(*) FROM books LIMIT 1);
-- becomes: idle-limit
SELECT (SELECT count(*) FROM books);

-- name: zero
-- declines: the LIMIT may be zero
SELECT (SELECT name FROM authors WHERE id = 1 LIMIT 0);

-- name: zero by parameter
-- args: [0]
-- declines: the LIMIT may be zero
SELECT (SELECT name FROM authors WHERE id = 1 LIMIT $1);

-- name: OFFSET
-- declines: the OFFSET may skip the row
SELECT (SELECT name FROM authors WHERE id = 1 LIMIT 1 OFFSET 1);

-- name: LIMIT shields a division
-- declines: an expression that can fail would be computed for more rows
SELECT b.id FROM books b, LATERAL (SELECT a.rank FROM authors a WHERE a.id = b.author_id LIMIT 1) t WHERE 100 / t.rank > 0;

-- name: many rows
-- stays:
SELECT (SELECT title FROM books WHERE author_id = 1 ORDER BY id LIMIT 1);

-- name: no LIMIT
-- stays:
SELECT (SELECT name FROM authors WHERE id = 1);

-- name: parameter at the top
-- args: [1]
-- stays:
SELECT name FROM authors WHERE id = 1 ORDER BY id LIMIT $1;

-- name: a filter from above would reach the output beneath its correlation
-- only:
-- declines: an expression that can fail would be computed for more rows
SELECT t.x FROM (SELECT l.x FROM books b, LATERAL (SELECT 100 / a.rank AS x FROM authors a WHERE a.id = b.author_id LIMIT 1) l
  ORDER BY b.id) t WHERE t.x > 0;
