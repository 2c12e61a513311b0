-- name: after the primary key
-- ordered:
SELECT name FROM authors ORDER BY id, name;
-- becomes: sort-after-key
SELECT authors.name FROM authors ORDER BY authors.id;
