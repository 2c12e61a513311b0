-- name: dummy table in a lateral subquery
SELECT a.name, t.title FROM authors a CROSS JOIN LATERAL (SELECT b.title FROM (SELECT NULL) d
  LEFT JOIN books b ON b.author_id = a.id) t;
-- becomes: default-if-empty, lateral-to-join
SELECT a.name, b.title FROM authors a LEFT JOIN books b ON b.author_id = a.id;

-- name: subquery with a marker
SELECT a.name, t.test, t.title FROM authors a CROSS JOIN LATERAL (SELECT x.test, x.title FROM (SELECT NULL AS empty) d
  LEFT JOIN (SELECT 1 AS test, b.title FROM books b WHERE b.author_id = a.id) x ON true) t;
-- becomes: default-if-empty, lateral-to-join
SELECT a.name, CASE WHEN b.title IS NOT NULL THEN 1 END AS test, b.title FROM authors a LEFT JOIN books b ON b.author_id = a.id;

-- name: bare join
SELECT a.name, b.title FROM authors a CROSS JOIN ((SELECT 1) d LEFT JOIN books b ON b.pages > 900);
-- becomes: default-if-empty
SELECT a.name, b.title FROM authors a LEFT JOIN books b ON b.pages > 900;

-- name: VALUES as the dummy
SELECT a.name, t.title FROM authors a LEFT JOIN LATERAL (SELECT b.title FROM (VALUES (1)) d
  LEFT JOIN books b ON b.author_id = a.id) t ON true;
-- becomes: default-if-empty, lateral-to-join
SELECT a.name, b.title FROM authors a LEFT JOIN books b ON b.author_id = a.id;

-- name: inner join with a condition
-- only:
SELECT a.name, t.title FROM authors a JOIN LATERAL (SELECT b.title FROM (SELECT 1) d
  LEFT JOIN books b ON b.author_id = a.id) t ON a.rank < 2;
-- becomes: default-if-empty
SELECT a.name, t.title FROM authors a LEFT JOIN LATERAL (SELECT b.title FROM books b WHERE b.author_id = a.id) t ON true
  WHERE a.rank < 2;

-- name: dummy is read
-- only:
-- declines: a column of the one-row table is read
SELECT a.name, d.x, b.title FROM authors a CROSS JOIN ((SELECT 1 AS x) d LEFT JOIN books b ON b.pages > 900);

-- name: LEFT JOIN with a condition
-- only:
-- declines: the join's own condition has no other place
SELECT a.name, t.title FROM authors a LEFT JOIN LATERAL (SELECT b.title FROM (SELECT 1) d
  LEFT JOIN books b ON b.author_id = a.id) t ON a.rank = 1;

-- name: condition under a FULL JOIN
-- only:
-- declines: the join's own condition has no other place
SELECT a.name, b.title, p.age FROM (authors a JOIN ((SELECT 1) d
  LEFT JOIN books b ON b.pages > 900) ON a.rank = 1) FULL JOIN profiles p ON p.author_id = a.id;

-- name: COALESCE over the padding
-- only:
-- declines: an output would turn NULL where it now has a value
SELECT a.name, t.title FROM authors a CROSS JOIN LATERAL (SELECT coalesce(b.title, 'none') AS title FROM (SELECT 1) d
  LEFT JOIN books b ON b.author_id = a.id) t;

-- name: dummy of two rows
-- stays:
SELECT a.name, b.title FROM authors a CROSS JOIN ((VALUES (1), (2)) d LEFT JOIN books b ON b.pages > 900);

-- name: FULL JOIN
-- stays:
SELECT n.id, b.title FROM nothing n FULL JOIN ((SELECT 1) d LEFT JOIN books b ON b.pages > 900) ON true;
-- becomes: unused-columns
SELECT n.id, b.title FROM nothing n FULL JOIN ((SELECT) d LEFT JOIN books b ON b.pages > 900) ON true;

-- name: beside a sorted page
-- declines: the nested loop keeps the order of a subquery beside it
-- ordered:
SELECT t.id, l.city FROM (SELECT id FROM authors ORDER BY name DESC, id LIMIT 4) t
  CROSS JOIN LATERAL (SELECT p.city FROM (SELECT 1) d LEFT JOIN profiles p ON p.author_id = t.id) l;
-- becomes: unused-columns
SELECT t.id, l.city FROM (SELECT authors.id FROM authors ORDER BY authors.name DESC, authors.id LIMIT 4) t
  CROSS JOIN LATERAL (SELECT p.city FROM (SELECT) d LEFT JOIN profiles p ON p.author_id = t.id) l;
