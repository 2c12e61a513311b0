-- name: left join with a marker
SELECT a.name, t.test, t.title FROM authors a LEFT JOIN LATERAL (SELECT 1 AS test, b.title FROM books b
  WHERE b.author_id = a.id) t ON true;
-- becomes: lateral-to-join
SELECT a.name, CASE WHEN b.title IS NOT NULL THEN 1 END AS test, b.title FROM authors a LEFT JOIN books b ON b.author_id = a.id;

-- name: cross join
SELECT a.name, t.title FROM authors a CROSS JOIN LATERAL (SELECT b.title FROM books b WHERE b.author_id = a.id) t;
-- becomes: lateral-to-join
SELECT a.name, b.title FROM authors a JOIN books b ON b.author_id = a.id;

-- name: comma
-- args: [100]
SELECT a.name, t.title FROM authors a, LATERAL (SELECT b.title FROM books b WHERE a.id = b.author_id AND b.pages > $1) t;
-- becomes: lateral-to-join
SELECT a.name, b.title FROM authors a, books b WHERE a.id = b.author_id AND b.pages > $1;

-- name: own ON too
SELECT a.name, t.title FROM authors a LEFT JOIN LATERAL (SELECT b.title, b.pages FROM books b
  WHERE b.author_id = a.id) t ON t.pages > 100;
-- becomes: lateral-to-join
SELECT a.name, b.title FROM authors a LEFT JOIN books b ON b.author_id = a.id AND b.pages > 100;

-- name: correlated inner join
SELECT a.name, t.stars FROM authors a LEFT JOIN LATERAL (SELECT r.stars FROM books b JOIN reviews r ON r.book_id = b.id
  AND r.author_id = a.id) t ON true;
-- becomes: lateral-to-join, foreign-key-join
SELECT a.name, r.stars FROM authors a LEFT JOIN reviews r ON r.book_id IS NOT NULL AND r.author_id = a.id;

-- name: nested laterals
SELECT a.name, t.stars FROM authors a LEFT JOIN LATERAL (SELECT u.stars FROM books b LEFT JOIN LATERAL (SELECT r.stars
  FROM reviews r WHERE r.book_id = b.id) u ON true WHERE b.author_id = a.id) t ON true;
-- becomes: lateral-to-join
SELECT a.name, r.stars FROM authors a LEFT JOIN (books b LEFT JOIN reviews r ON r.book_id = b.id) ON b.author_id = a.id;

-- name: only computes
SELECT a.name, t.next FROM authors a, LATERAL (SELECT a.rank + 1 AS next) t;
-- becomes: lateral-to-join
SELECT a.name, a.rank + 1 AS next FROM authors a;

-- name: outer column as an output of a nullable side
-- declines: a computed output would not turn NULL where the outer join finds no row
SELECT a.id, t.name FROM authors a LEFT JOIN LATERAL (SELECT a.name FROM books b WHERE b.author_id = a.id) t ON true;

-- name: outer join inside reads the row beside
-- declines: an outer join inside the subquery reads the row beside it
SELECT a.name, t.stars FROM authors a LEFT JOIN LATERAL (SELECT r.stars FROM books b LEFT JOIN reviews r ON r.book_id = b.id
  AND r.author_id = a.id) t ON true;

-- name: CTE inside reads the row beside
-- declines: a CTE inside the subquery reads the row beside it
SELECT a.name, t.id FROM authors a, LATERAL (WITH own AS (SELECT id FROM books b WHERE b.author_id = a.id) SELECT x.id
  FROM own x, own y) t;

-- name: filter reads beyond its join
-- off: comma-to-join
-- declines: the subquery's filter reads a table that its join cannot see
SELECT a.name, t.stars FROM authors a, books b LEFT JOIN LATERAL (SELECT r.stars FROM reviews r WHERE r.book_id = b.id
  AND r.author_id = a.id) t ON true;

-- name: output reads beyond its use
-- declines: an output reads a table that the place of its use cannot see
SELECT a.name, b.title FROM authors a, books b JOIN LATERAL (SELECT a.id AS k FROM profiles) t ON t.k = b.author_id;

-- name: LIMIT over many rows
-- stays:
SELECT a.name, t.title FROM authors a LEFT JOIN LATERAL (SELECT b.title FROM books b WHERE b.author_id = a.id
  ORDER BY b.id LIMIT 1) t ON true;

-- name: whole row
-- declines: the subquery's row is read as a whole
SELECT a.name, row_to_json(t) FROM authors a, LATERAL (SELECT b.title FROM books b WHERE b.author_id = a.id) t;

-- name: with a CTE, beside a sorted page
-- declines: the nested loop keeps the order of a subquery beside it
-- ordered:
SELECT t.id, l.city FROM (SELECT id FROM authors ORDER BY name DESC, id LIMIT 4) t
  LEFT JOIN LATERAL (WITH p AS (SELECT * FROM profiles) SELECT city FROM p WHERE p.author_id = t.id) l ON true;
-- becomes: unused-columns
SELECT t.id, l.city FROM (SELECT authors.id FROM authors ORDER BY authors.name DESC, authors.id LIMIT 4) t
  LEFT JOIN LATERAL (WITH p AS (SELECT profiles.author_id, profiles.city FROM profiles) SELECT p.city FROM p
  WHERE p.author_id = t.id) l ON true;
