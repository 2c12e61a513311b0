-- name: filter becomes HAVING
SELECT t.author_id FROM (SELECT author_id, count(*) AS n FROM books GROUP BY author_id) t WHERE t.n > 1;
-- becomes: melt-layer
SELECT books.author_id FROM books GROUP BY books.author_id HAVING count(*) > 1;
