-- name: two filters on a key
SELECT id, name FROM authors WHERE born > 1960 UNION SELECT id, name FROM authors a WHERE a.rank = 0;
-- becomes: union-to-or, redundant-distinct
SELECT authors.id, authors.name FROM authors WHERE authors.born > 1960 OR authors.rank = 0;

-- name: no key keeps DISTINCT
-- args: [1960]
-- ordered:
SELECT born FROM authors WHERE born < $1 UNION ALL SELECT born FROM authors WHERE rank = 0 UNION SELECT born FROM authors WHERE id = 2
  ORDER BY 1 DESC LIMIT 2;
-- becomes: union-to-or
SELECT DISTINCT authors.born FROM authors WHERE authors.born < $1 OR authors.rank = 0 OR authors.id = 2
  ORDER BY authors.born DESC LIMIT 2;

-- name: a join
SELECT b.id, a.name FROM books b JOIN authors a ON a.id = b.author_id WHERE b.id > 11
  UNION SELECT x.id, y.name FROM books x JOIN authors y ON y.id = x.author_id WHERE x.editor_id = 2;
-- becomes: union-to-or, redundant-distinct
SELECT b.id, a.name FROM books b JOIN authors a ON a.id = b.author_id WHERE b.id > 11 OR b.editor_id = 2;

-- name: branch can fail
-- declines: an expression that can fail would be computed for more rows
SELECT id FROM authors WHERE 100 / rank > 0 AND rank <> 0 UNION SELECT id FROM authors WHERE born > 1960;

-- name: UNION ALL
-- stays:
SELECT id FROM authors WHERE id < 3 UNION ALL SELECT id FROM authors WHERE id > 1;

-- name: EXCEPT
-- stays:
SELECT id FROM authors WHERE id < 3 EXCEPT SELECT id FROM authors WHERE id > 1;

-- name: other columns
-- stays:
SELECT author_id FROM books WHERE id > 0 UNION SELECT editor_id FROM books WHERE id > 1;

-- name: other tables
-- stays:
SELECT id FROM authors WHERE id > 0 UNION SELECT id FROM books WHERE id > 1;

-- name: paged branch
-- stays:
(SELECT id FROM authors WHERE id > 0 ORDER BY id LIMIT 1) UNION SELECT id FROM authors WHERE id > 2;

-- name: no columns
-- stays:
SELECT FROM authors WHERE id > 0 UNION SELECT FROM authors WHERE id > 2;

-- name: the branches guard a division above
-- declines: an expression that can fail would be computed for more rows
SELECT * FROM (SELECT id, rank FROM authors WHERE rank > 1 UNION SELECT id, rank FROM authors WHERE rank = 1
  UNION SELECT id, rank FROM authors WHERE rank = 7) u WHERE 100 / rank > 1;
-- becomes: union-to-or, redundant-distinct
SELECT u.* FROM (SELECT authors.id, authors.rank FROM authors WHERE authors.rank > 1 OR authors.rank = 1
  UNION SELECT authors_3.id, authors_3.rank FROM authors authors_3 WHERE authors_3.rank = 7) u WHERE 100 / u.rank > 1;

-- name: beneath an OR, an AND goes on after a NULL
-- declines: an expression that can fail would be computed for more rows
SELECT id FROM authors WHERE born = 1970 AND code::int > 0 UNION SELECT id FROM authors WHERE rank = 7;
