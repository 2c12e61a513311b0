-- name: primary key
SELECT id, max(born) FROM authors GROUP BY id;
-- becomes: redundant-group
SELECT authors.id, authors.born AS max FROM authors;
