-- name: both sides of a join
SELECT x.n, y.n FROM (SELECT count(DISTINCT id) AS n FROM authors) x FULL JOIN (SELECT count(DISTINCT id) AS n
  FROM books) y ON x.n = y.n;
-- becomes: distinct-aggregate
SELECT x.n, y.n FROM (SELECT count(*) AS n FROM authors) x FULL JOIN (SELECT count(*) AS n FROM books) y ON x.n = y.n;

-- name: shared CTE
WITH c AS (SELECT * FROM (SELECT id FROM authors) t) SELECT x.id FROM c x JOIN c y ON y.id = x.id + 1;
-- becomes: merge-subquery
WITH c AS (SELECT authors.id FROM authors) SELECT x.id FROM c x JOIN c y ON y.id = x.id + 1;

-- name: set operations
SELECT * FROM (SELECT id FROM authors) t EXCEPT ALL (SELECT * FROM (SELECT author_id FROM books) t INTERSECT SELECT *
  FROM (SELECT author_id FROM profiles) t);
-- becomes: merge-subquery
SELECT authors.id FROM authors EXCEPT ALL (SELECT books.author_id FROM books INTERSECT SELECT profiles.author_id FROM profiles);

-- name: IN and EXISTS
SELECT name FROM authors a WHERE id IN (SELECT * FROM (SELECT author_id FROM books) t) AND EXISTS (SELECT * FROM (SELECT *
  FROM profiles) t WHERE t.author_id = a.id);
-- becomes: merge-subquery
SELECT a.name FROM authors a WHERE a.id IN (SELECT books.author_id FROM books) AND EXISTS (SELECT FROM profiles
  WHERE profiles.author_id = a.id);

-- name: ANY and ALL
SELECT name FROM authors WHERE id > ANY (SELECT * FROM (SELECT author_id FROM books) t) AND id <= ALL (SELECT * FROM
  (SELECT id FROM books) t);
-- becomes: merge-subquery
SELECT authors.name FROM authors WHERE authors.id > ANY (SELECT books.author_id FROM books) AND authors.id <= ALL
  (SELECT books_2.id FROM books books_2);

-- name: scalar and ARRAY
SELECT (SELECT max(id) FROM (SELECT id FROM books) t), ARRAY(SELECT id FROM (SELECT id FROM books) t ORDER BY id);
-- becomes: merge-subquery
SELECT (SELECT max(books.id) FROM books), ARRAY(SELECT books_2.id FROM books books_2 ORDER BY books_2.id);

-- name: ON, HAVING, ORDER BY and LIMIT
-- ordered:
SELECT a.name FROM authors a JOIN books b ON b.id > (SELECT count(DISTINCT id) FROM books) GROUP BY a.name
  HAVING count(*) > (SELECT count(DISTINCT id) FROM books) - 1 ORDER BY (SELECT count(DISTINCT id)
  FROM books), a.name LIMIT (SELECT count(DISTINCT id) FROM vaults);
-- becomes: distinct-aggregate, aggregate-once
WITH totals AS MATERIALIZED (SELECT count(*) FROM books) SELECT a.name FROM authors a JOIN books b ON b.id >
  (SELECT totals.count FROM totals) GROUP BY a.name HAVING count(*) > (SELECT totals_2.count FROM totals totals_2) - 1
  ORDER BY (SELECT totals_3.count FROM totals totals_3), a.name LIMIT (SELECT count(*) FROM vaults);

-- name: VALUES, CASE and a function in FROM
SELECT v.x, g FROM (VALUES (CASE WHEN true THEN (SELECT count(DISTINCT id) FROM books) END)) v (x), generate_series(4,
  (SELECT count(DISTINCT id) FROM authors)) g;
-- becomes: distinct-aggregate
SELECT v.x, g.g FROM (VALUES (CASE WHEN true THEN (SELECT count(*) FROM books) END)) v(x), generate_series(4,
  (SELECT count(*) FROM authors)) g(g);

-- name: window and FILTER
SELECT count(*) FILTER (WHERE id > (SELECT count(DISTINCT id) FROM vaults)) OVER (PARTITION BY (SELECT count(DISTINCT id)
  FROM books)) FROM authors;
-- becomes: distinct-aggregate
SELECT count(*) FILTER (WHERE authors.id > (SELECT count(*) FROM vaults)) OVER (PARTITION BY (SELECT count(*) FROM books))
  FROM authors;

-- name: INSERT
INSERT INTO notes (id, body) SELECT t.id + 100, t.name FROM (SELECT DISTINCT id, name FROM authors) t RETURNING *;
-- becomes: redundant-distinct, merge-subquery
INSERT INTO notes (id, body) SELECT authors.id + 100, authors.name FROM authors RETURNING notes.*;

-- name: INSERT of VALUES
-- args: [20]
INSERT INTO notes VALUES ($1, (SELECT count(DISTINCT id) FROM authors), DEFAULT);
-- becomes: distinct-aggregate
INSERT INTO notes VALUES ($1, (SELECT count(*) FROM authors), DEFAULT);

-- name: INSERT of an untyped literal
INSERT INTO notes (id, body) SELECT t.id + 100, t.x FROM (SELECT id, '7' AS x FROM authors) t;
-- becomes: merge-subquery
INSERT INTO notes (id, body) SELECT authors.id + 100, '7'::text AS x FROM authors;

-- name: ON CONFLICT
INSERT INTO notes SELECT id, rank, name FROM (SELECT *
  FROM authors) t ON CONFLICT (id) DO UPDATE SET body = excluded.body || notes.body WHERE notes.author_id IN
  (SELECT DISTINCT author_id FROM books) RETURNING id, body;
-- becomes: merge-subquery, redundant-distinct
INSERT INTO notes SELECT authors.id, authors.rank, authors.name
  FROM authors ON CONFLICT (id) DO UPDATE SET body = excluded.body || notes.body WHERE notes.author_id IN
  (SELECT books.author_id FROM books) RETURNING notes.id, notes.body;

-- name: UPDATE
UPDATE notes n SET body = (SELECT t.name FROM (SELECT * FROM authors) t WHERE t.id = n.author_id) WHERE n.id IN (SELECT id
  FROM authors ORDER BY name) RETURNING n.*;
-- becomes: merge-subquery, unobserved-sort
UPDATE notes n SET body = (SELECT authors.name FROM authors WHERE authors.id = n.author_id) WHERE n.id IN
  (SELECT authors_2.id FROM authors authors_2) RETURNING n.*;

-- name: UPDATE FROM
UPDATE notes SET body = t.name FROM (SELECT DISTINCT id, name FROM authors) t WHERE t.id = notes.author_id RETURNING *;
-- becomes: redundant-distinct
UPDATE notes SET body = t.name FROM (SELECT authors.id, authors.name FROM authors) t
  WHERE t.id = notes.author_id RETURNING notes.*, t.*;

-- name: DELETE USING
-- args: [0]
DELETE FROM notes USING (SELECT * FROM (SELECT id FROM authors WHERE rank > $1) x) t
  WHERE t.id = notes.author_id RETURNING notes.id, (SELECT count(DISTINCT id) FROM books);
-- becomes: merge-subquery, distinct-aggregate
DELETE FROM notes USING (SELECT authors.id FROM authors WHERE authors.rank > $1) t
  WHERE t.id = notes.author_id RETURNING notes.id, (SELECT count(*) FROM books);

-- name: write in a CTE
WITH gone AS (DELETE FROM notes WHERE author_id IN (SELECT DISTINCT author_id FROM books) RETURNING id) SELECT id FROM gone;
-- becomes: redundant-distinct
WITH gone AS (DELETE FROM notes WHERE notes.author_id IN (SELECT books.author_id
  FROM books) RETURNING notes.id) SELECT gone.id FROM gone;

-- name: nothing merges into the target
-- stays:
UPDATE notes SET body = 'x' WHERE id IN (SELECT id FROM notes WHERE author_id > 1);

-- name: nothing merges into UPDATE FROM
-- stays:
UPDATE notes SET body = t.name FROM (SELECT id, name FROM authors) t WHERE t.id = notes.author_id;
