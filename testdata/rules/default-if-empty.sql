-- name: dummy table in a lateral subquery
SELECT a.name, t.title FROM authors a CROSS JOIN LATERAL (SELECT b.title FROM (SELECT NULL) d
  LEFT JOIN books b ON b.author_id = a.id) t;
-- becomes: default-if-empty, lateral-to-join
SELECT a.name, b.title FROM authors a LEFT JOIN books b ON b.author_id = a.id;
