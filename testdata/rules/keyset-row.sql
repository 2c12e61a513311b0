-- name: two columns
SELECT title FROM books WHERE pages > 100 OR (pages = 100 AND id > 11);
-- becomes: keyset-row
SELECT books.title FROM books WHERE (books.pages, books.id) > (100, 11);
