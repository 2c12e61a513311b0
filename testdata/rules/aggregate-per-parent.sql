-- name: count for one parent
SELECT a.name, t.n FROM authors a LEFT JOIN (SELECT author_id, count(*) AS n FROM books
  GROUP BY author_id) t ON t.author_id = a.id WHERE a.email = 'ann@x';
-- becomes: aggregate-per-parent
SELECT a.name, t.n FROM authors a LEFT JOIN LATERAL (SELECT books.author_id, count(*) AS n FROM books
  WHERE books.author_id = a.id GROUP BY books.author_id) t ON t.author_id = a.id WHERE a.email = 'ann@x';
