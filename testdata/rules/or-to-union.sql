-- name: across a join
SELECT b.title FROM books b JOIN authors a ON a.id = b.author_id WHERE a.born = 1950 OR b.pages = 100;
-- becomes: or-to-union, melt-layer
SELECT b_2.title FROM books b_2 JOIN authors a_2 ON a_2.id = b_2.author_id WHERE a_2.born = 1950 UNION ALL SELECT b_3.title
  FROM books b_3 JOIN authors a_3 ON a_3.id = b_3.author_id WHERE (a_3.born = 1950) IS NOT TRUE AND b_3.pages = 100;

-- name: duplicates without a key
-- args: ["a", 250]
SELECT t.tag FROM tags t, books b WHERE b.id = t.book_id AND (t.tag = $1 OR b.pages >= $2);
-- becomes: or-to-union, melt-layer
SELECT t_2.tag FROM tags t_2 CROSS JOIN books b_2 WHERE b_2.id = t_2.book_id AND t_2.tag = $1 UNION ALL SELECT t_3.tag
  FROM tags t_3 CROSS JOIN books b_3 WHERE b_3.id = t_3.book_id AND (t_3.tag = $1) IS NOT TRUE AND b_3.pages >= $2;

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

-- name: function in FROM
SELECT a.id, g FROM authors a JOIN generate_series(1, 5) g ON g = a.id WHERE a.born = 1970 OR g = 2 ORDER BY a.id;
-- becomes: or-to-union, melt-layer
SELECT a_2.id, g_2.g FROM authors a_2 JOIN generate_series(1, 5) g_2(g) ON g_2.g = a_2.id WHERE a_2.born = 1970
  UNION ALL SELECT a_3.id, g_3.g FROM authors a_3 JOIN generate_series(1, 5) g_3(g) ON g_3.g = a_3.id
  WHERE (a_3.born = 1970) IS NOT TRUE AND g_3.g = 2 ORDER BY 1;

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

-- name: one of two ORs
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE (a.born = 1950 OR b.pages = 100) AND (a.rank = 1 OR b.id = 13);
-- becomes: or-to-union, melt-layer
SELECT b_2.id FROM books b_2 JOIN authors a_2 ON a_2.id = b_2.author_id WHERE (a_2.rank = 1 OR b_2.id = 13)
  AND a_2.born = 1950 UNION ALL SELECT b_3.id FROM books b_3 JOIN authors a_3 ON a_3.id = b_3.author_id
  WHERE (a_3.rank = 1 OR b_3.id = 13) AND (a_3.born = 1950) IS NOT TRUE AND b_3.pages = 100;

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
-- becomes: outer-join-to-exists, redundant-distinct, or-to-union, melt-layer
SELECT a_2.id, a_2.name FROM authors a_2 WHERE a_2.name = 'Eve' UNION ALL SELECT a_3.id, a_3.name FROM authors a_3
  WHERE (a_3.name = 'Eve') IS NOT TRUE AND EXISTS (SELECT FROM books b_2 WHERE b_2.author_id = a_3.id AND b_2.title = 'Ants');

-- name: aggregate without ORDER BY
-- declines: an aggregate or array without ORDER BY would take the rows branch by branch
SELECT string_agg(b.title, ',') FROM books b JOIN authors a ON a.id = b.author_id WHERE a.name = 'Bob' OR b.pages = 100;

-- name: window aggregate without ORDER BY
-- declines: an aggregate or array without ORDER BY would take the rows branch by branch
SELECT string_agg(b.title, ',') OVER () FROM books b JOIN authors a ON a.id = b.author_id WHERE a.name = 'Bob' OR b.pages = 100;

-- name: array without ORDER BY, further up
-- declines: an aggregate or array without ORDER BY would take the rows branch by branch
SELECT ARRAY(SELECT t.id FROM (SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE a.name = 'Bob' OR b.pages = 100
  UNION ALL SELECT 0) t);
-- becomes: melt-layer
SELECT ARRAY(SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE a.name = 'Bob' OR b.pages = 100
  UNION ALL SELECT 0);

-- name: aggregate with ORDER BY
SELECT string_agg(b.title, ',' ORDER BY b.id) FROM books b JOIN authors a ON a.id = b.author_id WHERE a.name = 'Bob' OR b.pages = 100;
-- becomes: or-to-union
SELECT string_agg(either.title, ',' ORDER BY either.id) FROM (SELECT b_2.title, b_2.id
  FROM books b_2 JOIN authors a_2 ON a_2.id = b_2.author_id WHERE a_2.name = 'Bob' UNION ALL SELECT b_3.title, b_3.id
  FROM books b_3 JOIN authors a_3 ON a_3.id = b_3.author_id WHERE (a_3.name = 'Bob') IS NOT TRUE AND b_3.pages = 100) either;

-- name: in the ON of an inner join
SELECT a.id, b.id FROM authors a JOIN books b ON b.author_id = a.id OR b.editor_id = a.id;
-- becomes: or-to-union, melt-layer, foreign-key-join
SELECT b_2.author_id AS id, b_2.id FROM books b_2 UNION ALL SELECT b_3.editor_id, b_3.id FROM books b_3
  WHERE b_3.editor_id IS NOT NULL AND (b_3.author_id = b_3.editor_id) IS NOT TRUE;

-- name: spelled as IN
SELECT a.id, b.id FROM authors a, books b WHERE a.id IN (b.author_id, b.editor_id);
-- becomes: or-to-union, melt-layer, foreign-key-join
SELECT b_2.author_id AS id, b_2.id FROM books b_2 UNION ALL SELECT b_3.editor_id, b_3.id FROM books b_3
  WHERE b_3.editor_id IS NOT NULL AND (b_3.editor_id = b_3.author_id) IS NOT TRUE;

-- name: in the ON of a LEFT JOIN
SELECT a.id, b.id, p.city FROM authors a LEFT JOIN books b ON (b.author_id = a.id OR b.editor_id = a.id) AND b.pages > 0
  LEFT JOIN profiles p ON p.author_id = b.editor_id WHERE a.id > 1;
-- becomes: or-to-union, foreign-key-join, fold-constants
SELECT either.id, either.id_2 AS id, p.city FROM (SELECT b_2.author_id AS id, b_2.id AS id_2, b_2.editor_id FROM books b_2
  WHERE b_2.pages > 0 AND b_2.author_id > 1 UNION ALL SELECT b_4.editor_id, b_4.id, b_4.editor_id FROM books b_4
  WHERE b_4.editor_id IS NOT NULL AND (b_4.author_id = b_4.editor_id) IS NOT TRUE AND b_4.pages > 0 AND b_4.editor_id > 1
  UNION ALL SELECT a_4.id, b_6.id, b_6.editor_id FROM authors a_4 LEFT JOIN books b_6 ON false WHERE a_4.id > 1
  AND NOT EXISTS (SELECT FROM books b_3_2 WHERE b_3_2.pages > 0 AND b_3_2.author_id = a_4.id) AND NOT EXISTS (SELECT
  FROM books b_5_2 WHERE b_5_2.pages > 0 AND b_5_2.editor_id = a_4.id)) either
  LEFT JOIN profiles p ON p.author_id = either.editor_id;

-- name: missing rows of a LEFT JOIN
SELECT a.id, coalesce(b.pages, 0) FROM authors a LEFT JOIN books b ON b.author_id = a.id OR b.editor_id = a.id WHERE coalesce(b.pages, 0) < 100;
-- becomes: or-to-union, foreign-key-join, fold-constants
SELECT either.id, COALESCE(either.pages, 0) FROM (SELECT b_2.author_id AS id, b_2.pages FROM books b_2
  WHERE COALESCE(b_2.pages, 0) < 100 UNION ALL SELECT b_4.editor_id, b_4.pages FROM books b_4 WHERE b_4.editor_id IS NOT NULL
  AND (b_4.author_id = b_4.editor_id) IS NOT TRUE AND COALESCE(b_4.pages, 0) < 100 UNION ALL SELECT a_4.id, b_6.pages
  FROM authors a_4 LEFT JOIN books b_6 ON false WHERE COALESCE(b_6.pages, 0) < 100 AND NOT EXISTS (SELECT FROM books b_3_2
  WHERE b_3_2.author_id = a_4.id) AND NOT EXISTS (SELECT FROM books b_5_2 WHERE b_5_2.editor_id = a_4.id)) either;

-- name: inside the nullable side of a join
-- stays:
SELECT p.age, a.id, b.id FROM profiles p LEFT JOIN (authors a JOIN books b ON b.author_id = a.id OR b.editor_id = a.id) ON a.id = p.author_id;

-- name: beneath joins that it does not read
SELECT b.id, t.titles, v.n > 0, count(*) OVER () FROM books b JOIN authors a ON a.id = b.author_id
  CROSS JOIN LATERAL (SELECT array_agg(e.year ORDER BY e.year) AS titles FROM editions e WHERE e.book_id = b.id) t
  LEFT JOIN (SELECT book_id, count(*) AS n FROM tags GROUP BY book_id) v ON v.book_id = b.id
  WHERE (a.name = 'Bob' OR b.pages = 300) AND v.n IS DISTINCT FROM 2 ORDER BY b.id;
-- becomes: aggregate-per-parent, or-to-union
SELECT either.id, t.titles, v.n > 0, count(*) OVER () FROM (SELECT b_2.id
  FROM books b_2 JOIN authors a_2 ON a_2.id = b_2.author_id WHERE a_2.name = 'Bob' UNION ALL SELECT b_3.id
  FROM books b_3 JOIN authors a_3 ON a_3.id = b_3.author_id WHERE (a_3.name = 'Bob') IS NOT TRUE AND b_3.pages = 300) either
  CROSS JOIN LATERAL (SELECT array_agg(e.year ORDER BY e.year) AS titles FROM editions e WHERE e.book_id = either.id) t
  LEFT JOIN LATERAL (SELECT tags.book_id, count(*) AS n FROM tags WHERE tags.book_id = either.id
  GROUP BY tags.book_id) v ON v.book_id = either.id WHERE v.n IS DISTINCT FROM 2 ORDER BY either.id;

-- name: an OR in the ON of a LEFT JOIN that reads only the tables before it
-- stays:
SELECT a.id, p.author_id, b.id FROM authors a CROSS JOIN profiles p LEFT JOIN books b ON b.author_id = a.id AND (a.id = p.author_id OR a.rank = p.age);

-- name: a LATERAL output tells the keys of a group apart
-- declines: a condition may tell apart values that are one group
SELECT g.n FROM (SELECT amount, count(*) AS n FROM handles GROUP BY amount) g, LATERAL (SELECT g.amount::text AS shown) l, handles h
  WHERE l.shown = '1.00' OR h.id = 1;

-- name: the groups of an IN are compared as text
-- declines: a condition may tell apart values that are one group
SELECT h.id FROM logins l, handles h WHERE l.typed = 'a' AND (l.typed IN (SELECT handle FROM handles GROUP BY handle HAVING count(*) = 2) OR h.id = 1);
