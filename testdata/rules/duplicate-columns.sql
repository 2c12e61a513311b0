-- name: one column under two names
SELECT max(t.x), min(t.y) FROM (SELECT pages AS x, pages AS y FROM books ORDER BY id LIMIT 3) t;
-- becomes: duplicate-columns
SELECT max(t.x), min(t.x) FROM (SELECT books.pages AS x FROM books ORDER BY books.id LIMIT 3) t;
