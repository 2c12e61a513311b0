-- name: value or subquery
SELECT name FROM authors WHERE id = 4 OR id IN (SELECT editor_id FROM books);
-- becomes: or-to-in
SELECT authors.name FROM authors WHERE authors.id IN (SELECT books.editor_id FROM books UNION ALL SELECT 4);

-- name: parameter, mirrored
-- args: [4]
SELECT name FROM authors WHERE id = ANY (SELECT editor_id FROM books) OR $1 = id;
-- becomes: plain-spelling, or-to-in
SELECT authors.name FROM authors WHERE authors.id IN (SELECT books.editor_id FROM books UNION ALL SELECT $1::int);

-- name: list of untyped values
SELECT id FROM oddities WHERE day IN ('2020-01-01', '2020-01-05') OR day IN (SELECT day FROM oddities WHERE mood = 'glad');
-- becomes: or-to-in
SELECT oddities.id FROM oddities WHERE oddities.day IN (SELECT oddities_2.day FROM oddities oddities_2
  WHERE oddities_2.mood = 'glad' UNION ALL SELECT '2020-01-01'::date UNION ALL SELECT '2020-01-05'::date);

-- name: two subqueries
SELECT name FROM authors WHERE id IN (SELECT editor_id FROM books) OR id IN (SELECT author_id FROM profiles);
-- becomes: or-to-in
SELECT authors.name FROM authors WHERE authors.id IN (SELECT books.editor_id FROM books UNION ALL SELECT profiles.author_id
  FROM profiles);

-- name: paged subquery
SELECT name FROM authors WHERE id = 1 OR id IN (SELECT author_id FROM books ORDER BY id DESC LIMIT 2);
-- becomes: or-to-in
SELECT authors.name FROM authors WHERE authors.id IN ((SELECT books.author_id FROM books ORDER BY books.id DESC LIMIT 2)
  UNION ALL SELECT 1);

-- name: subquery of floats
-- only:
-- declines: the union would convert the values to another type
SELECT id FROM giants WHERE id = 9007199254740993 OR id IN (SELECT weight FROM books);

-- name: value is a float
-- only:
-- declines: the union would convert the values to another type
SELECT id FROM giants WHERE id = 1::float8 OR id IN (SELECT id FROM giants WHERE id > 9007199254740992);

-- name: type is not known
-- only:
-- declines: the union would convert the values to another type
SELECT id FROM oddities WHERE list IN (SELECT ARRAY[id] FROM authors) OR list IN (SELECT list FROM oddities WHERE id > 1);

-- name: offline
-- offline:
-- declines: the union would convert the values to another type
SELECT g.id FROM giants g WHERE g.id IN (SELECT b.weight FROM books b) OR g.id IN (SELECT i.id FROM giants i
  WHERE i.id > 9007199254740992);

-- name: subquery can fail
-- declines: an expression that can fail would be computed for more rows
SELECT name FROM authors WHERE id IN (1, 2, 3, 4, 5) OR id IN (SELECT 100 / pages FROM books);

-- name: a column that can fail stays behind its filter
-- only:
SELECT t.k FROM (SELECT 2 / rank AS k FROM authors WHERE rank > 0) t WHERE t.k = 1 OR t.k IN (SELECT editor_id FROM books);
-- becomes: or-to-in
SELECT t.k FROM (SELECT 2 / authors.rank AS k FROM authors WHERE authors.rank > 0) t WHERE t.k IN (SELECT books.editor_id
  FROM books UNION ALL SELECT 1);

-- name: another column
-- stays:
SELECT name FROM authors WHERE rank = 1 OR id IN (SELECT editor_id FROM books);
-- becomes: or-to-union, melt-layer
SELECT authors_2.name FROM authors authors_2 WHERE authors_2.rank = 1 UNION ALL SELECT authors_3.name
  FROM authors authors_3 WHERE (authors_3.rank = 1) IS NOT TRUE AND authors_3.id IN (SELECT books_2.editor_id FROM books books_2);

-- name: correlated
-- stays:
SELECT name FROM authors a WHERE id = 1 OR id IN (SELECT editor_id FROM books b WHERE b.pages > a.rank);
-- becomes: in-to-exists, or-to-union, melt-layer
SELECT a_2.name FROM authors a_2 WHERE a_2.id = 1 UNION ALL SELECT a_3.name FROM authors a_3 WHERE (a_3.id = 1) IS NOT TRUE
  AND EXISTS (SELECT FROM books b_2 WHERE b_2.pages > a_3.rank AND a_3.id = b_2.editor_id);

-- name: as an output
-- stays:
SELECT id = 1 OR id IN (SELECT editor_id FROM books) FROM authors;

-- name: expression
-- stays:
-- only:
SELECT name FROM authors WHERE coalesce(born, 0) = 0 OR coalesce(born, 0) IN (SELECT pages FROM books);

-- name: value reads a column
-- declines: a value or subquery depends on the row, so the union could not be joined
-- only:
SELECT name FROM authors WHERE id = rank OR id IN (SELECT editor_id FROM books);

-- name: long list
-- declines: the OR lists too many values for a union
-- only:
SELECT name FROM authors WHERE id IN (1, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25) OR id IN
  (SELECT editor_id FROM books);

-- name: subquery deeper in an arm
-- stays:
-- only:
SELECT name FROM authors WHERE id = 1 OR id = (CASE WHEN id IN (SELECT editor_id FROM books) THEN 2 END);

-- name: the OR runs before a condition that can fail
-- declines: an expression that can fail would be computed for more rows
SELECT a.id FROM authors a WHERE (a.id = 1 OR a.id IN (SELECT author_id FROM books)) AND a.code::int + a.code::int > 0;

-- name: untyped item in a list of another type
-- stays:
SELECT a.id FROM authors a WHERE a.id IN (1.5, '2.5') OR a.id IN (SELECT author_id FROM books);
-- becomes: or-to-union, melt-layer
SELECT a_2.id FROM authors a_2 WHERE a_2.id IN (1.5, '2.5') UNION ALL SELECT a_3.id FROM authors a_3
  WHERE (a_3.id IN (1.5, '2.5')) IS NOT TRUE AND a_3.id IN (SELECT books_2.author_id FROM books books_2);

-- name: parameter of a user-defined type
-- args: ["glad"]
-- off: or-to-union
-- declines: the union would convert the values to another type
SELECT id FROM oddities WHERE mood = $1 OR mood IN (SELECT mood FROM oddities WHERE id < 2);
