-- name: read once
WITH old AS (SELECT id, name FROM authors WHERE born < 1960) SELECT name FROM old;
-- becomes: inline-cte, merge-subquery
SELECT authors.name FROM authors WHERE authors.born < 1960;

-- name: column list
WITH c (k, label) AS (SELECT id, name FROM authors) SELECT label FROM c WHERE k > 2;
-- becomes: inline-cte, merge-subquery
SELECT authors.name AS label FROM authors WHERE authors.id > 2;

-- name: chain
WITH x AS (SELECT * FROM books), y AS (SELECT * FROM x WHERE pages > 100) SELECT title FROM y;
-- becomes: inline-cte, merge-subquery
SELECT books.title FROM books WHERE books.pages > 100;

-- name: hides its own table
WITH books AS (SELECT * FROM books WHERE pages > 100) SELECT title FROM books;
-- becomes: inline-cte, merge-subquery
SELECT books.title FROM books WHERE books.pages > 100;

-- name: read in a subquery
WITH c AS NOT MATERIALIZED (SELECT editor_id FROM books) SELECT name FROM authors WHERE id IN (SELECT editor_id FROM c);
-- becomes: inline-cte, merge-subquery
SELECT authors.name FROM authors WHERE authors.id IN (SELECT books.editor_id FROM books);

-- name: VALUES
WITH c (k) AS (VALUES (1), (2)) SELECT a.name FROM c JOIN authors a ON a.id = c.k;
-- becomes: inline-cte
SELECT a.name FROM (VALUES (1), (2)) c(k) JOIN authors a ON a.id = c.k;

-- name: of a DELETE
WITH c AS (SELECT id FROM authors WHERE rank = 0) DELETE FROM notes WHERE author_id IN (SELECT id FROM c);
-- becomes: inline-cte, merge-subquery
DELETE FROM notes WHERE notes.author_id IN (SELECT authors.id FROM authors WHERE authors.rank = 0);

-- name: writes
-- declines: the CTE writes
WITH gone AS (DELETE FROM notes WHERE id < 3 RETURNING id) SELECT id FROM gone;

-- name: read twice
-- stays:
WITH c AS (SELECT id FROM authors) SELECT x.id FROM c x JOIN c y ON y.id = x.id + 1;

-- name: volatile
-- stays:
WITH c AS (SELECT tick() AS n) SELECT (SELECT n + a.id FROM c) FROM authors a;

-- name: volatile reader
-- stays:
WITH c AS (SELECT id FROM authors) SELECT id, tick() FROM c;

-- name: recursive
-- stays:
WITH RECURSIVE up (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up WHERE n < 3) SELECT n FROM up;

-- name: read in a recursive step
-- stays:
WITH RECURSIVE step AS (SELECT max(id) AS n FROM authors), up (n) AS (SELECT 1 UNION ALL SELECT up.n + step.n FROM up, step
  WHERE up.n < 9) SELECT n FROM up;

-- name: view with a volatile call, read for each row
-- declines: a view in the CTE may hide a volatile call, which would run more than once
WITH t AS (SELECT n FROM ticking) SELECT count(DISTINCT (SELECT max(t.n + a.id * 0) FROM t)) FROM authors a;

-- name: view with a volatile call, beside a table
-- declines: a view in the CTE may hide a volatile call, which would run more than once
WITH t AS (SELECT id FROM ticking) SELECT count(*) FROM authors a, t;
-- becomes: unused-columns
WITH t AS (SELECT FROM ticking) SELECT count(*) FROM authors a, t;

-- name: view that is read once
WITH t AS (SELECT id FROM long_books) SELECT count(*) FROM t;
-- becomes: inline-cte, merge-subquery, unobserved-sort, unused-columns
SELECT count(*) FROM books WHERE books.pages > 0;
