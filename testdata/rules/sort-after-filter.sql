-- name: filter and key
-- ordered:
-- args: [1, 2]
SELECT * FROM books WHERE author_id = $1 ORDER BY id DESC LIMIT $2;
-- becomes: sort-after-filter
SELECT found.* FROM (SELECT books.* FROM books WHERE books.author_id = $1 OFFSET 0) found ORDER BY found.id DESC LIMIT $2;

-- name: filter on a joined table
-- ordered:
SELECT b.title FROM books b JOIN authors a ON a.id = b.author_id WHERE a.name = 'Ann' ORDER BY b.id LIMIT 2 OFFSET 1;
-- becomes: sort-after-filter
SELECT found.title FROM (SELECT b.title, b.id FROM books b JOIN authors a ON a.id = b.author_id
  WHERE a.name = 'Ann' OFFSET 0) found ORDER BY found.id LIMIT 2 OFFSET 1;

-- name: the first row needs no key
SELECT book_id FROM editions WHERE year > 2001 ORDER BY book_id LIMIT 1;
-- becomes: sort-after-filter
SELECT found.book_id FROM (SELECT editions.book_id FROM editions WHERE editions.year > 2001 OFFSET 0) found
  ORDER BY found.book_id LIMIT 1;

-- name: an output that fails for other rows
-- ordered:
SELECT 6 / rank FROM authors WHERE rank > 0 ORDER BY id LIMIT 2;
-- becomes: sort-after-filter
SELECT 6 / found.rank FROM (SELECT authors.rank, authors.id FROM authors WHERE authors.rank > 0 OFFSET 0) found
  ORDER BY found.id LIMIT 2;

-- name: ties
-- declines: rows that tie could be on two pages, or on none
-- advice: end the ORDER BY with a unique column
SELECT n FROM queue WHERE n <> 7 ORDER BY odd LIMIT 5 OFFSET 5;

-- name: no index to walk
-- stays:
SELECT id FROM books WHERE author_id = 1 ORDER BY title, id LIMIT 2;

-- name: whole row of a subquery
-- declines: a row is read as a whole
-- only:
SELECT row_to_json(t) FROM authors a JOIN (SELECT author_id FROM profiles) t ON t.author_id = a.id WHERE a.rank > 0 ORDER BY a.id LIMIT 2;

-- name: filtered by the sort key alone
-- stays:
SELECT id FROM books WHERE id > 11 ORDER BY id LIMIT 2;

-- name: no LIMIT
-- stays:
SELECT id FROM books WHERE author_id = 1 ORDER BY id;
