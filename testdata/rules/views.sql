-- name: a join that is not read
SELECT c.title, r.stars FROM credited c JOIN reviews r ON r.book_id = c.id;
-- becomes: merge-subquery, foreign-key-join
SELECT b.title, r.stars FROM books b JOIN reviews r ON r.book_id = b.id;

-- name: views within views, and column aliases
-- args: ["Ann"]
SELECT a.id, (SELECT max(age) FROM profiles), p.books FROM authors a JOIN prolific p (author, books) ON p.author = a.id WHERE a.name = $1;
-- becomes: merge-subquery, aggregate-per-parent
SELECT a.id, (SELECT max(profiles.age) FROM profiles), book_counts.n AS books FROM authors a JOIN LATERAL
  (SELECT books.author_id, count(*) AS n FROM books WHERE books.pages > 50 AND books.author_id = a.id
  GROUP BY books.author_id) book_counts ON book_counts.author_id = a.id WHERE book_counts.n > 1 AND a.name = $1;

-- name: read twice
SELECT x.title, y.title FROM credited x JOIN credited y ON y.id = x.id + 1;
-- becomes: merge-subquery, foreign-key-join
SELECT b.title, b_2.title FROM books b JOIN books b_2 ON b_2.id = b.id + 1;

-- name: expanding alone gains nothing
-- stays:
SELECT title, name FROM credited ORDER BY id;

-- name: security barrier
-- stays:
SELECT id FROM fenced ORDER BY id;

-- name: row security binds the reader and not the owner
-- stays:
SELECT id FROM all_vaults ORDER BY id;

-- name: a label of an enum may be renamed
-- stays:
SELECT id FROM sad ORDER BY id;

-- name: a CTE would hide the table
-- stays:
WITH books AS (SELECT 1 AS id, 'x' AS title, 1 AS author_id) SELECT c.title, x.*, y.* FROM credited c, books x, books y;

-- name: a CTE hides the view
-- stays:
WITH credited AS (SELECT 'x' AS title) SELECT x.title FROM credited x, credited y;

-- name: a whole row has the type of the view
-- stays:
SELECT pg_typeof(c)::text FROM book_counts c JOIN authors a ON a.id = c.author_id WHERE a.name = 'Ann';

-- name: a constant that a session's setting would change
-- stays:
SELECT id FROM with_null ORDER BY id;
