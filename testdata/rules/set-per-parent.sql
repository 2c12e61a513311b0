-- name: UNION
SELECT a.name, t.what FROM authors a JOIN (SELECT author_id, title AS what FROM books UNION SELECT author_id, kind FROM events) t
  ON t.author_id = a.id WHERE a.born = 1950;
-- becomes: set-per-parent
SELECT a.name, t.what FROM authors a JOIN LATERAL (SELECT books.author_id, books.title AS what FROM books
  WHERE books.author_id = a.id UNION SELECT events.author_id, events.kind FROM events
  WHERE events.author_id = a.id) t ON t.author_id = a.id WHERE a.born = 1950;

-- name: DISTINCT, in a LEFT JOIN
SELECT a.name, t.pages FROM authors a LEFT JOIN (SELECT DISTINCT author_id, pages FROM books) t ON t.author_id = a.id WHERE a.born = 1950;
-- becomes: set-per-parent
SELECT a.name, t.pages FROM authors a LEFT JOIN LATERAL (SELECT DISTINCT books.author_id, books.pages FROM books
  WHERE books.author_id = a.id) t ON t.author_id = a.id WHERE a.born = 1950;

-- name: grouped arms, before their parent
SELECT a.name, t.n FROM (SELECT author_id, count(*) AS n FROM books GROUP BY author_id UNION ALL SELECT author_id, count(*) FROM events GROUP BY author_id) t,
  authors a WHERE a.id = t.author_id AND a.rank > 0;
-- becomes: set-per-parent
SELECT a.name, t.n FROM authors a, LATERAL (SELECT books.author_id, count(*) AS n FROM books WHERE books.author_id = a.id
  GROUP BY books.author_id UNION ALL SELECT events.author_id, count(*) FROM events WHERE events.author_id = a.id
  GROUP BY events.author_id) t WHERE a.id = t.author_id AND a.rank > 0;

-- name: IN over the groups that pass a HAVING
-- args: [1]
SELECT a.name FROM authors a WHERE a.rank > 0 AND a.id IN (SELECT author_id FROM books GROUP BY author_id HAVING count(*) > $1);
-- becomes: set-per-parent
SELECT a.name FROM authors a WHERE a.rank > 0 AND a.id IN (SELECT books.author_id FROM books WHERE books.author_id = a.id
  GROUP BY books.author_id HAVING count(*) > $1);

-- name: NOT IN must still meet the NULL
-- stays:
-- empty:
SELECT a.name FROM authors a WHERE a.rank >= 0 AND a.id NOT IN (SELECT editor_id FROM books GROUP BY editor_id HAVING count(*) > 1);

-- name: compared with an aggregate
-- stays:
SELECT b.title FROM books b WHERE b.pages > 0 AND b.id IN (SELECT max(id) - 1 FROM books GROUP BY author_id);

-- name: an arm with a LIMIT
-- stays:
SELECT a.name FROM authors a JOIN ((SELECT author_id FROM books ORDER BY id LIMIT 1) UNION SELECT author_id FROM profiles) t
  ON t.author_id = a.id WHERE a.rank > 0 ORDER BY a.id;

-- name: every parent
-- stays:
SELECT a.name, t.pages FROM authors a JOIN (SELECT DISTINCT author_id, pages FROM books) t ON t.author_id = a.id;

-- name: a view
-- declines: a view or CTE would be read more often
SELECT a.name FROM authors a WHERE a.rank > 0 AND a.id IN (SELECT author_id FROM fading GROUP BY author_id HAVING count(*) > 0);
