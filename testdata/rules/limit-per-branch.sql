-- name: one table
-- ordered:
SELECT id, title FROM books WHERE author_id = 2 OR editor_id = 2 ORDER BY title DESC, id LIMIT 3;
-- becomes: limit-per-branch, melt-layer
(SELECT books_2.id, books_2.title FROM books books_2 WHERE books_2.author_id = 2
  ORDER BY books_2.title DESC, books_2.id LIMIT 3) UNION ALL (SELECT books_3.id, books_3.title FROM books books_3
  WHERE (books_3.author_id = 2) IS NOT TRUE AND books_3.editor_id = 2 ORDER BY books_3.title DESC, books_3.id LIMIT 3)
  ORDER BY 2 DESC, 1 LIMIT 3;

-- name: OFFSET, by parameters
-- ordered:
-- args: [3, 4]
SELECT n FROM sixty WHERE odd = 1 OR mixed < 10 ORDER BY n DESC LIMIT $1 OFFSET $2;
-- becomes: limit-per-branch, melt-layer
(SELECT sixty_2.n FROM sixty sixty_2 WHERE sixty_2.odd = 1
  ORDER BY sixty_2.n DESC LIMIT $1::bigint::numeric + $2::bigint::numeric) UNION ALL (SELECT sixty_3.n FROM sixty sixty_3
  WHERE (sixty_3.odd = 1) IS NOT TRUE AND sixty_3.mixed < 10
  ORDER BY sixty_3.n DESC LIMIT $1::bigint::numeric + $2::bigint::numeric) ORDER BY 1 DESC LIMIT $1 OFFSET $2;

-- name: the first row needs no key
SELECT pages FROM books WHERE pages >= 200 OR pages = (SELECT min(pages) FROM books) ORDER BY pages LIMIT 1;
-- becomes: limit-per-branch, melt-layer
(SELECT books_3.pages FROM books books_3 WHERE books_3.pages >= 200 ORDER BY books_3.pages LIMIT 1) UNION ALL
  (SELECT books_4.pages FROM books books_4 WHERE (books_4.pages >= 200) IS NOT TRUE AND books_4.pages =
  (SELECT min(books_2_2.pages) FROM books books_2_2) ORDER BY books_4.pages LIMIT 1) ORDER BY 1 LIMIT 1;

-- name: across a join, beneath another
-- ordered:
SELECT b.id, p.city FROM books b JOIN authors a ON a.id = b.author_id LEFT JOIN profiles p ON p.author_id = b.editor_id
  WHERE a.name = 'Bob' OR b.pages = 100 ORDER BY b.id LIMIT 2 OFFSET 1;
-- becomes: limit-per-branch
SELECT either.id, p.city FROM ((SELECT b_2.id, b_2.editor_id FROM books b_2 JOIN authors a_2 ON a_2.id = b_2.author_id
  WHERE a_2.name = 'Bob' ORDER BY b_2.id LIMIT 2::numeric + 1::numeric) UNION ALL (SELECT b_3.id, b_3.editor_id
  FROM books b_3 JOIN authors a_3 ON a_3.id = b_3.author_id WHERE (a_3.name = 'Bob') IS NOT TRUE AND b_3.pages = 100
  ORDER BY b_3.id LIMIT 2::numeric + 1::numeric)) either LEFT JOIN profiles p ON p.author_id = either.editor_id
  ORDER BY either.id LIMIT 2 OFFSET 1;

-- name: ties
-- declines: rows that tie could be on two pages, or on none
-- advice: end the ORDER BY with a unique column
SELECT n FROM queue WHERE n > 30 OR n < 20 ORDER BY odd LIMIT 5 OFFSET 5;

-- name: filtered after a LEFT JOIN
-- stays:
-- only:
SELECT b.id FROM books b LEFT JOIN profiles p ON p.author_id = b.editor_id
  WHERE (b.author_id = 1 OR b.pages = 250) AND p.age IS NULL ORDER BY b.id LIMIT 1;

-- name: sorted by what stays outside
-- stays:
-- only:
SELECT b.id FROM books b LEFT JOIN authors a ON a.id = b.editor_id WHERE b.author_id = 1 OR b.pages = 250 ORDER BY a.name DESC, b.id LIMIT 1;

-- name: window
-- stays:
SELECT id, count(*) OVER () FROM books WHERE author_id = 1 OR pages = 250 ORDER BY id LIMIT 1;

-- name: patterns
-- stays:
SELECT id FROM books WHERE title LIKE '%s' OR isbn LIKE '%1' ORDER BY id LIMIT 2;
