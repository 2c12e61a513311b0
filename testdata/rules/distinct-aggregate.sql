-- name: primary key
SELECT count(DISTINCT id) FROM authors;
-- becomes: distinct-aggregate
SELECT count(*) FROM authors;
