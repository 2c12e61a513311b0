-- name: BETWEEN
-- ordered:
SELECT t.title FROM (SELECT title, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n BETWEEN 3 AND 4 ORDER BY t.n;
-- becomes: row-number-page, melt-layer
SELECT books.title FROM books ORDER BY books.id LIMIT 2 OFFSET 2;

-- name: mirrored bounds
SELECT t.title FROM (SELECT title, row_number() OVER (ORDER BY id DESC) AS n FROM books) t WHERE 1 < t.n AND 5 > t.n;
-- becomes: plain-spelling, row-number-page, melt-layer
SELECT books.title FROM books ORDER BY books.id DESC LIMIT 3 OFFSET 1;

-- name: number is shown
-- ordered:
SELECT t.n, t.title FROM (SELECT title, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n > 4 ORDER BY t.n;
-- becomes: row-number-page
SELECT t.n, t.title FROM (SELECT books.title, row_number() OVER (ORDER BY books.id) AS n FROM books
  ORDER BY books.id OFFSET 4) t ORDER BY t.n;

-- name: one row, in a CTE
WITH t AS (SELECT title, row_number() OVER w AS n FROM books WINDOW w AS (ORDER BY id)) SELECT title FROM t WHERE n = 2;
-- becomes: inline-cte, row-number-page, melt-layer
SELECT books.title FROM books WINDOW w AS (ORDER BY books.id) ORDER BY books.id LIMIT 1 OFFSET 1;

-- name: parameters
-- args: [2, 4]
SELECT t.title FROM (SELECT title, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n BETWEEN $1 AND $2;
-- becomes: row-number-page, melt-layer
SELECT books.title FROM books ORDER BY books.id LIMIT GREATEST(GREATEST($2::bigint, 0) - (GREATEST(COALESCE($1::bigint,
  9223372036854775807), 1) - 1), 0) OFFSET GREATEST(COALESCE($1::bigint, 9223372036854775807), 1) - 1;

-- name: sum of parameters
-- args: [1, 2]
SELECT t.title FROM (SELECT title, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n > $1 AND t.n <= $1 + $2;
-- becomes: row-number-page, melt-layer
WITH pgflat_parameters AS (SELECT $1::bigint) SELECT books.title FROM books
  ORDER BY books.id LIMIT GREATEST(GREATEST(($1 + $2)::bigint, 0) - GREATEST(COALESCE($1::bigint, 9223372036854775807), 0), 0)
  OFFSET GREATEST(COALESCE($1::bigint, 9223372036854775807), 0);

-- name: negative parameter
-- args: [-5, 2]
SELECT t.title FROM (SELECT title, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n >= $1 AND t.n < $2;
-- becomes: row-number-page, melt-layer
SELECT books.title FROM books ORDER BY books.id LIMIT GREATEST(GREATEST($2::bigint, 1) - 1 - (GREATEST(COALESCE($1::bigint,
  9223372036854775807), 1) - 1), 0) OFFSET GREATEST(COALESCE($1::bigint, 9223372036854775807), 1) - 1;

-- name: NULL parameter
-- args: [null]
-- empty:
SELECT t.title FROM (SELECT title, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n > $1;
-- becomes: row-number-page, melt-layer
SELECT books.title FROM books ORDER BY books.id OFFSET GREATEST(COALESCE($1::bigint, 9223372036854775807), 0);

-- name: bounds cross
-- empty:
SELECT t.title FROM (SELECT title, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n BETWEEN 4 AND 2;
-- becomes: row-number-page, melt-layer
SELECT books.title FROM books ORDER BY books.id LIMIT 0 OFFSET 3;

-- name: over groups
SELECT t.author_id FROM (SELECT author_id, row_number() OVER (ORDER BY count(*) DESC, author_id) AS n FROM books GROUP BY author_id) t
  WHERE t.n <= 2;
-- becomes: row-number-page, melt-layer
SELECT books.author_id FROM books GROUP BY books.author_id ORDER BY count(*) DESC, books.author_id LIMIT 2;

-- name: with a total
SELECT t.title, t.total FROM (SELECT title, count(*) OVER () AS total, row_number() OVER (ORDER BY id) AS n FROM books) t
  WHERE t.n <= 2;
-- becomes: row-number-page, melt-layer
SELECT books.title, count(*) OVER () AS total FROM books ORDER BY books.id LIMIT 2;

-- name: LIMIT
-- declines: LIMIT, DISTINCT or a set changes the rows after they are numbered
SELECT t.id FROM (SELECT id, row_number() OVER (ORDER BY id) AS n FROM books ORDER BY id LIMIT 2) t WHERE t.n <= 4;

-- name: DISTINCT ON
-- declines: LIMIT, DISTINCT or a set changes the rows after they are numbered
SELECT t.author_id FROM (SELECT DISTINCT ON (author_id) author_id, row_number() OVER (ORDER BY author_id) AS n
  FROM books) t WHERE t.n <= 3;

-- name: sets
-- declines: LIMIT, DISTINCT or a set changes the rows after they are numbered
SELECT t.id, t.i FROM (SELECT id, generate_series(1, 2) AS i, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n <= 2;

-- name: sorted otherwise
-- ordered:
-- only:
-- declines: the subquery is sorted otherwise than it is numbered
SELECT t.id FROM (SELECT id, row_number() OVER (ORDER BY id) AS n FROM books ORDER BY id DESC) t WHERE t.n <= 3;

-- name: another window
-- declines: another window may put tied rows in another order
SELECT t.n FROM (SELECT row_number() OVER (ORDER BY author_id) AS n, count(*) OVER (ORDER BY title) AS m, count(*) OVER (ORDER BY
  id DESC) AS k FROM books) t WHERE t.n <= 2 AND t.m + t.k > 0;

-- name: numbered by a subquery
-- only:
-- declines: the rows are numbered by a subquery
SELECT t.id, t.n FROM (SELECT id, row_number() OVER (ORDER BY (SELECT count(*) FROM fading WHERE b.id > 0), id) AS n
  FROM books b) t WHERE t.n <= 2;

-- name: partitions
-- stays:
SELECT t.id FROM (SELECT id, row_number() OVER (PARTITION BY author_id ORDER BY id) AS n FROM books) t WHERE t.n <= 2;

-- name: rank
-- stays:
SELECT t.id FROM (SELECT id, rank() OVER (ORDER BY pages) AS n FROM books) t WHERE t.n <= 2;

-- name: fraction as a bound
-- stays:
SELECT t.id FROM (SELECT id, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n <= 2.5;

-- name: LIMIT above the bound
-- ordered:
SELECT t.title FROM (SELECT title, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n > 2 ORDER BY t.n LIMIT 2;
-- becomes: row-number-page, melt-layer
SELECT books.title FROM books ORDER BY books.id LIMIT 2 OFFSET 2;

-- name: output fails beyond the page
-- declines: an expression that can fail would be computed for more rows
SELECT t.x FROM (SELECT 100 / pages AS x, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n <= 4 LIMIT 2;

-- name: number cast to an integer
SELECT t.id, t.n FROM (SELECT id, row_number() OVER (ORDER BY id)::int AS n FROM books) t WHERE t.n BETWEEN 2 AND 3;
-- becomes: row-number-page, melt-layer
SELECT books.id, row_number() OVER (ORDER BY books.id)::int AS n FROM books ORDER BY books.id LIMIT 2 OFFSET 1;

-- name: parameter that is an integer
-- args: [3]
SELECT t.id FROM (SELECT id, row_number() OVER (ORDER BY id)::int AS n FROM books) t WHERE t.n < $1;
-- becomes: row-number-page, melt-layer
SELECT books.id FROM books ORDER BY books.id LIMIT GREATEST($1::int::bigint, 1) - 1;

-- name: ties
-- declines: rows that tie could be on two pages, or on none
-- advice: end the ORDER BY of row_number() with a unique column
SELECT n FROM (SELECT n, row_number() OVER (ORDER BY odd) AS rn FROM sixty) t WHERE rn BETWEEN 11 AND 20;

-- name: ties on the first page
-- declines: rows that tie could be on two pages, or on none
-- advice: end the ORDER BY of row_number() with a unique column
SELECT n FROM (SELECT n, row_number() OVER (ORDER BY odd) AS rn FROM sixty) t WHERE rn <= 10;
