-- name: unique column
SELECT title FROM books WHERE author_id IN (SELECT id FROM authors WHERE email = 'bob@x');
-- becomes: in-to-equals
SELECT books.title FROM books WHERE books.author_id = (SELECT authors.id FROM authors WHERE authors.email = 'bob@x');
