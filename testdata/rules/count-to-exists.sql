-- name: above zero
SELECT a.name FROM authors a WHERE (SELECT count(*) FROM books b WHERE b.author_id = a.id) > 0;
-- becomes: count-to-exists
SELECT a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id);

-- name: zero, mirrored
SELECT a.name FROM authors a WHERE 0 = (SELECT count(1) FROM books b WHERE b.author_id = a.id);
-- becomes: count-to-exists
SELECT a.name FROM authors a WHERE NOT EXISTS (SELECT FROM books b WHERE b.author_id = a.id);

-- name: at least one, by parameter
-- args: [1]
SELECT a.name FROM authors a WHERE (SELECT count(*) FROM books b WHERE b.author_id = a.id) >= $1;
-- becomes: count-to-exists
WITH pgflat_parameters AS (SELECT $1::bigint) SELECT a.name FROM authors a WHERE EXISTS (SELECT FROM books b
  WHERE b.author_id = a.id);

-- name: every operator, as outputs
SELECT (SELECT count(*) FROM books) <> 0, (SELECT count(*) FROM books) <= 0, (SELECT count(*) FROM nothing) < 1, 0 <
  (SELECT count(*) FROM nothing);
-- becomes: count-to-exists
SELECT EXISTS (SELECT FROM books) AS "?column?", NOT EXISTS (SELECT FROM books books_2), NOT EXISTS (SELECT
  FROM nothing), EXISTS (SELECT FROM nothing nothing_2) AS "?column?";

-- name: nullable argument
SELECT a.name FROM authors a WHERE (SELECT count(DISTINCT b.editor_id) FROM books b WHERE b.author_id = a.id) > 0;
-- becomes: count-to-exists
SELECT a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id AND b.editor_id IS NOT NULL);

-- name: composite argument
SELECT o.id FROM oddities o WHERE (SELECT count(i.pair) FROM authors a LEFT JOIN oddities i ON i.id = a.id WHERE a.id = o.id) > 0;
-- becomes: count-to-exists, outer-join-to-exists
SELECT o.id FROM oddities o WHERE EXISTS (SELECT FROM authors a WHERE a.id = o.id AND EXISTS (SELECT FROM (SELECT) one
  LEFT JOIN oddities i ON i.id = a.id WHERE i.pair IS DISTINCT FROM NULL));

-- name: FILTER
SELECT a.name FROM authors a WHERE (SELECT count(*) FILTER (WHERE b.pages > 250) FROM books b WHERE b.author_id = a.id) > 0;
-- becomes: count-to-exists
SELECT a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id AND b.pages > 250);

-- name: cast and COALESCE
SELECT a.name FROM authors a WHERE coalesce((SELECT count(*)::int FROM books b WHERE b.author_id = a.id), 0) > 0;
-- becomes: count-to-exists
SELECT a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id);

-- name: HAVING
-- declines: HAVING or LIMIT may leave the subquery without a row, and the comparison unknown
SELECT a.name FROM authors a WHERE (SELECT count(*) FROM books b WHERE b.author_id = a.id HAVING count(*) > 1) > 0;

-- name: fails for other parents
-- declines: an expression that can fail would be computed for more rows
SELECT a.name FROM authors a WHERE a.id < 3 AND (SELECT count(*) FROM books b WHERE b.author_id = a.id AND 100 / b.pages >= 0) > 0;

-- name: above one
-- args: [1]
-- stays:
SELECT a.name FROM authors a WHERE (SELECT count(*) FROM books b WHERE b.author_id = a.id) > $1;

-- name: GROUP BY
-- declines: with no rows there is no group, and the count is not zero
SELECT a.name FROM authors a WHERE (SELECT count(*) FROM books b WHERE b.author_id = a.id GROUP BY b.author_id) = 0;

-- name: sum
-- stays:
SELECT a.name FROM authors a WHERE (SELECT sum(b.pages) FROM books b WHERE b.author_id = a.id) > 0;

-- name: window
-- stays:
SELECT (SELECT count(*) OVER () FROM nothing ORDER BY max(n)) > 0;

-- name: arithmetic
-- stays:
SELECT (SELECT count(*) FROM books) + 0;

-- name: count under IN
-- stays:
SELECT (5 IN (SELECT count(*) FROM authors))::int > 0;

-- name: through a layer
SELECT t.name FROM (SELECT a.name, (SELECT count(*) FROM books b WHERE b.author_id = a.id) AS n FROM authors a) t
  WHERE t.n > 0::bigint;
-- becomes: merge-subquery, count-to-exists
SELECT a.name FROM authors a WHERE EXISTS (SELECT FROM books b_2 WHERE b_2.author_id = a.id);

-- name: one group, or zero
SELECT name FROM authors a WHERE coalesce((SELECT count(*) FROM books b WHERE b.author_id = a.id GROUP BY b.author_id), 0) = 0;
-- becomes: count-to-exists
SELECT a.name FROM authors a WHERE NOT EXISTS (SELECT FROM books b WHERE b.author_id = a.id);

-- name: one group, or one
-- declines: with no rows there is no group, and the count is not zero
SELECT name FROM authors a WHERE coalesce((SELECT count(*) FROM books b WHERE b.author_id = a.id GROUP BY b.author_id), 1) > 0;

-- name: one group, in a filter
SELECT name FROM authors a WHERE (SELECT count(*) FROM books b WHERE b.author_id = a.id GROUP BY b.author_id) > 0;
-- becomes: count-to-exists
SELECT a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id);

-- name: one group, as an output
-- declines: with no rows there is no group, and the count is not zero
SELECT (SELECT count(*) FROM books b WHERE b.author_id = a.id GROUP BY b.author_id) > 0 FROM authors a;

-- name: OFFSET
-- declines: HAVING or LIMIT may leave the subquery without a row, and the comparison unknown
SELECT (SELECT count(*) FROM books OFFSET 1) > 0;

-- name: arithmetic that cannot fail
SELECT a.id FROM authors a WHERE (SELECT count(*) FROM books b WHERE b.author_id = a.id AND b.price * 2 > b.pages / 100) > 0;
-- becomes: count-to-exists
SELECT a.id FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id AND b.price * 2 > b.pages / 100);

-- name: the count guards a division
-- declines: an expression that can fail would be computed for more rows
SELECT a.id FROM authors a WHERE (SELECT count(*) FROM books b WHERE b.author_id = a.id) > 0
  AND (SELECT coalesce(sum(pages), 0) / count(*) FROM books b WHERE b.author_id = a.id) >= 0;

-- name: a condition on the outer row guards the key, which it would not in an anti-join
-- declines: an expression that can fail would be computed for more rows
SELECT a.id FROM authors a WHERE (SELECT count(*) FROM books b WHERE a.code <> 'n/a' AND b.id = a.code::int) = 0;
