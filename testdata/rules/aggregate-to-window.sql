-- name: a running total
SELECT b.id, (SELECT sum(o.pages) FROM books o WHERE o.author_id = b.author_id AND o.id <= b.id) AS total FROM books b;
-- becomes: aggregate-to-window, melt-layer
SELECT b.id, sum(b.pages) OVER (PARTITION BY b.author_id ORDER BY b.id) AS total FROM books b;

-- name: a rank, with ties and NULLs
SELECT b.id, (SELECT count(*) FROM books o WHERE b.pages < o.pages) AS above FROM books b ORDER BY above, b.id;
-- becomes: aggregate-to-window, melt-layer
SELECT b.id, COALESCE(count(*) FILTER (WHERE b.pages IS NOT NULL) OVER (ORDER BY b.pages DESC GROUPS BETWEEN UNBOUNDED PRECEDING
  AND 1 PRECEDING), 0) AS above FROM books b ORDER BY COALESCE(count(*) FILTER (WHERE b.pages IS NOT NULL) OVER (ORDER BY b.pages
  DESC GROUPS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING), 0), b.id;

-- name: NULL keys, a filter, and conditions that stay above
-- args: [11]
SELECT b.id, a.name, (SELECT coalesce(max(o.price), 0) FROM books o WHERE o.editor_id = b.editor_id AND o.pages <= b.pages AND o.title <> 'Cats')
  FROM books b JOIN authors a ON a.id = b.author_id WHERE b.id >= $1;
-- becomes: aggregate-to-window
SELECT running.id, a.name, COALESCE(running.max, 0) FROM
  (SELECT b.id, b.author_id, max(b.price) FILTER (WHERE b.editor_id IS NOT NULL AND b.pages IS NOT NULL
  AND b.title <> 'Cats') OVER (PARTITION BY b.editor_id ORDER BY b.pages NULLS FIRST)
  FROM books b) running JOIN authors a ON a.id = running.author_id WHERE running.id >= $1;

-- name: the first two of each group, NULL being one
-- off: first-rows-self-join
SELECT b.id FROM books b WHERE (SELECT count(*) FROM books o WHERE o.editor_id IS NOT DISTINCT FROM b.editor_id AND o.id > b.id) < 2;
-- becomes: aggregate-to-window
SELECT running.id FROM (SELECT b.id, count(*) OVER (PARTITION BY b.editor_id
  ORDER BY b.id DESC GROUPS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) FROM books b) running WHERE COALESCE(running.count, 0) < 2;

-- name: a bound on two columns
SELECT b.id, (SELECT count(o.isbn) FROM books o WHERE (o.pages, o.id) < (b.pages, b.id)) FROM books b;
-- becomes: aggregate-to-window, melt-layer
SELECT b.id, COALESCE(count(b.isbn) FILTER (WHERE b.pages IS NOT NULL) OVER (ORDER BY b.pages NULLS FIRST, b.id GROUPS BETWEEN
  UNBOUNDED PRECEDING AND 1 PRECEDING), 0) AS count FROM books b;

-- name: a NULL in the second column
-- stays:
SELECT b.id, (SELECT count(*) FROM books o WHERE (o.author_id, o.pages) <= (b.author_id, b.pages)) FROM books b;

-- name: another table
-- stays:
SELECT b.id, (SELECT count(*) FROM reviews r WHERE r.id <= b.id) FROM books b;

-- name: two bounds
-- declines: the subquery reads the outer row in more than equalities and one bound
SELECT b.id, (SELECT count(*) FROM books o WHERE o.id <= b.id AND o.pages >= b.pages) FROM books b;

-- name: an outer join
-- declines: an outer join may find no row to carry the value
SELECT a.id, (SELECT count(*)::text || coalesce(max(o.id), -1) FROM books o WHERE o.id <= b.id) FROM authors a LEFT JOIN books b ON b.author_id = a.id;

-- name: DISTINCT
-- declines: the aggregate has DISTINCT, or depends on the order of its rows
SELECT b.id, (SELECT count(DISTINCT o.title) FROM books o WHERE o.id <= b.id) FROM books b;

-- name: a cast that fails for the last row
-- declines: the aggregate can fail, and would be computed for every row of the table
SELECT b.id, (SELECT sum(o.isbn::int) FROM books o WHERE o.id < b.id) FROM books b;

-- name: a whole row
-- declines: the query needs its tables themselves, for a whole row or for GROUP BY
SELECT to_json(b)::text, (SELECT count(*) FROM books o WHERE o.id < b.id) FROM books b;

-- name: GROUP BY leans on the primary key
-- declines: the query needs its tables themselves, for a whole row or for GROUP BY
SELECT a.bio, count(*) FROM authors a JOIN books b ON b.author_id = a.id
WHERE (SELECT count(*) FROM authors o WHERE o.id < a.id) < 2 GROUP BY a.id;
