-- name: first of each
SELECT t.title FROM (SELECT title, row_number() OVER (PARTITION BY author_id ORDER BY id) AS n FROM books) t WHERE t.n = 1;
-- becomes: first-per-group, melt-layer
SELECT DISTINCT ON (books.author_id) books.title FROM books ORDER BY books.author_id, books.id;

-- name: nullable keys, by parameter
-- args: [2]
SELECT t.id, t.n FROM (SELECT id, row_number() OVER (PARTITION BY editor_id, pages ORDER BY id DESC) AS n FROM books) t
  WHERE $1 > t.n;
-- becomes: plain-spelling, first-per-group, melt-layer
WITH pgflat_parameters AS (SELECT $1::bigint) SELECT DISTINCT ON (books.editor_id, books.pages) books.id, 1::bigint AS n
  FROM books ORDER BY books.editor_id, books.pages, books.id DESC;

-- name: another window
-- declines: another window function needs all the rows
SELECT t.id, t.m FROM (SELECT id, row_number() OVER (PARTITION BY author_id ORDER BY id) AS n, count(*) OVER () AS m
  FROM books) t WHERE t.n = 1;

-- name: LIMIT
-- declines: LIMIT, DISTINCT, ORDER BY or a set comes after the numbering
SELECT t.id FROM (SELECT id, row_number() OVER (PARTITION BY author_id ORDER BY id) AS n FROM books LIMIT 2) t WHERE t.n = 1;

-- name: DISTINCT ON
-- declines: LIMIT, DISTINCT, ORDER BY or a set comes after the numbering
SELECT t.editor_id FROM (SELECT DISTINCT ON (editor_id) editor_id, row_number() OVER (PARTITION BY author_id
  ORDER BY id) AS n FROM books) t WHERE t.n = 1;

-- name: ORDER BY
-- only:
-- declines: LIMIT, DISTINCT, ORDER BY or a set comes after the numbering
SELECT t.id FROM (SELECT id, row_number() OVER (PARTITION BY author_id ORDER BY id) AS n FROM books ORDER BY title) t
  WHERE t.n = 1 ORDER BY t.id;

-- name: sets
-- declines: LIMIT, DISTINCT, ORDER BY or a set comes after the numbering
SELECT t.id, t.i FROM (SELECT id, generate_series(1, 2) AS i, row_number() OVER (PARTITION BY author_id ORDER BY id) AS n
  FROM books) t WHERE t.n = 1 ORDER BY t.id;

-- name: subquery as a key
-- declines: the server would not match a subquery with its DISTINCT ON key
SELECT t.id FROM (SELECT id, row_number() OVER (PARTITION BY (SELECT count(*) FROM reviews r WHERE r.book_id = b.id)
  ORDER BY id) AS n FROM books b) t WHERE t.n = 1;

-- name: second of each
-- stays:
SELECT t.id FROM (SELECT id, row_number() OVER (PARTITION BY author_id ORDER BY id) AS n FROM books) t WHERE t.n = 2;

-- name: no partition
-- stays:
-- only:
SELECT t.id FROM (SELECT id, row_number() OVER (ORDER BY id) AS n FROM books) t WHERE t.n = 1;

-- name: output can fail
-- declines: an expression that can fail would be computed for more rows
SELECT id, share FROM (SELECT id, 100 / (id - 9) AS share, row_number() OVER (PARTITION BY author_id ORDER BY id) AS n FROM books) t WHERE n = 1;

-- name: a partition key comes again with USING
-- declines: the server would not match a key that is sorted with USING with its DISTINCT ON key
SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY title ORDER BY id, title USING ~<~) AS n FROM books) t WHERE n = 1;

-- name: a subquery's order breaks the ties
-- declines: the order of a subquery may break the ties of the numbering
SELECT n FROM (SELECT n, row_number() OVER (PARTITION BY odd ORDER BY odd DESC) AS place
  FROM (SELECT * FROM sixty ORDER BY odd DESC, mixed DESC, n) s) t WHERE place = 1 ORDER BY n;
-- becomes: unused-columns
SELECT t.n FROM (SELECT s.n, row_number() OVER (PARTITION BY s.odd ORDER BY s.odd DESC) AS place FROM
  (SELECT sixty.n, sixty.odd FROM sixty ORDER BY sixty.odd DESC, sixty.mixed DESC, sixty.n) s) t WHERE t.place = 1 ORDER BY t.n;

-- name: a parameter that another use has made text
-- args: ["a"]
-- declines: a condition may tell apart values that are one group
SELECT g.id FROM (SELECT handle, id, row_number() OVER (PARTITION BY handle ORDER BY id) AS n FROM handles) g
  JOIN logins l ON l.typed = $1 AND g.handle = l.handle WHERE g.handle = $1 AND g.n = 1;
