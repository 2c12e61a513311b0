-- name: two filters
SELECT name FROM authors WHERE id IN (SELECT id FROM authors WHERE born > 1960 UNION SELECT id FROM authors WHERE rank = 0);
-- becomes: self-union-in
SELECT authors.name FROM authors WHERE authors.born > 1960 OR authors.rank = 0;
