-- name: top two
SELECT a.name, t.title FROM authors a JOIN (SELECT author_id, title, row_number() OVER (PARTITION BY author_id
  ORDER BY id) AS n FROM books) t ON t.author_id = a.id AND t.n <= 2;
-- becomes: window-per-parent, row-number-page, unused-columns
SELECT a.name, t.title FROM authors a JOIN LATERAL (SELECT books.author_id, books.title FROM books
  WHERE books.author_id = a.id ORDER BY books.id LIMIT 2) t ON t.author_id = a.id;

-- name: LEFT JOIN, by parameters
-- args: [1, 0]
SELECT a.name, t.title FROM authors a LEFT JOIN (SELECT author_id, title, row_number() OVER (PARTITION BY author_id
  ORDER BY id DESC) AS n FROM books) t ON a.id = t.author_id AND t.n <= $1 WHERE a.rank >= $2;
-- becomes: window-per-parent, row-number-page, unused-columns
SELECT a.name, t.title FROM authors a LEFT JOIN LATERAL (SELECT books.author_id, books.title FROM books
  WHERE books.author_id = a.id ORDER BY books.id DESC LIMIT GREATEST($1::bigint, 0)) t ON a.id = t.author_id WHERE a.rank >= $2;

-- name: bound inside a layer
SELECT a.name, u.title FROM authors a LEFT JOIN (SELECT * FROM
  (SELECT author_id, title, row_number() OVER (PARTITION BY author_id ORDER BY id) AS n FROM books) t
  WHERE t.n <= 2) u ON u.author_id = a.id;
-- becomes: merge-subquery, window-per-parent, row-number-page, unused-columns
SELECT a.name, t.title FROM authors a LEFT JOIN LATERAL (SELECT books.author_id, books.title FROM books
  WHERE books.author_id = a.id ORDER BY books.id LIMIT 2) t ON t.author_id = a.id;

-- name: composite partition
SELECT e.year, t.id FROM editions e JOIN (SELECT *, row_number() OVER (PARTITION BY book_id, number ORDER BY id) AS n
  FROM prints) t USING (book_id, number) WHERE t.n = 1;
-- becomes: unused-columns, window-per-parent, row-number-page
SELECT e.year, t.id FROM editions e JOIN LATERAL (SELECT prints.id, prints.book_id, prints.number FROM prints
  WHERE prints.book_id = e.book_id AND prints.number = e.number ORDER BY prints.id LIMIT 1) t ON e.book_id = t.book_id
  AND e.number = t.number;

-- name: DISTINCT ON
SELECT a.name, t.title FROM authors a JOIN (SELECT DISTINCT ON (author_id) author_id, title FROM books
  ORDER BY author_id, id) t ON t.author_id = a.id ORDER BY a.id;
-- becomes: window-per-parent, first-rows-lookup, redundant-distinct, sort-after-key, melt-layer
SELECT a.name, t.title FROM authors a JOIN LATERAL (SELECT books.author_id, books.title FROM books
  WHERE books.author_id = a.id ORDER BY books.id LIMIT 1) t ON t.author_id = a.id ORDER BY a.id;

-- name: LIMIT
-- declines: the subquery's LIMIT counts the rows of all parents
SELECT a.name, t.n FROM authors a JOIN (SELECT author_id, count(*) OVER (PARTITION BY author_id) AS n FROM books
  ORDER BY id LIMIT 1) t ON t.author_id = a.id ORDER BY a.id;
-- becomes: sort-after-key
SELECT a.name, t.n FROM authors a JOIN (SELECT books.author_id, count(*) OVER (PARTITION BY books.author_id) AS n
  FROM books ORDER BY books.id LIMIT 1) t ON t.author_id = a.id;

-- name: left side of an outer join
-- declines: the subquery cannot stand after its parent
SELECT a.name, t.n, p.age FROM (SELECT author_id, count(*) OVER (PARTITION BY author_id) AS n FROM books) t
  LEFT JOIN profiles p ON p.author_id = t.author_id JOIN authors a ON a.id = t.author_id;

-- name: volatile view
-- declines: a view or CTE would be read more often
SELECT a.name, t.n FROM authors a JOIN (SELECT author_id, max(n) OVER (PARTITION BY author_id) AS n
  FROM ticking) t ON t.author_id = a.id ORDER BY a.id;

-- name: value fails
-- declines: an expression that can fail would be computed for more rows
SELECT a.name, t.n FROM authors a LEFT JOIN (SELECT editor_id, count(*) OVER (PARTITION BY editor_id) AS n
  FROM books) t ON t.editor_id = 6 / a.rank WHERE a.id < 4;

-- name: joined on another column
-- stays:
SELECT a.name, t.n FROM authors a JOIN (SELECT editor_id, row_number() OVER (PARTITION BY author_id ORDER BY id) AS n
  FROM books) t ON t.editor_id = a.id;

-- name: second window spans parents
-- stays:
SELECT a.name, t.n, t.total FROM authors a JOIN
  (SELECT author_id, count(*) OVER (PARTITION BY author_id) AS n, count(*) OVER () AS total FROM books) t ON t.author_id = a.id;

-- name: over groups
-- stays:
-- only:
SELECT a.name, t.n FROM authors a JOIN (SELECT author_id, count(*) OVER (PARTITION BY author_id) AS n FROM books
  GROUP BY author_id, pages) t ON t.author_id = a.id;

-- name: sets
-- stays:
SELECT a.name, t.n FROM authors a JOIN (SELECT author_id, generate_series(1, count(*) OVER (PARTITION BY author_id)) AS n
  FROM books) t ON t.author_id = a.id ORDER BY a.id;

-- name: a later page of ties
-- declines: rows that tie could be on two pages, or on none
SELECT a.id, t.n FROM authors a JOIN (SELECT n, odd, row_number() OVER (PARTITION BY odd ORDER BY mixed / 20) AS rn FROM sixty) t
  ON t.odd = a.rank AND t.rn BETWEEN 4 AND 6;
