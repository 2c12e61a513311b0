-- name: under count
SELECT count(*) FROM (SELECT * FROM books ORDER BY title) t;
-- becomes: unobserved-sort, unused-columns, merge-subquery
SELECT count(*) FROM books;

-- name: under count(1)
SELECT count(1) FROM (SELECT id FROM books ORDER BY title) t WHERE t.id > 10;
-- becomes: unobserved-sort, merge-subquery
SELECT count(1) FROM books WHERE books.id > 10;

-- name: under IN
SELECT name FROM authors WHERE id IN (SELECT editor_id FROM books ORDER BY title);
-- becomes: unobserved-sort
SELECT authors.name FROM authors WHERE authors.id IN (SELECT books.editor_id FROM books);

-- name: under EXISTS
SELECT name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id ORDER BY title LIMIT 1);
-- becomes: unobserved-sort
SELECT a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id LIMIT 1);

-- name: under a sort by a key
-- ordered:
SELECT t.title FROM (SELECT * FROM books ORDER BY title) t ORDER BY t.id;
-- becomes: unobserved-sort, unused-columns, merge-subquery
SELECT books.title FROM books ORDER BY books.id;

-- name: count of a page
-- args: [4]
SELECT count(*) FROM (SELECT * FROM books ORDER BY title LIMIT $1) t;
-- becomes: unobserved-sort, unused-columns
SELECT count(*) FROM (SELECT FROM books LIMIT $1) t;

-- name: under an exact sum
SELECT sum(t.price) FROM (SELECT price FROM books ORDER BY id) t;
-- becomes: unobserved-sort, merge-subquery
SELECT sum(books.price) FROM books;

-- name: LIMIT
-- declines: the order decides which rows LIMIT or DISTINCT ON keeps
SELECT name FROM authors WHERE id IN (SELECT author_id FROM books ORDER BY id DESC LIMIT 1);
-- becomes: in-to-equals
SELECT authors.name FROM authors WHERE authors.id = (SELECT books.author_id FROM books ORDER BY books.id DESC LIMIT 1);

-- name: DISTINCT ON
-- declines: the order decides which rows LIMIT or DISTINCT ON keeps
SELECT sum(t.id) FROM (SELECT DISTINCT ON (author_id) id FROM books ORDER BY author_id, id) t;

-- name: count of a page WITH TIES
-- declines: the order decides which rows LIMIT or DISTINCT ON keeps
SELECT count(*) FROM (SELECT id FROM books ORDER BY pages FETCH FIRST 2 ROWS WITH TIES) t;
-- becomes: unused-columns
SELECT count(*) FROM (SELECT FROM books ORDER BY books.pages FETCH FIRST 2 ROWS WITH TIES) t;

-- name: array_agg
-- declines: the order reaches the client, a LIMIT, a window or an aggregate
SELECT array_agg(t.id) FROM (SELECT id FROM books ORDER BY id) t;

-- name: sum of floats
-- declines: the order reaches the client, a LIMIT, a window or an aggregate
SELECT sum(t.weight) FROM (SELECT weight FROM books ORDER BY abs(weight) DESC) t;

-- name: window
-- declines: the order reaches the client, a LIMIT, a window or an aggregate
SELECT t.id, row_number() OVER () FROM (SELECT id FROM books ORDER BY id) t;

-- name: set as a sort key
-- declines: a sort key decides how many rows there are
SELECT count(*) FROM (SELECT id FROM authors ORDER BY generate_series(1, 3)) t;
-- becomes: unused-columns
SELECT count(*) FROM (SELECT FROM authors ORDER BY generate_series(1, 3)) t;

-- name: aggregate as a sort key
-- declines: a sort key decides how many rows there are
SELECT count(*) FROM (SELECT 1 FROM authors ORDER BY count(*)) t;

-- name: sort shields a division
-- declines: an expression that can fail would be computed for more rows
SELECT count(*) FROM (SELECT a.rank FROM authors a JOIN books b ON b.author_id = a.id ORDER BY b.id) t WHERE
  (SELECT 100 / t.rank) > 0;

-- name: ARRAY
-- stays:
SELECT ARRAY(SELECT id FROM books ORDER BY id);
