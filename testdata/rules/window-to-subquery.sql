-- name: total beside a page
-- ordered:
-- args: [2, 1]
SELECT count(*) OVER (), b.title, a.name FROM books b JOIN authors a ON a.id = b.author_id WHERE b.pages > 0 ORDER BY b.id LIMIT $1 OFFSET $2;
-- becomes: window-to-subquery, foreign-key-join, page-first
SELECT (SELECT count(*) FROM books b_2 WHERE b_2.pages > 0), page.title, a.name FROM (SELECT b.title, b.author_id, b.id
  FROM books b WHERE b.pages > 0 ORDER BY b.id LIMIT $1 OFFSET $2) page JOIN authors a ON a.id = page.author_id ORDER BY page.id;

-- name: several totals, by a named window
-- ordered:
SELECT id, count(pages) OVER w AS known, sum(pages) FILTER (WHERE price > 1) OVER w AS dear, max(title) OVER w FROM books WINDOW w AS () ORDER BY id LIMIT 2;
-- becomes: window-to-subquery, aggregate-once
WITH totals AS MATERIALIZED (SELECT count(books_2.pages), sum(books_2.pages) FILTER (WHERE books_2.price > 1), max(books_2.title)
  FROM books books_2) SELECT books.id, (SELECT totals.count FROM totals) AS known, (SELECT totals_2.sum
  FROM totals totals_2) AS dear, (SELECT totals_3.max FROM totals totals_3) FROM books ORDER BY books.id LIMIT 2;

-- name: total of a join that repeats rows
-- ordered:
SELECT b.id, (count(1) OVER ())::int AS total FROM books b LEFT JOIN tags t ON t.book_id = b.id ORDER BY b.id LIMIT 4;
-- becomes: window-to-subquery
SELECT b.id, (SELECT count(1) FROM books b_2 LEFT JOIN tags t_2 ON t_2.book_id = b_2.id)::int AS total FROM books b
  LEFT JOIN tags t ON t.book_id = b.id ORDER BY b.id LIMIT 4;

-- name: number of groups
-- ordered:
SELECT author_id, count(*) AS n, count(*) OVER () AS total FROM books GROUP BY author_id HAVING count(*) > 1 ORDER BY author_id LIMIT 1;
-- becomes: window-to-subquery, unused-columns
SELECT books.author_id, count(*) AS n, (SELECT pg_catalog.count(*) FROM (SELECT FROM books books_2
  GROUP BY books_2.author_id HAVING count(*) > 1) groups) AS total FROM books GROUP BY books.author_id HAVING count(*) > 1
  ORDER BY books.author_id LIMIT 1;

-- name: paged by its reader
-- ordered:
SELECT * FROM (SELECT id, pages, count(*) OVER () AS total FROM books) t WHERE pages < 300 ORDER BY id LIMIT 2;
-- becomes: window-to-subquery, merge-subquery
SELECT books.id, books.pages, (SELECT count(*) FROM books books_2_2) AS total FROM books WHERE books.pages < 300
  ORDER BY books.id LIMIT 2;

-- name: totals of partitions with NULLs
-- ordered:
SELECT id, count(*) OVER (PARTITION BY editor_id) FROM books ORDER BY id LIMIT 4;
-- becomes: window-to-subquery
SELECT books.id, (SELECT count(*) FROM books books_2 WHERE books_2.editor_id = books.editor_id OR (books_2.editor_id IS NULL
  AND books.editor_id IS NULL)) FROM books ORDER BY books.id LIMIT 4;

-- name: neighbours
-- args: [11]
WITH walk AS (SELECT id, lag(id) OVER w AS before, lead(id) OVER w AS after FROM books WINDOW w AS (ORDER BY title, id) ORDER BY title, id)
SELECT before, after FROM walk WHERE id = $1;
-- becomes: inline-cte, lift-order, sort-after-key, unused-columns, window-to-subquery, merge-subquery
SELECT (SELECT books_2_2.id FROM books books_2_2 WHERE (books_2_2.title, books_2_2.id) < (books.title, books.id)
  ORDER BY books_2_2.title DESC, books_2_2.id DESC LIMIT 1) AS before, (SELECT books_3_2.id FROM books books_3_2
  WHERE (books_3_2.title, books_3_2.id) > (books.title, books.id) ORDER BY books_3_2.title, books_3_2.id LIMIT 1) AS after
  FROM books WHERE books.id = $1;

-- name: mixed directions, in a partition
SELECT * FROM (SELECT n, lag(n) OVER w AS before, lead(n, 2) OVER w AS later FROM sixty WINDOW w AS (PARTITION BY odd ORDER BY mixed, n DESC)) t WHERE 53 = n;
-- becomes: plain-spelling, window-to-subquery, merge-subquery
SELECT sixty.n, (SELECT sixty_2_2.n FROM sixty sixty_2_2 WHERE sixty_2_2.odd = sixty.odd AND sixty_2_2.mixed <= sixty.mixed
  AND (sixty_2_2.mixed, sixty.n) < (sixty.mixed, sixty_2_2.n)
  ORDER BY sixty_2_2.mixed DESC, sixty_2_2.n LIMIT 1) AS before, (SELECT sixty_3_2.n FROM sixty sixty_3_2
  WHERE sixty_3_2.odd = sixty.odd AND sixty_3_2.mixed >= sixty.mixed
  AND (sixty_3_2.mixed, sixty.n) > (sixty.mixed, sixty_3_2.n)
  ORDER BY sixty_3_2.mixed, sixty_3_2.n DESC LIMIT 1 OFFSET 1) AS later FROM sixty WHERE sixty.n = 53;

-- name: neighbours of a NULL
SELECT * FROM (SELECT id, lag(id) OVER (ORDER BY pages, id) AS a, lead(id) OVER (ORDER BY pages DESC, id) AS b FROM books) t WHERE id = 14;
-- becomes: window-to-subquery, merge-subquery
SELECT books.id, (SELECT books_2_2.id FROM books books_2_2
  WHERE books_2_2.pages < books.pages OR (books_2_2.pages IS NOT NULL
  AND books.pages IS NULL) OR ((books_2_2.pages = books.pages OR (books_2_2.pages IS NULL AND books.pages IS NULL))
  AND books_2_2.id < books.id) ORDER BY books_2_2.pages DESC, books_2_2.id DESC LIMIT 1) AS a, (SELECT books_3_2.id
  FROM books books_3_2 WHERE books_3_2.pages < books.pages OR (books_3_2.pages IS NOT NULL
  AND books.pages IS NULL) OR ((books_3_2.pages = books.pages OR (books_3_2.pages IS NULL AND books.pages IS NULL))
  AND books_3_2.id > books.id) ORDER BY books_3_2.pages DESC, books_3_2.id LIMIT 1) AS b FROM books WHERE books.id = 14;

-- name: a NULL for a neighbour
SELECT * FROM (SELECT id, lead(id) OVER (ORDER BY pages, id) AS a, lead(id) OVER (ORDER BY pages DESC NULLS LAST, id) AS b FROM books) t WHERE id = 10;
-- becomes: window-to-subquery, merge-subquery
SELECT books.id, (SELECT books_2_2.id FROM books books_2_2 WHERE books_2_2.pages > books.pages OR (books_2_2.pages IS NULL
  AND books.pages IS NOT NULL) OR ((books_2_2.pages = books.pages OR (books_2_2.pages IS NULL AND books.pages IS NULL))
  AND books_2_2.id > books.id) ORDER BY books_2_2.pages, books_2_2.id LIMIT 1) AS a, (SELECT books_3_2.id
  FROM books books_3_2 WHERE books_3_2.pages < books.pages OR (books_3_2.pages IS NULL
  AND books.pages IS NOT NULL) OR ((books_3_2.pages = books.pages OR (books_3_2.pages IS NULL AND books.pages IS NULL))
  AND books_3_2.id > books.id) ORDER BY books_3_2.pages DESC NULLS LAST, books_3_2.id LIMIT 1) AS b FROM books WHERE books.id = 10;

-- name: default
SELECT * FROM (SELECT id, lag(id, 1, -1) OVER (ORDER BY id) AS before FROM books) t WHERE id = 10;
-- becomes: window-to-subquery, merge-subquery
SELECT books.id, COALESCE((SELECT books_2_2.id FROM books books_2_2 WHERE books_2_2.id < books.id
  ORDER BY books_2_2.id DESC LIMIT 1), -1) AS before FROM books WHERE books.id = 10;

-- name: the length of a varchar is forgotten
SELECT * FROM (SELECT id, lead(short) OVER (ORDER BY id) AS after FROM oddities) t WHERE id = 1;
-- becomes: window-to-subquery, merge-subquery
SELECT oddities.id, COALESCE((SELECT oddities_2_2.short FROM oddities oddities_2_2 WHERE oddities_2_2.id > oddities.id
  ORDER BY oddities_2_2.id LIMIT 1), NULL) AS after FROM oddities WHERE oddities.id = 1;

-- name: rank, number and running total among ties
SELECT * FROM (SELECT id, rank() OVER (ORDER BY pages DESC) AS place, row_number() OVER (ORDER BY title, id) AS n,
  sum(pages) OVER (ORDER BY pages) AS so_far FROM books) t WHERE id = 12;
-- becomes: window-to-subquery, merge-subquery
SELECT books.id, (SELECT pg_catalog.count(*) FROM books books_2_2
  WHERE books_2_2.pages > books.pages OR (books_2_2.pages IS NULL AND books.pages IS NOT NULL)) + 1 AS place,
  (SELECT pg_catalog.count(*) FROM books books_3_2
  WHERE (books_3_2.title, books_3_2.id) < (books.title, books.id)) + 1 AS n, (SELECT sum(books_4_2.pages)
  FROM books books_4_2 WHERE books_4_2.pages < books.pages OR (books_4_2.pages IS NOT NULL
  AND books.pages IS NULL) OR books_4_2.pages = books.pages OR (books_4_2.pages IS NULL AND books.pages IS NULL)) AS so_far
  FROM books WHERE books.id = 12;

-- name: ties
-- declines: rows that tie in the window's order have no certain neighbours
-- advice: end the window's ORDER BY with a unique column
SELECT * FROM (SELECT n, lag(odd) OVER (ORDER BY odd) AS before FROM sixty) t WHERE n = 30;

-- name: default of a nullable value
-- declines: a NULL could not be told from a missing row, which gives the default
SELECT * FROM (SELECT id, lag(pages, 1, -1) OVER (ORDER BY id) AS before FROM books) t WHERE id = 15;

-- name: USING
-- declines: the window's keys might not compare as they sort
SELECT * FROM (SELECT id, rank() OVER (ORDER BY pages USING >) AS place FROM books) t WHERE id = 10;

-- name: volatile view
-- declines: a view, CTE or subquery would be read more often, and might not give the same rows
SELECT count(*) OVER () FROM books WHERE id IN (SELECT id FROM fading) ORDER BY id LIMIT 2;

-- name: sum of floats
-- declines: the aggregate depends on the order of its rows
SELECT * FROM (SELECT id, sum(weight) OVER (ORDER BY id DESC) AS so_far FROM books) t WHERE id = 10;

-- name: frame
-- stays:
SELECT * FROM (SELECT id, count(*) OVER w AS near FROM books WINDOW w AS (ORDER BY id ROWS 1 PRECEDING)) t WHERE id = 13;

-- name: aggregate of an outer column
-- stays:
SELECT a.id, (SELECT sum(a.rank) OVER () FROM books b WHERE b.author_id = a.id LIMIT 1) FROM authors a;

-- name: every row is read
-- stays:
SELECT id, count(*) OVER () FROM books ORDER BY id;

-- name: many rows are picked
-- stays:
SELECT * FROM (SELECT title, lag(id) OVER (ORDER BY id) AS before FROM books) t WHERE title = 'Ants';

-- name: the number of a row among ties
-- declines: rows that tie in the window's order have no certain neighbours
-- advice: end the window's ORDER BY with a unique column
SELECT * FROM (SELECT n, row_number() OVER (ORDER BY odd) AS place FROM sixty) t WHERE n = 30;

-- name: another function of no argument over groups
-- stays:
SELECT author_id, rank(*) OVER () FROM books GROUP BY author_id ORDER BY author_id LIMIT 2;
