-- name: primary key
SELECT count(DISTINCT id) FROM authors;
-- becomes: distinct-aggregate
SELECT count(*) FROM authors;

-- name: nullable unique column
SELECT count(DISTINCT email) FROM authors;
-- becomes: distinct-aggregate
SELECT count(authors.email) FROM authors;

-- name: key completed by GROUP BY
SELECT book_id, sum(DISTINCT number) FROM editions GROUP BY book_id;
-- becomes: distinct-aggregate
SELECT editions.book_id, sum(editions.number) FROM editions GROUP BY editions.book_id;

-- name: key completed by a parameter
-- args: [2021]
SELECT count(DISTINCT id) FROM events WHERE year = $1;
-- becomes: distinct-aggregate
SELECT count(*) FROM events WHERE events.year = $1;

-- name: row of a composite key
SELECT count(DISTINCT (book_id, number)) FROM editions;
-- becomes: distinct-aggregate
SELECT count(*) FROM editions;

-- name: children of one parent
SELECT a.id, count(DISTINCT b.id) FROM authors a LEFT JOIN books b ON b.author_id = a.id GROUP BY a.id;
-- becomes: distinct-aggregate
SELECT a.id, count(b.id) FROM authors a LEFT JOIN books b ON b.author_id = a.id GROUP BY a.id;

-- name: FILTER
SELECT count(DISTINCT id) FILTER (WHERE born > 0) FROM authors;
-- becomes: distinct-aggregate, count-rows
SELECT count(*) FILTER (WHERE authors.born > 0) FROM authors;

-- name: to-many join
-- declines: a value may occur twice in a group
SELECT count(DISTINCT a.id), sum(b.pages) FROM authors a JOIN books b ON b.author_id = a.id;
-- becomes: foreign-key-join
SELECT count(DISTINCT b.author_id), sum(b.pages) FROM books b;

-- name: ROLLUP
-- declines: a value may occur twice in a group
SELECT book_id, count(DISTINCT number) FROM editions GROUP BY ROLLUP (book_id);

-- name: array_agg sorts by DISTINCT
-- declines: DISTINCT also sorts the values, and the aggregate may show their order
SELECT array_agg(DISTINCT id) FROM authors;

-- name: ORDER BY inside
-- declines: DISTINCT also sorts the values, and the aggregate may show their order
SELECT count(DISTINCT id ORDER BY id) FROM authors;

-- name: key of the nullable side
SELECT count(DISTINCT b.id) FROM authors a LEFT JOIN books b ON b.author_id = a.id;
-- becomes: distinct-aggregate
SELECT count(b.id) FROM authors a LEFT JOIN books b ON b.author_id = a.id;
