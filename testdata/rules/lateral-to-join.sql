-- name: left join with a marker
SELECT a.name, t.test, t.title FROM authors a LEFT JOIN LATERAL (SELECT 1 AS test, b.title FROM books b
  WHERE b.author_id = a.id) t ON true;
-- becomes: lateral-to-join
SELECT a.name, CASE WHEN b.title IS NOT NULL THEN 1 END AS test, b.title FROM authors a LEFT JOIN books b ON b.author_id = a.id;
