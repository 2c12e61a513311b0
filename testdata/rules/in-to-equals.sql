-- name: unique column
SELECT title FROM books WHERE author_id IN (SELECT id FROM authors WHERE email = 'bob@x');
-- becomes: in-to-equals
SELECT books.title FROM books WHERE books.author_id = (SELECT authors.id FROM authors WHERE authors.email = 'bob@x');

-- name: under OR, by parameters
-- args: ["bob", "eve"]
-- off: or-to-in
SELECT title FROM books WHERE author_id IN (SELECT id FROM authors WHERE handle = $1) OR editor_id = ANY (SELECT id
  FROM authors WHERE $2 = handle);
-- becomes: plain-spelling, in-to-equals
SELECT books.title FROM books WHERE books.author_id = (SELECT authors.id FROM authors
  WHERE authors.handle = $1) OR books.editor_id = (SELECT authors_2.id FROM authors authors_2 WHERE authors_2.handle = $2);

-- name: composite key
SELECT name FROM authors WHERE id IN (SELECT author_id FROM events WHERE id = 1 AND year = 2021);
-- becomes: in-to-equals
SELECT authors.name FROM authors WHERE authors.id = (SELECT events.author_id FROM events WHERE events.id = 1
  AND events.year = 2021);

-- name: total
SELECT title FROM books WHERE pages IN (SELECT max(pages) FROM books);
-- becomes: in-to-equals
SELECT books.title FROM books WHERE books.pages = (SELECT max(books_2.pages) FROM books books_2);

-- name: LIMIT 1
SELECT name FROM authors WHERE id IN (SELECT author_id FROM books ORDER BY id DESC LIMIT 1);
-- becomes: in-to-equals
SELECT authors.name FROM authors WHERE authors.id = (SELECT books.author_id FROM books ORDER BY books.id DESC LIMIT 1);

-- name: no row
-- empty:
SELECT title FROM books WHERE author_id IN (SELECT id FROM authors WHERE email = 'none');
-- becomes: in-to-equals
SELECT books.title FROM books WHERE books.author_id = (SELECT authors.id FROM authors WHERE authors.email = 'none');

-- name: as an output
-- declines: with no row, IN is false where = is unknown, and here that counts
SELECT author_id IN (SELECT id FROM authors WHERE email = 'none') FROM books;

-- name: value fails
-- declines: an expression that can fail would be computed for more rows
SELECT title FROM books WHERE 100 / pages IN (SELECT n FROM nothing WHERE id = 1);

-- name: many rows
-- stays:
SELECT title FROM books WHERE author_id IN (SELECT id FROM authors WHERE name = 'Ann');

-- name: two columns
-- stays:
SELECT id FROM prints WHERE (book_id, number) IN (SELECT book_id, number FROM editions WHERE book_id = 10 AND number = 1);

-- name: correlated
-- stays:
SELECT title FROM books b WHERE b.editor_id IN (SELECT a.rank FROM authors a WHERE a.id = b.author_id);
-- becomes: in-to-exists
SELECT b.title FROM books b WHERE EXISTS (SELECT FROM authors a WHERE a.id = b.author_id AND b.editor_id = a.rank);

-- name: an output that can fail stays behind the filters of its subquery
-- empty:
SELECT b.title FROM books b WHERE b.id = 10 AND b.author_id IN (SELECT 100 / a.rank FROM authors a WHERE a.id = 4
  AND a.id IN (SELECT n FROM nothing));
-- becomes: in-to-equals
SELECT b.title FROM books b WHERE b.id = 10 AND b.author_id = (SELECT 100 / a.rank FROM authors a WHERE a.id = 4
  AND a.id IN (SELECT nothing.n FROM nothing));

-- name: one-column row
-- stays:
SELECT title FROM books WHERE ROW(author_id) IN (SELECT id FROM authors WHERE email = 'bob@x');
