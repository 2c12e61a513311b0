-- name: order reaches the client
-- ordered:
SELECT t.title FROM (SELECT id, title FROM books ORDER BY id DESC) t WHERE t.title <> 'Cats';
-- becomes: lift-order, merge-subquery
SELECT books.title FROM books WHERE books.title <> 'Cats' ORDER BY books.id DESC;

-- name: behind the outer keys
-- ordered:
SELECT t.id FROM (SELECT id, author_id FROM books ORDER BY id DESC) t ORDER BY t.author_id;
-- becomes: lift-order, merge-subquery
SELECT books.id FROM books ORDER BY books.author_id, books.id DESC;

-- name: to a LIMIT
-- ordered:
-- args: [2]
-- off: melt-layer
SELECT t.title FROM (SELECT title FROM books ORDER BY pages DESC NULLS LAST, id) t LIMIT $1;
-- becomes: lift-order, merge-subquery
SELECT books.title FROM books ORDER BY books.pages DESC NULLS LAST, books.id LIMIT $1;

-- name: order-sensitive aggregate
-- declines: an aggregate, window, DISTINCT or set takes the rows in that order
SELECT string_agg(t.title, ',') FROM (SELECT title FROM books ORDER BY id) t;

-- name: WITH TIES
-- declines: WITH TIES would compare the subquery's sort keys
SELECT t.id FROM (SELECT id, pages FROM books ORDER BY id) t ORDER BY t.pages FETCH FIRST 2 ROWS WITH TIES;

-- name: whole row
-- ordered:
-- declines: the subquery's row is read as a whole
SELECT row_to_json(t) FROM (SELECT title FROM books ORDER BY id) t;

-- name: output fails beyond the page
-- declines: an expression that can fail would be computed for more rows
SELECT 100 / t.pages FROM (SELECT pages FROM books ORDER BY id) t LIMIT 2;

-- name: output fails beyond the page of a reader
-- only:
-- declines: an expression that can fail would be computed for more rows
SELECT u.x FROM (SELECT 100 / t.pages AS x FROM (SELECT pages FROM books ORDER BY id) t) u LIMIT 2;

-- name: sort shields a division
-- declines: an expression that can fail would be computed for more rows
SELECT t.rank FROM (SELECT a.rank FROM authors a JOIN books b ON b.author_id = a.id ORDER BY b.id) t WHERE
  (SELECT 100 / t.rank) > 0;

-- name: paged subquery
-- stays:
-- only:
SELECT t.id FROM (SELECT id FROM books ORDER BY id LIMIT 2) t;

-- name: DISTINCT ON
-- stays:
-- only:
SELECT t.id FROM (SELECT DISTINCT ON (author_id) id FROM books ORDER BY author_id, id DESC) t;

-- name: sorted UNION
-- stays:
-- only:
SELECT t.id FROM (SELECT id FROM books UNION SELECT id FROM authors ORDER BY 1) t;

-- name: set in the sorted subquery
-- declines: the members of a set would become ties of the sort
-- ordered:
SELECT * FROM (SELECT name, generate_series(9, 1, -1) AS n FROM authors ORDER BY name, id) s;

-- name: costly output under a page
-- only:
-- declines: a costly output would be computed for more rows
SELECT (SELECT count(*) FROM reviews r WHERE r.book_id = t.id) FROM (SELECT id FROM books ORDER BY title, id) t LIMIT 2;

-- name: costly output under the page of a reader
-- only:
-- declines: a costly output would be computed for more rows
SELECT u.n FROM (SELECT (SELECT count(*) FROM reviews r WHERE r.book_id = t.id) AS n FROM (SELECT id FROM books ORDER BY title, id) t) u LIMIT 2;
