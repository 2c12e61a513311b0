-- name: a key
-- args: [1]
SELECT count(b.id) AS n FROM books b WHERE b.author_id = $1;
-- becomes: count-rows
SELECT count(*) AS n FROM books b WHERE b.author_id = $1;

-- name: a join can go
SELECT count(a.name), count(b.pages) FROM books b JOIN authors a ON a.id = b.author_id;
-- becomes: count-rows, foreign-key-join
SELECT count(*), count(b.pages) FROM books b;

-- name: NOT NULL by a filter, with FILTER and in a window
SELECT DISTINCT count(pages) FILTER (WHERE id > 10) OVER (PARTITION BY author_id) FROM books WHERE pages > 0 ORDER BY 1;
-- becomes: count-rows
SELECT DISTINCT count(*) FILTER (WHERE books.id > 10) OVER (PARTITION BY books.author_id) FROM books WHERE books.pages > 0
  ORDER BY count(*) FILTER (WHERE books.id > 10) OVER (PARTITION BY books.author_id);

-- name: NULLs
-- declines: the column may be NULL, and then its row does not count
SELECT count(pages) FROM books;

-- name: an outer join
-- stays:
SELECT count(b.id) FROM authors a LEFT JOIN books b ON b.author_id = a.id;

-- name: DISTINCT
-- stays:
SELECT count(DISTINCT author_id) FROM books;

-- name: the argument keeps the count from going to the query that its FILTER reads
-- stays:
SELECT (SELECT count(b.id) FILTER (WHERE a.born > 1960) FROM books b WHERE b.id = 10) FROM authors a;
