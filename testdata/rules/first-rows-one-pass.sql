-- name: LATERAL
-- args: [2]
SELECT a.id, t.* FROM authors a LEFT JOIN LATERAL (SELECT b.title FROM books b WHERE b.editor_id = a.id AND a.rank > 0 ORDER BY b.id DESC LIMIT $1) t ON true
  ORDER BY a.id, t.title;
-- becomes: first-rows-one-pass
SELECT a.id, t.title FROM authors a LEFT JOIN
  (SELECT b.title, b.editor_id, pg_catalog.row_number() OVER (PARTITION BY b.editor_id ORDER BY b.id DESC)
  FROM books b) t ON t.editor_id = a.id AND t.row_number <= $1 AND a.rank > 0 ORDER BY a.id, t.title;

-- name: WITH TIES
SELECT a.id, t.id FROM authors a, LATERAL (SELECT id FROM books WHERE author_id = a.id ORDER BY pages FETCH FIRST 1 ROW WITH TIES) t ORDER BY 1, 2;
-- becomes: first-rows-one-pass, foreign-key-join
SELECT t.author_id AS id, t.id FROM (SELECT books.id, books.author_id, pg_catalog.rank() OVER (PARTITION BY books.author_id
  ORDER BY books.pages) FROM books) t WHERE t.rank <= 1 ORDER BY t.author_id, t.id;

-- name: a scalar that is sorted by too
SELECT a.id, (SELECT b.title FROM books b WHERE b.author_id = a.id ORDER BY b.id DESC LIMIT 1) AS latest FROM authors a ORDER BY latest, a.id;
-- becomes: first-rows-one-pass, first-per-group, unused-columns
SELECT a.id, firsts.title AS latest FROM authors a LEFT JOIN (SELECT DISTINCT ON (b.author_id) b.title, b.author_id
  FROM books b ORDER BY b.author_id, b.id DESC) firsts ON firsts.author_id = a.id ORDER BY firsts.title, a.id;

-- name: a whole row
-- declines: a row is read as a whole
SELECT a.id, to_json(t) FROM authors a, LATERAL (SELECT title FROM books WHERE author_id = a.id ORDER BY id LIMIT 1) t;

-- name: keys that a float cannot tell apart
-- declines: the comparison may take the keys of several groups for equal
SELECT g.id, (SELECT x.id FROM giants x WHERE x.id + 0 = g.rough ORDER BY x.id LIMIT 1) FROM giants g;

-- name: a volatile view
-- declines: a view in the subquery may hide a volatile call, which would run less often
SELECT a.id, (SELECT t.n FROM ticking t WHERE t.author_id = a.id ORDER BY t.id LIMIT 1) FROM authors a ORDER BY a.id;

-- name: a subquery's order breaks the ties
-- only:
-- declines: the order of a subquery may break the ties of the numbering
SELECT a.id, (SELECT s.n FROM (SELECT * FROM sixty ORDER BY odd, mixed DESC, n) s JOIN books b ON b.id = 10 + s.odd WHERE b.author_id = a.id ORDER BY s.odd LIMIT 1) FROM authors a;

-- name: an index serves it
-- stays:
SELECT s.id, (SELECT r.level FROM readings r WHERE r.sensor_id = s.id ORDER BY r.serial DESC LIMIT 1) FROM sensors s;

-- name: the order reads the parent
-- stays:
SELECT a.id, (SELECT b.id FROM books b WHERE b.author_id = a.id ORDER BY b.id = a.id + 10, b.id LIMIT 1) FROM authors a;

-- name: a scalar subquery with ties, which is not reached where they are
-- stays:
SELECT a.id, CASE WHEN a.id > 1 THEN (SELECT b.id FROM books b WHERE b.author_id = a.id ORDER BY b.pages FETCH FIRST 1 ROW WITH TIES) END FROM authors a;

-- name: a key that fails for a parent, and no row to compare it with
-- declines: a value of the outer row can fail, and a join would compute it for every row
SELECT a.id, (SELECT b.id FROM books b WHERE b.title = 'None' AND b.pages = a.code::int ORDER BY b.id LIMIT 1) FROM authors a;
