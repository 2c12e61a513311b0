-- name: primary key tested
SELECT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.id IS NULL;
-- becomes: anti-join-column
SELECT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.author_id IS NULL;

-- name: composite join
SELECT e.year FROM editions e LEFT JOIN prints p USING (book_id, number) WHERE p.id IS NULL;
-- becomes: anti-join-column
SELECT e.year FROM editions e LEFT JOIN prints p ON e.book_id = p.book_id AND e.number = p.number WHERE p.book_id IS NULL;

-- name: nullable column
-- declines: the column may be NULL in a row that the join finds
SELECT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.pages IS NULL;

-- name: composite value of NULLs
-- stays:
SELECT a.name FROM authors a LEFT JOIN oddities o ON o.id = a.id WHERE o.pair IS NULL;

-- name: join column already
-- stays:
SELECT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.author_id IS NULL;

-- name: no equality
-- stays:
SELECT a.name FROM authors a LEFT JOIN books b ON b.author_id > a.id WHERE b.id IS NULL;

-- name: inner join
-- stays:
SELECT a.name FROM authors a JOIN books b ON b.author_id = a.id WHERE b.id IS NULL;

-- name: subquery
-- stays:
-- only:
SELECT a.name FROM authors a LEFT JOIN (SELECT * FROM books) b ON b.author_id = a.id WHERE b.id IS NULL;
