-- name: primary key
SELECT DISTINCT id, name FROM authors;
-- becomes: redundant-distinct
SELECT authors.id, authors.name FROM authors;
