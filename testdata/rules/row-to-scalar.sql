-- name: cursor row
SELECT b.title FROM books b, (SELECT pages FROM books WHERE id = 13) c WHERE b.pages <= c.pages;
-- becomes: merge-subquery, row-to-scalar
SELECT b.title FROM books b WHERE b.pages <= (SELECT books_2.pages FROM books books_2 WHERE books_2.id = 13);
