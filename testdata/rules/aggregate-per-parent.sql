-- name: count for one parent
SELECT a.name, t.n FROM authors a LEFT JOIN (SELECT author_id, count(*) AS n FROM books
  GROUP BY author_id) t ON t.author_id = a.id WHERE a.email = 'ann@x';
-- becomes: aggregate-per-parent
SELECT a.name, t.n FROM authors a LEFT JOIN LATERAL (SELECT books.author_id, count(*) AS n FROM books
  WHERE books.author_id = a.id GROUP BY books.author_id) t ON t.author_id = a.id WHERE a.email = 'ann@x';

-- name: USING, with HAVING
-- args: [50]
SELECT p.city, t.n FROM profiles p JOIN (SELECT author_id, sum(pages) AS n FROM books GROUP BY author_id
  HAVING count(*) > 1) t USING (author_id) WHERE p.age > $1;
-- becomes: aggregate-per-parent
SELECT p.city, t.n FROM profiles p JOIN LATERAL (SELECT books.author_id, sum(books.pages) AS n FROM books
  WHERE books.author_id = p.author_id GROUP BY books.author_id HAVING count(*) > 1) t ON p.author_id = t.author_id WHERE p.age > $1;

-- name: before its parent, by comma
SELECT a.name, t.n FROM (SELECT editor_id, count(*) AS n FROM books GROUP BY editor_id) t, authors a WHERE a.id = t.editor_id
  AND a.rank > 0;
-- becomes: aggregate-per-parent
SELECT a.name, t.n FROM authors a, LATERAL (SELECT books.editor_id, count(*) AS n FROM books WHERE books.editor_id = a.id
  GROUP BY books.editor_id) t WHERE a.id = t.editor_id AND a.rank > 0;

-- name: composite key
SELECT e.year, t.n FROM editions e LEFT JOIN (SELECT book_id, number, sum(copies) AS n FROM prints
  GROUP BY book_id, number) t USING (book_id, number) WHERE e.year = 2001;
-- becomes: aggregate-per-parent
SELECT e.year, t.n FROM editions e LEFT JOIN LATERAL (SELECT prints.book_id, prints.number, sum(prints.copies) AS n
  FROM prints WHERE prints.book_id = e.book_id AND prints.number = e.number
  GROUP BY prints.book_id, prints.number) t ON e.book_id = t.book_id AND e.number = t.number WHERE e.year = 2001;

-- name: in a CTE
WITH t AS (SELECT author_id, count(*) AS n FROM events GROUP BY author_id) SELECT a.name, t.n
  FROM authors a JOIN t ON t.author_id = a.id WHERE a.handle = 'ann';
-- becomes: inline-cte, aggregate-per-parent
SELECT a.name, t.n FROM authors a JOIN LATERAL (SELECT events.author_id, count(*) AS n FROM events
  WHERE events.author_id = a.id GROUP BY events.author_id) t ON t.author_id = a.id WHERE a.handle = 'ann';

-- name: window
-- declines: a window or DISTINCT ON looks across the groups
SELECT a.name, t.n FROM authors a JOIN (SELECT author_id, sum(count(*)) OVER () AS n FROM books
  GROUP BY author_id) t ON t.author_id = a.id;

-- name: DISTINCT ON
-- declines: a window or DISTINCT ON looks across the groups
SELECT a.name FROM authors a JOIN (SELECT DISTINCT ON (min(title)) author_id FROM books GROUP BY author_id
  ORDER BY min(title), author_id) t ON t.author_id = a.id ORDER BY a.id;

-- name: set as a key
-- stays:
SELECT a.name, t.n FROM authors a JOIN (SELECT generate_series(1, author_id) AS k, count(*) AS n FROM books
  GROUP BY 1) t ON t.k = a.id ORDER BY a.id;

-- name: LIMIT
-- declines: the subquery's LIMIT counts the rows of all parents
SELECT a.name, t.n FROM authors a JOIN (SELECT author_id, count(*) AS n FROM books GROUP BY author_id
  ORDER BY 2 DESC LIMIT 1) t ON t.author_id = a.id ORDER BY a.id;
-- becomes: sort-after-key
SELECT a.name, t.n FROM authors a JOIN (SELECT books.author_id, count(*) AS n FROM books GROUP BY books.author_id
  ORDER BY count(*) DESC LIMIT 1) t ON t.author_id = a.id;

-- name: within a FULL JOIN
-- declines: the subquery cannot stand after its parent
SELECT a.name, t.n, p.age FROM (authors a JOIN (SELECT author_id, count(*) AS n FROM books
  GROUP BY author_id) t ON t.author_id = a.id) FULL JOIN profiles p ON p.author_id = a.id;

-- name: left side of an outer join
-- declines: the subquery cannot stand after its parent
SELECT a.name, t.n, p.age FROM (SELECT author_id, count(*) AS n FROM books GROUP BY author_id) t
  LEFT JOIN profiles p ON p.author_id = t.author_id JOIN authors a ON a.id = t.author_id;

-- name: volatile view
-- declines: a view or CTE would be read more often
SELECT a.name, t.n FROM authors a JOIN (SELECT b.author_id, sum((SELECT count(*) FROM fading WHERE b.id > 0)) AS n
  FROM books b GROUP BY b.author_id) t ON t.author_id = a.id ORDER BY a.id;

-- name: value fails
-- declines: an expression that can fail would be computed for more rows
SELECT a.name, t.n FROM authors a JOIN (SELECT editor_id, count(*) AS n FROM books WHERE pages < 0
  GROUP BY editor_id) t ON t.editor_id = 6 / a.rank;

-- name: key fails for rows that a join drops
-- declines: an expression that can fail would be computed for more rows
SELECT p.age, t.n FROM profiles p JOIN (SELECT 2 / a.rank AS k, count(*) AS n
  FROM authors a JOIN books b ON b.author_id = a.id GROUP BY 1) t ON t.k = p.author_id;

-- name: joined on the aggregate
-- stays:
SELECT a.name FROM authors a JOIN (SELECT count(*) AS n FROM books GROUP BY author_id) t ON t.n = a.id;

-- name: ROLLUP
-- stays:
SELECT a.name, t.n FROM authors a JOIN (SELECT author_id, count(*) AS n FROM books
  GROUP BY author_id, ROLLUP (pages)) t ON t.author_id = a.id;
