-- name: a row
-- ordered:
SELECT id FROM books ORDER BY (pages, id) LIMIT 4;
-- becomes: order-by-fields
SELECT books.id FROM books ORDER BY books.pages, books.id LIMIT 4;

-- name: descending, with NULLs
-- ordered:
SELECT id FROM books ORDER BY ROW(editor_id, pages) DESC NULLS LAST, id;
-- becomes: order-by-fields
SELECT books.id FROM books ORDER BY books.editor_id DESC, books.pages DESC, books.id;

-- name: groups
-- ordered:
SELECT author_id, count(*) FROM books GROUP BY author_id ORDER BY (count(*), author_id);
-- becomes: order-by-fields
SELECT books.author_id, count(*) FROM books GROUP BY books.author_id ORDER BY count(*), books.author_id;

-- name: DISTINCT
-- declines: DISTINCT compares the row as a whole
SELECT DISTINCT (author_id, editor_id) FROM books ORDER BY (author_id, editor_id);

-- name: a field without an order
-- declines: a field is not known to have an order of its own
SELECT id FROM authors ORDER BY (rank * 10 + id, bio);
