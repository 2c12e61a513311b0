-- name: cursor row
SELECT b.title FROM books b, (SELECT pages FROM books WHERE id = 13) c WHERE b.pages <= c.pages;
-- becomes: merge-subquery, row-to-scalar
SELECT b.title FROM books b WHERE b.pages <= (SELECT books_2.pages FROM books books_2 WHERE books_2.id = 13);

-- name: CROSS JOIN, by parameter
-- args: [13]
SELECT b.title FROM books b CROSS JOIN (SELECT pages, id FROM books WHERE id = $1) c WHERE (b.pages, b.id) < (c.pages, c.id);
-- becomes: merge-subquery, row-to-scalar
SELECT b.title FROM books b WHERE (b.pages, b.id) < ((SELECT books_2.pages FROM books books_2 WHERE books_2.id = $1),
  (SELECT books_3.id FROM books books_3 WHERE books_3.id = $1));

-- name: total
SELECT b.title FROM books b JOIN (SELECT avg(pages) AS mean FROM books) c ON c.mean < b.pages;
-- becomes: row-to-scalar, melt-layer
SELECT b.title FROM books b WHERE (SELECT avg(books_2.pages) FROM books books_2) < b.pages;

-- name: composite key
SELECT e.book_id FROM editions c, editions e WHERE c.book_id = 10 AND c.number = 1 AND e.year > c.year;
-- becomes: row-to-scalar
SELECT e.book_id FROM editions e WHERE e.year > (SELECT c_2.year FROM editions c_2 WHERE c_2.book_id = 10 AND c_2.number = 1);

-- name: no row
-- empty:
SELECT b.title FROM books b, (SELECT pages FROM books WHERE id = 99) c WHERE b.pages <= c.pages;
-- becomes: merge-subquery, row-to-scalar
SELECT b.title FROM books b WHERE b.pages <= (SELECT books_2.pages FROM books books_2 WHERE books_2.id = 99);

-- name: true without the row
-- declines: with no row, the join yields nothing, but the comparison with NULL might be true
SELECT b.title FROM books b, books c WHERE c.id = 99 AND b.pages > coalesce(c.pages, 0);

-- name: left side of an outer join
-- declines: an outer join hangs on the one-row table
SELECT b.title, p.age FROM books c LEFT JOIN profiles p ON p.age > 99, books b WHERE c.id = 13 AND b.pages <= c.pages;

-- name: volatile view
-- declines: the row would be fetched more than once, and might not be the same
SELECT b.id FROM books b, (SELECT count(*) AS n FROM fading) c WHERE b.id > c.n AND b.author_id < c.n;

-- name: any row
-- declines: the row would be fetched more than once, and might not be the same
SELECT b.id FROM books b, (SELECT id, pages FROM books LIMIT 1) c WHERE b.id <= c.id AND b.pages >= c.pages;

-- name: fails when there is no row
-- declines: an expression that can fail would be computed for more rows
SELECT b.id FROM books b, nothing c WHERE c.id = 1 AND 100 / b.pages > c.n;

-- name: many rows
-- stays:
SELECT b.id FROM books b, books c WHERE c.title = 'Ants' AND b.pages < c.pages;

-- name: row is output
-- stays:
SELECT b.id, c.title FROM books b, books c WHERE c.id = 13 AND b.pages < c.pages;

-- name: equality
-- stays:
SELECT b.id FROM books b, books c WHERE c.id = 12 AND b.pages = c.pages;

-- name: nullable side
-- stays:
-- only:
SELECT b.id FROM books b LEFT JOIN books c ON true WHERE c.id = 13 AND b.pages <= c.pages;

-- name: lateral
-- stays:
-- only:
SELECT b.id FROM books b, LATERAL (SELECT max(stars) AS n FROM reviews r WHERE r.book_id = b.id) c WHERE b.author_id < c.n;

-- name: too many reads
-- stays:
SELECT b.id FROM books b, books c WHERE c.id = 13
  AND b.pages < greatest(c.id, c.id, c.id, c.id, c.id, c.id, c.id, c.id, c.id, c.id, c.id, c.id, c.pages);

-- name: keyset over a CTE
WITH c AS (SELECT pages, id FROM books WHERE id = 11) SELECT b.title FROM books b, c
  WHERE b.pages > c.pages OR (b.pages = c.pages AND b.id >= c.id);
-- becomes: inline-cte, merge-subquery, keyset-row, row-to-scalar
SELECT b.title FROM books b WHERE (b.pages, b.id) >= ((SELECT books_2.pages FROM books books_2 WHERE books_2.id = 11),
  (SELECT books_3.id FROM books books_3 WHERE books_3.id = 11));
