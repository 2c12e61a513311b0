-- name: order reaches the client
-- ordered:
SELECT t.title FROM (SELECT id, title FROM books ORDER BY id DESC) t WHERE t.title <> 'Cats';
-- becomes: lift-order, merge-subquery
SELECT books.title FROM books WHERE books.title <> 'Cats' ORDER BY books.id DESC;
