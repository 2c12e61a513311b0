-- name: scalar subqueries
-- args: [100]
SELECT (SELECT count(*) FROM books WHERE pages > $1), (SELECT avg(price) FROM books b WHERE b.editor_id IS NULL),
  (SELECT count(*) + 1 FROM books WHERE pages > 1000);
-- becomes: aggregate-once
WITH totals AS MATERIALIZED (SELECT count(*) FILTER (WHERE books.pages > $1), avg(books.price) FILTER (WHERE books.editor_id IS
  NULL), count(*) FILTER (WHERE books.pages > 1000) AS count_2 FROM books
  WHERE books.pages > $1 OR books.editor_id IS NULL OR books.pages > 1000) SELECT (SELECT totals.count FROM totals),
  (SELECT totals_2.avg FROM totals totals_2), (SELECT totals_3.count_2 + 1 FROM totals totals_3);

-- name: joins in another order
SELECT * FROM (SELECT count(*) AS n, count(DISTINCT r.stars) AS kinds FROM books b, reviews r WHERE r.book_id = b.id AND b.pages > 0 AND r.stars > 2) x,
  (SELECT sum(b.pages) FILTER (WHERE r.stars = 0) FROM reviews r JOIN books b ON b.id = r.book_id WHERE b.title = 'Dogs' AND b.pages > 0) y;
-- becomes: aggregate-once, merge-subquery, or-to-union
WITH totals AS MATERIALIZED (SELECT count(*) FILTER (WHERE either.stars > 2), count(DISTINCT either.stars) FILTER (WHERE
  either.stars > 2) AS count_2, sum(either.pages) FILTER (WHERE either.title = 'Dogs' AND either.stars = 0) FROM
  (SELECT b_3.pages, b_3.title, r_3.stars FROM books b_3 CROSS JOIN reviews r_3 WHERE r_3.book_id = b_3.id AND b_3.pages > 0
  AND r_3.stars > 2 UNION ALL SELECT b_4.pages, b_4.title, r_4.stars FROM books b_4 CROSS JOIN reviews r_4
  WHERE r_4.book_id = b_4.id AND b_4.pages > 0 AND (r_4.stars > 2) IS NOT TRUE
  AND b_4.title = 'Dogs') either) SELECT totals.count AS n, totals.count_2 AS kinds, totals_2.sum FROM totals, totals totals_2;

-- name: branches, one without a filter
SELECT 'all', count(*) FROM reviews UNION ALL SELECT 'good', count(*) FROM reviews WHERE stars > 3;
-- becomes: aggregate-once
WITH totals AS MATERIALIZED (SELECT count(*), count(*) FILTER (WHERE reviews.stars > 3) AS count_2
  FROM reviews) SELECT 'all', totals.count FROM totals UNION ALL SELECT 'good', totals_2.count_2 FROM totals totals_2;

-- name: for each row
-- only:
SELECT a.id, (SELECT count(*) FROM books WHERE author_id = a.id AND pages > 100),
  (SELECT coalesce(sum(pages), 0) FROM books WHERE author_id = a.id AND editor_id = 2) FROM authors a;
-- becomes: aggregate-once
SELECT a.id, totals.count, COALESCE(totals.sum, 0) FROM authors a, LATERAL
  (SELECT count(*) FILTER (WHERE books.pages > 100), sum(books.pages) FILTER (WHERE books.editor_id = 2) FROM books
  WHERE books.author_id = a.id AND (books.pages > 100 OR books.editor_id = 2)) totals;

-- name: a filter of outer columns alone
-- only:
-- stays:
SELECT (SELECT count(*) FROM books WHERE author_id = a.id AND a.rank > 1), (SELECT count(*) FROM books WHERE author_id = a.id) FROM authors a;

-- name: other joins
-- only:
-- stays:
SELECT (SELECT count(*) FROM books b JOIN authors a ON a.id = b.author_id), (SELECT count(*) FROM books b JOIN authors a ON a.id = b.editor_id);

-- name: the ends of an index
-- stays:
SELECT (SELECT min(id) FROM books), (SELECT max(id) FROM books WHERE pages > 100);

-- name: a branch that is not taken
-- declines: an expression that can fail would be computed for more rows
SELECT CASE WHEN (SELECT count(*) FROM authors WHERE rank > 0) = 5 THEN (SELECT sum(6 / rank) FROM authors) END;

-- name: the order of an array
-- declines: an aggregate depends on the order of its rows, which one scan may change
SELECT (SELECT array_agg(n) FROM sixty WHERE n < 4), (SELECT array_agg(n) FROM sixty WHERE odd = 1);

-- name: in a FILTER, an AND goes on after a NULL
-- declines: an expression that can fail would be computed for more rows
SELECT (SELECT count(*) FROM authors WHERE born = 1970 AND code::int > 0), (SELECT count(*) FROM authors WHERE rank = 0);

-- name: a LIMIT spares the branch that would fail
-- stays:
SELECT count(*) FROM authors WHERE rank = 0 UNION ALL SELECT sum(10 / rank) FROM authors LIMIT 1;
