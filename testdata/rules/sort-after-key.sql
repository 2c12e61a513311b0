-- name: after the primary key
-- ordered:
SELECT name FROM authors ORDER BY id, name;
-- becomes: sort-after-key
SELECT authors.name FROM authors ORDER BY authors.id;

-- name: composite key
-- ordered:
SELECT year FROM editions ORDER BY number DESC, book_id, year;
-- becomes: sort-after-key
SELECT editions.year FROM editions ORDER BY editions.number DESC, editions.book_id;

-- name: key completed by a parameter
-- ordered:
-- args: [1]
SELECT year FROM editions WHERE number = $1 ORDER BY book_id, year;
-- becomes: sort-after-key
SELECT editions.year FROM editions WHERE editions.number = $1 ORDER BY editions.book_id;

-- name: through a to-one join
-- ordered:
SELECT b.title, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id ORDER BY b.id, a.id;
-- becomes: sort-after-key
SELECT b.title, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id ORDER BY b.id;

-- name: after the GROUP BY
-- ordered:
SELECT editor_id, count(*) FROM books GROUP BY editor_id ORDER BY 1, 2;
-- becomes: sort-after-key
SELECT books.editor_id, count(*) FROM books GROUP BY books.editor_id ORDER BY books.editor_id;

-- name: NOT NULL by a filter
-- ordered:
SELECT name FROM authors WHERE email LIKE '%x' ORDER BY email, id;
-- becomes: sort-after-key
SELECT authors.name FROM authors WHERE authors.email LIKE '%x' ORDER BY authors.email;

-- name: at most one row
SELECT name FROM authors WHERE id = 2 ORDER BY born;
-- becomes: sort-after-key
SELECT authors.name FROM authors WHERE authors.id = 2;

-- name: sort shields a division
-- only:
-- declines: an expression that can fail would be computed for more rows
SELECT count(*) FROM (SELECT a.rank FROM authors a JOIN profiles p ON p.author_id = a.id AND p.age > 0 WHERE a.id = 4
  ORDER BY a.born) t WHERE (SELECT 100 / t.rank) > 0;

-- name: nullable unique column
-- ordered:
-- declines: rows tie on the NULLs of the unique column
-- advice: authors.email is not declared NOT NULL, so this sort key stays
SELECT id FROM authors ORDER BY email, id DESC;

-- name: to-many join
-- ordered:
-- stays:
SELECT b.id FROM authors a JOIN books b ON b.author_id = a.id ORDER BY a.id, b.id;
-- becomes: foreign-key-join
SELECT b.id FROM books b ORDER BY b.author_id, b.id;

-- name: lookup by key
-- stays:
SELECT name FROM authors WHERE id = 2 ORDER BY id;

-- name: DISTINCT ON
-- stays:
-- only:
SELECT DISTINCT ON (author_id) id FROM books ORDER BY author_id, id DESC;

-- name: total
-- stays:
SELECT 1 FROM books ORDER BY count(*);

-- name: WITH TIES
-- stays:
-- only:
SELECT name FROM authors WHERE id = 2 ORDER BY born FETCH FIRST 1 ROW WITH TIES;
