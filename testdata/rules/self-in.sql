-- name: filter on the same table
SELECT a.name FROM authors a WHERE a.id IN (SELECT s.id FROM authors s WHERE s.born > 1960);
-- becomes: self-in
SELECT a.name FROM authors a WHERE a.born > 1960;
