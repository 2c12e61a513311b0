-- name: across a join
SELECT b.title FROM books b JOIN authors a ON a.id = b.author_id WHERE a.born = 1950 OR b.pages = 100;
-- becomes: or-to-union, melt-layer
SELECT b_2.title FROM books b_2 JOIN authors a_2 ON a_2.id = b_2.author_id WHERE a_2.born = 1950 UNION ALL SELECT b_3.title
  FROM books b_3 JOIN authors a_3 ON a_3.id = b_3.author_id WHERE (a_3.born = 1950) IS NOT TRUE AND b_3.pages = 100;

-- name: duplicates without a key
-- args: ["a", 250]
SELECT t.tag FROM tags t, books b WHERE b.id = t.book_id AND (t.tag = $1 OR b.pages >= $2);
-- becomes: or-to-union, melt-layer
SELECT t_2.tag FROM tags t_2, books b_2 WHERE b_2.id = t_2.book_id AND t_2.tag = $1 UNION ALL SELECT t_3.tag
  FROM tags t_3, books b_3 WHERE b_3.id = t_3.book_id AND (t_3.tag = $1) IS NOT TRUE AND b_3.pages >= $2;

-- name: json
SELECT a.bio FROM authors a WHERE a.born = 1950 OR EXISTS (SELECT FROM books b WHERE b.editor_id = a.id);
-- becomes: or-to-union, melt-layer
SELECT a_2.bio FROM authors a_2 WHERE a_2.born = 1950 UNION ALL SELECT a_3.bio FROM authors a_3
  WHERE (a_3.born = 1950) IS NOT TRUE AND EXISTS (SELECT FROM books b_2 WHERE b_2.editor_id = a_3.id);

-- name: LEFT JOINs, sorted and paged
-- ordered:
SELECT b.id FROM books b LEFT JOIN authors a ON a.id = b.editor_id LEFT JOIN profiles p ON p.author_id = b.author_id
  WHERE a.name = 'Eve' OR p.city = 'Oslo' OR b.title = 'Ants' ORDER BY b.id LIMIT 4;
-- becomes: or-to-union, melt-layer, outer-to-inner, unread-join
SELECT b_2.id FROM books b_2 JOIN authors a_2 ON a_2.id = b_2.editor_id WHERE a_2.name = 'Eve' UNION ALL SELECT b_3.id
  FROM books b_3 LEFT JOIN authors a_3 ON a_3.id = b_3.editor_id JOIN profiles p_3 ON p_3.author_id = b_3.author_id
  WHERE (a_3.name = 'Eve') IS NOT TRUE AND p_3.city = 'Oslo' UNION ALL SELECT b_4.id FROM books b_4
  LEFT JOIN authors a_4 ON a_4.id = b_4.editor_id LEFT JOIN profiles p_4 ON p_4.author_id = b_4.author_id
  WHERE (a_4.name = 'Eve') IS NOT TRUE AND (p_4.city = 'Oslo') IS NOT TRUE AND b_4.title = 'Ants' ORDER BY 1 LIMIT 4;

-- name: GROUP BY a primary key
SELECT a.id, a.name, count(*) FROM authors a JOIN books b ON b.author_id = a.id WHERE a.born = 1970 OR b.pages = 100 GROUP BY a.id;
-- becomes: or-to-union
SELECT either.id, either.name, count(*) FROM (SELECT a_2.id, a_2.name
  FROM authors a_2 JOIN books b_2 ON b_2.author_id = a_2.id WHERE a_2.born = 1970 UNION ALL SELECT a_3.id, a_3.name
  FROM authors a_3 JOIN books b_3 ON b_3.author_id = a_3.id WHERE (a_3.born = 1970) IS NOT TRUE AND b_3.pages = 100) either
  GROUP BY either.id, either.name;

-- name: subquery in FROM
-- declines: a view, CTE or subquery would be read more often, and might not give the same rows
SELECT a.id, g FROM authors a JOIN generate_series(1, 5) g ON g = a.id WHERE a.born = 1970 OR g = 2 ORDER BY a.id;

-- name: volatile view
-- declines: a view, CTE or subquery would be read more often, and might not give the same rows
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE (a.born = 1970 OR b.pages = 100) AND (SELECT count(*)
  FROM fading) > 2;

-- name: subquery picks any row
-- declines: a view, CTE or subquery would be read more often, and might not give the same rows
SELECT a.name FROM authors a WHERE a.born = 1970 OR a.id IN (SELECT author_id FROM books LIMIT 2);

-- name: whole row
-- declines: a row is read as a whole
SELECT row_to_json(b) FROM books b JOIN authors a ON a.id = b.author_id WHERE a.born = 1950 OR b.pages = 100;

-- name: arm fails for rows that the join drops
-- declines: an expression that can fail would be computed for more rows
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE b.pages IS NOT DISTINCT FROM 100
  AND (100 / a.rank > 60 OR b.price > a.id);

-- name: grouping sets
-- declines: the GROUP BY could not be stated over a union
SELECT a.id, a.name, b.pages FROM authors a JOIN books b ON b.author_id = a.id WHERE a.born = 1970 OR b.pages = 100
  GROUP BY a.id, ROLLUP (b.pages);

-- name: json excused by a primary key
-- declines: the GROUP BY could not be stated over a union
SELECT a.bio, count(*) FROM authors a JOIN books b ON b.author_id = a.id WHERE a.born = 1970 OR b.pages = 100 GROUP BY a.id;

-- name: one table
-- stays:
SELECT id FROM books WHERE pages = 100 OR title = 'Ants';

-- name: two ORs
-- stays:
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE (a.born = 1950 OR b.pages = 100) AND (a.rank = 1 OR b.id = 13);

-- name: one row
-- stays:
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE b.id = 10 AND (a.born = 1950 OR b.pages = 100);

-- name: seven arms
-- stays:
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id
  WHERE a.born = 1 OR b.id = 2 OR b.id = 3 OR b.id = 4 OR b.id = 5 OR b.id = 6 OR b.id = 10;

-- name: two EXISTS
SELECT name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.editor_id = a.id) OR EXISTS (SELECT FROM profiles p
  WHERE p.author_id = a.id);
-- becomes: or-to-union, melt-layer
SELECT a_2.name FROM authors a_2 WHERE EXISTS (SELECT FROM books b_2 WHERE b_2.editor_id = a_2.id) UNION ALL SELECT a_3.name
  FROM authors a_3 WHERE NOT EXISTS (SELECT FROM books b_3 WHERE b_3.editor_id = a_3.id) AND EXISTS (SELECT FROM profiles p_2
  WHERE p_2.author_id = a_3.id);

-- name: array parameter
-- args: [[4, 2]]
SELECT name FROM authors WHERE id = ANY ($1) OR id IN (SELECT editor_id FROM books);
-- becomes: or-to-union, melt-layer
SELECT authors_2.name FROM authors authors_2 WHERE authors_2.id = ANY($1) UNION ALL SELECT authors_3.name
  FROM authors authors_3 WHERE (authors_3.id = ANY($1)) IS NOT TRUE AND authors_3.id IN (SELECT books_2.editor_id
  FROM books books_2);

-- name: to many under DISTINCT
SELECT DISTINCT a.id, a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE a.name = 'Eve' OR b.title = 'Ants';
-- becomes: or-to-union, unread-join, outer-to-inner
SELECT DISTINCT either.id, either.name FROM (SELECT a_2.id, a_2.name FROM authors a_2 WHERE a_2.name = 'Eve'
  UNION ALL SELECT a_3.id, a_3.name FROM authors a_3 JOIN books b_3 ON b_3.author_id = a_3.id
  WHERE (a_3.name = 'Eve') IS NOT TRUE AND b_3.title = 'Ants') either;
