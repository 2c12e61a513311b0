-- name: two columns of one row
SELECT b.title, (SELECT a.name FROM authors a WHERE a.id = b.editor_id), (SELECT a.born FROM authors a
  WHERE a.id = b.editor_id) FROM books b;
-- becomes: singleton-to-join, lateral-to-join, repeated-join
SELECT b.title, a.name, a.born FROM books b LEFT JOIN authors a ON a.id = b.editor_id;

-- name: composite key, mirrored
SELECT p.id, (SELECT e.year FROM editions e WHERE p.number = e.number AND p.book_id = e.book_id) FROM prints p;
-- becomes: singleton-to-join, lateral-to-join
SELECT p.id, e.year FROM prints p LEFT JOIN editions e ON p.number = e.number AND p.book_id = e.book_id;

-- name: key completed by a parameter
-- args: [2]
SELECT b.id, (SELECT e.year FROM editions e WHERE e.book_id = b.id AND e.number = $1) FROM books b;
-- becomes: singleton-to-join, lateral-to-join
SELECT b.id, e.year FROM books b LEFT JOIN editions e ON e.book_id = b.id AND e.number = $1;

-- name: partitioned table
SELECT t.id, (SELECT e.kind FROM events e WHERE e.id = t.event_id AND e.year = t.year) FROM tickets t;
-- becomes: singleton-to-join, lateral-to-join
SELECT t.id, e.kind FROM tickets t LEFT JOIN events e ON e.id = t.event_id AND e.year = t.year;

-- name: with LIMIT 1
SELECT b.id, (SELECT a.name FROM authors a WHERE a.id = b.editor_id LIMIT 1) FROM books b;
-- becomes: idle-limit, singleton-to-join, lateral-to-join
SELECT b.id, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id;

-- name: through a to-one join
SELECT r.id, (SELECT a.name FROM books b JOIN authors a ON a.id = b.editor_id WHERE b.id = r.book_id) FROM reviews r;
-- becomes: singleton-to-join, lateral-to-join
SELECT r.id, a.name FROM reviews r LEFT JOIN (books b JOIN authors a ON a.id = b.editor_id) ON b.id = r.book_id;

-- name: in WHERE and ORDER BY
-- ordered:
SELECT b.id FROM books b WHERE (SELECT a.born FROM authors a WHERE a.id = b.author_id) > 0 ORDER BY (SELECT a.born
  FROM authors a WHERE a.id = b.author_id), b.id;
-- becomes: singleton-to-join, lateral-to-join, outer-to-inner, repeated-join
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE a.born > 0 ORDER BY a.born, b.id;

-- name: inside an aggregate
SELECT sum((SELECT a.born FROM authors a WHERE a.id = b.author_id)) FROM books b;
-- becomes: singleton-to-join, lateral-to-join
SELECT sum(a.born) FROM books b LEFT JOIN authors a ON a.id = b.author_id;

-- name: output that is never NULL
SELECT b.id, (SELECT coalesce(a.born, 0) FROM authors a WHERE a.id = b.editor_id) FROM books b;
-- becomes: singleton-to-join
SELECT b.id, single."coalesce" FROM books b LEFT JOIN LATERAL (SELECT COALESCE(a.born, 0) FROM authors a
  WHERE a.id = b.editor_id) single ON true;

-- name: more than one row
-- fails: 21000
-- declines: the subquery may find more than one row, which must stay an error
SELECT a.id, (SELECT b.title FROM books b WHERE b.author_id = a.id) FROM authors a;

-- name: bigint key meets a float
-- fails: 21000
-- declines: the subquery may find more than one row, which must stay an error
SELECT (SELECT i.id FROM giants i WHERE i.id = g.rough) FROM giants g;

-- name: fails where CASE skips it
-- declines: an expression that can fail would be computed for more rows
SELECT CASE WHEN b.editor_id <> 5 THEN (SELECT a.name FROM authors a WHERE a.id = b.editor_id
  AND 100 / (a.rank + b.id - b.id) > 0) END FROM books b;

-- name: after grouping
-- declines: the subquery stands where a new join could not be read: in ON, or after GROUP BY
SELECT (SELECT a.name FROM authors a WHERE a.id = b.author_id), count(*) FROM books b GROUP BY b.author_id;

-- name: uncorrelated
-- stays:
SELECT (SELECT name FROM authors WHERE id = 1) FROM books;

-- name: for one row
-- stays:
SELECT (SELECT a.name FROM authors a WHERE a.id = b.author_id) FROM books b WHERE b.id = 10;

-- name: no FROM
-- stays:
SELECT (SELECT b.title) FROM books b;

-- name: filter around the subquery can fail
-- declines: an expression that can fail would be computed for more rows
SELECT b.id FROM books b WHERE (SELECT a.code FROM authors a WHERE a.id = b.author_id)::int > 0;

-- name: filter above can fail
-- off: merge-subquery
-- declines: an expression that can fail would be computed for more rows
SELECT t.id FROM (SELECT b.id, (SELECT a.rank FROM authors a WHERE a.id = b.author_id) AS r FROM books b) t WHERE 100 / t.r > 0;

-- name: the lookup guards a division
-- declines: an expression that can fail would be computed for more rows
SELECT b.id FROM books b WHERE (SELECT a.name FROM authors a WHERE a.id = b.editor_id) <> ''
  AND 100 / (SELECT count(*) FROM authors x, authors y WHERE x.id = b.editor_id) >= 0;

-- name: the order of a subquery breaks the ties of the sort
-- stays:
-- ordered:
SELECT s.n, (SELECT mixed FROM sixty WHERE n = s.n) FROM (SELECT * FROM sixty ORDER BY odd, mixed DESC, n LIMIT 20) s ORDER BY s.odd;
-- becomes: unused-columns
SELECT s.n, (SELECT sixty_2.mixed FROM sixty sixty_2 WHERE sixty_2.n = s.n) FROM (SELECT sixty.n, sixty.odd FROM sixty
  ORDER BY sixty.odd, sixty.mixed DESC, sixty.n LIMIT 20) s ORDER BY s.odd;

-- name: a condition on the outer row guards the key, which it would not in ON
-- declines: an expression that can fail would be computed for more rows
SELECT a.id, (SELECT b.title FROM books b WHERE a.code <> 'n/a' AND b.id = a.code::int) FROM authors a;
