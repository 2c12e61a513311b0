-- name: under a LIMIT
SELECT max(t.pages) FROM (SELECT id, title, pages FROM books ORDER BY id LIMIT 3) t;
-- becomes: unused-columns
SELECT max(t.pages) FROM (SELECT books.pages FROM books ORDER BY books.id LIMIT 3) t;

-- name: shared CTE
WITH c AS (SELECT id, title, pages, isbn FROM books) SELECT x.title FROM c x JOIN c y ON y.id = x.id + 1;
-- becomes: unused-columns
WITH c AS (SELECT books.id, books.title FROM books) SELECT x.title FROM c x JOIN c y ON y.id = x.id + 1;

-- name: UNION ALL
SELECT t.id FROM (SELECT title, id FROM books UNION ALL SELECT name, id FROM authors) t;
-- becomes: unused-columns, melt-layer
SELECT books.id FROM books UNION ALL SELECT authors.id FROM authors;

-- name: sorted UNION ALL
SELECT t.id FROM (SELECT pages, title, id FROM books UNION ALL SELECT born, name, id FROM authors ORDER BY 2, 3 LIMIT 3) t;
-- becomes: unused-columns
SELECT t.id FROM (SELECT books.title, books.id FROM books UNION ALL SELECT authors.name, authors.id FROM authors
  ORDER BY 1, 2 LIMIT 3) t;

-- name: EXISTS
SELECT a.name FROM authors a WHERE EXISTS (SELECT b.id, upper(b.title) FROM books b WHERE b.author_id = a.id);
-- becomes: unused-columns
SELECT a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id);

-- name: unread aggregate
SELECT max(t.n) FROM (SELECT author_id, count(*) AS n, sum(pages) FROM books GROUP BY author_id) t;
-- becomes: unused-columns
SELECT max(t.n) FROM (SELECT count(*) AS n FROM books GROUP BY books.author_id) t;

-- name: last aggregate stays
-- only:
SELECT count(*) FROM (SELECT 1 AS one, min(pages), max(pages) FROM books) t;
-- becomes: unused-columns
SELECT count(*) FROM (SELECT min(books.pages) FROM books) t;

-- name: DISTINCT ON
SELECT count(*) FROM (SELECT DISTINCT ON (author_id) id, title FROM books) t;
-- becomes: unused-columns
SELECT count(*) FROM (SELECT DISTINCT ON (books.author_id) books.id FROM books) t;

-- name: UNION
-- declines: a set operation compares or sorts by its columns
SELECT t.author_id FROM (SELECT author_id, id FROM books UNION SELECT author_id, age FROM profiles) t;

-- name: DISTINCT
-- declines: DISTINCT compares every column
SELECT sum(t.author_id) FROM (SELECT DISTINCT author_id, title FROM books) t;

-- name: sets
-- declines: an unread output decides how many rows there are, or their order
SELECT t.id FROM (SELECT id, generate_series(1, rank) FROM authors) t;

-- name: whole row
-- stays:
SELECT json_agg(t) FROM (SELECT id, title FROM books ORDER BY id LIMIT 2) t;

-- name: EXISTS of a constant
-- stays:
SELECT a.name FROM authors a WHERE EXISTS (SELECT 1 FROM books b WHERE b.author_id = a.id);

-- name: VALUES branch
-- stays:
SELECT t.id FROM (SELECT id, title FROM books UNION ALL VALUES (1, 'x')) t;

-- name: the last window keeps a filter that can fail outside
-- declines: an expression that can fail would be computed for more rows
SELECT count(*) FROM (SELECT a.rank, row_number() OVER () FROM authors a JOIN books b ON b.author_id = a.id) t WHERE 100 / t.rank > 0;

-- name: a routine that keeps the plan from sorting before the join
-- declines: without a routine that you defined, a parallel plan could compute a key that can fail before its join
SELECT i.id FROM initials i JOIN (SELECT id, unmarked(id) AS unread FROM initials WHERE small = 0 LIMIT 9) t ON t.id = i.id ORDER BY i.letters::int;

-- name: the same routine under a key that cannot fail
SELECT i.id FROM initials i JOIN (SELECT id, unmarked(id) AS unread FROM initials WHERE small = 0 LIMIT 9) t ON t.id = i.id ORDER BY i.letters;
-- becomes: unused-columns
SELECT i.id FROM initials i JOIN (SELECT initials.id FROM initials WHERE initials.small = 0 LIMIT 9) t ON t.id = i.id
  ORDER BY i.letters;
