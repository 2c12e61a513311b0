-- name: two counts
SELECT b.id, count(DISTINCT r.id), count(DISTINCT t.tag) FROM books b LEFT JOIN reviews r ON r.book_id = b.id
  LEFT JOIN tags t ON t.book_id = b.id GROUP BY b.id;
-- becomes: sibling-aggregates, distinct-aggregate
SELECT b.id, (SELECT count(*) FROM reviews r_2 WHERE r_2.book_id = b.id), (SELECT count(DISTINCT t_2.tag) FROM tags t_2
  WHERE t_2.book_id = b.id) FROM books b;

-- name: max and HAVING
-- args: [0]
SELECT a.name, max(b.pages) FROM authors a LEFT JOIN books b ON b.author_id = a.id LEFT JOIN events e ON a.id = e.author_id
  GROUP BY a.id HAVING count(DISTINCT e.year) > $1;
-- becomes: sibling-aggregates, count-to-exists
WITH pgflat_parameters AS (SELECT $1::bigint) SELECT a.name, (SELECT max(b_2.pages) FROM books b_2
  WHERE b_2.author_id = a.id) FROM authors a WHERE EXISTS (SELECT FROM events e_2 WHERE a.id = e_2.author_id);

-- name: chain in one branch
SELECT a.id, max(r.stars), count(DISTINCT e.kind) FROM authors a LEFT JOIN books b ON b.author_id = a.id
  LEFT JOIN reviews r ON r.book_id = b.id LEFT JOIN events e ON e.author_id = a.id GROUP BY a.id;
-- becomes: sibling-aggregates
SELECT a.id, (SELECT max(r_2.stars) FROM books b_2 LEFT JOIN reviews r_2 ON r_2.book_id = b_2.id
  WHERE b_2.author_id = a.id), (SELECT count(DISTINCT e_2.kind) FROM events e_2 WHERE e_2.author_id = a.id) FROM authors a;

-- name: composite key
SELECT e.year, max(p.copies), min(t.tag) FROM editions e LEFT JOIN prints p USING (book_id, number)
  LEFT JOIN tags t ON t.book_id = e.book_id GROUP BY e.book_id, e.number;
-- becomes: sibling-aggregates
SELECT e.year, (SELECT max(p_2.copies) FROM prints p_2 WHERE e.book_id = p_2.book_id AND e.number = p_2.number),
  (SELECT min(t_2.tag) FROM tags t_2 WHERE t_2.book_id = e.book_id) FROM editions e;

-- name: one join under a page
-- ordered:
SELECT a.id, count(*), count(b.id), sum(b.pages) FROM authors a LEFT JOIN books b ON b.author_id = a.id GROUP BY a.id
  ORDER BY a.id DESC LIMIT 3;
-- becomes: sibling-aggregates, count-rows, aggregate-once, page-first
SELECT page.id, (SELECT count(*) FROM (SELECT) one_row_2
  LEFT JOIN books b_2 ON b_2.author_id = page.id), totals.count, totals.sum FROM (SELECT a.id FROM authors a
  ORDER BY a.id DESC LIMIT 3) page CROSS JOIN LATERAL (SELECT count(*), sum(b_3.pages) FROM books b_3
  WHERE b_3.author_id = page.id) totals ORDER BY page.id DESC;

-- name: array_agg keeps its NULL
SELECT b.id, array_agg(DISTINCT r.stars), array_agg(DISTINCT t.tag) FROM books b LEFT JOIN reviews r ON r.book_id = b.id
  LEFT JOIN tags t ON t.book_id = b.id GROUP BY b.id;
-- becomes: sibling-aggregates
SELECT b.id, (SELECT array_agg(DISTINCT r_2.stars) FROM (SELECT) one_row_2 LEFT JOIN reviews r_2 ON r_2.book_id = b.id),
  (SELECT array_agg(DISTINCT t_2.tag) FROM (SELECT) one_row_3_2 LEFT JOIN tags t_2 ON t_2.book_id = b.id) FROM books b;

-- name: aggregate over both joins
-- declines: an aggregate does not read exactly one of the joins
SELECT b.id, max(r.stars + length(t.tag)) FROM books b LEFT JOIN reviews r ON r.book_id = b.id
  LEFT JOIN tags t ON t.book_id = b.id GROUP BY b.id;

-- name: repeats are counted
-- declines: an aggregate counts the rows that the other join repeats
SELECT b.id, count(r.id), count(t.tag) FROM books b LEFT JOIN reviews r ON r.book_id = b.id
  LEFT JOIN tags t ON t.book_id = b.id GROUP BY b.id;

-- name: group of several parents
-- declines: a group is not one row of the parent
SELECT b.title, max(r.stars), max(t.tag) FROM books b LEFT JOIN reviews r ON r.book_id = b.id
  LEFT JOIN tags t ON t.book_id = b.id GROUP BY b.title;

-- name: filter on a joined table
-- declines: a joined table is read outside the aggregates
SELECT b.id, max(r.stars), max(t.tag) FROM books b LEFT JOIN reviews r ON r.book_id = b.id
  LEFT JOIN tags t ON t.book_id = b.id WHERE r.author_id IS NULL GROUP BY b.id;

-- name: volatile view
-- declines: a view or CTE would be read more often
SELECT a.id, max(k.n), max(e.year) FROM authors a LEFT JOIN ticking k ON k.author_id = a.id
  LEFT JOIN events e ON e.author_id = a.id GROUP BY a.id ORDER BY a.id;

-- name: HAVING fails for rows that a join drops
-- declines: an expression that can fail would be computed for more rows
SELECT a.id, max(e.year) FROM authors a JOIN vaults v ON v.id = a.id LEFT JOIN reviews r ON r.author_id = a.id
  LEFT JOIN events e ON e.author_id = a.id GROUP BY a.id HAVING 100 / (max(r.stars) - 5) <> 0;

-- name: one join without a page
-- stays:
SELECT a.id, count(b.id) FROM authors a LEFT JOIN books b ON b.author_id = a.id GROUP BY a.id;

-- name: ROLLUP
-- stays:
SELECT b.id, max(r.stars), max(t.tag) FROM books b LEFT JOIN reviews r ON r.book_id = b.id
  LEFT JOIN tags t ON t.book_id = b.id GROUP BY ROLLUP (b.id);

-- name: no aggregate
-- stays:
-- only:
SELECT b.id FROM books b LEFT JOIN reviews r ON r.book_id = b.id LEFT JOIN tags t ON t.book_id = b.id GROUP BY b.id;

-- name: set as a key
-- skipped: a set-returning function meets GROUP BY or DISTINCT ON
SELECT b.id, unnest(ARRAY[1, 1]), max(r.stars), max(t.tag) FROM books b LEFT JOIN reviews r ON r.book_id = b.id
  LEFT JOIN tags t ON t.book_id = b.id GROUP BY 1, 2;

-- name: only to-one joins
-- stays:
-- only:
SELECT b.id, sum(a.rank) FROM books b LEFT JOIN authors a ON a.id = b.editor_id GROUP BY b.id;

-- name: FILTER, sorted by an aggregate
-- ordered:
SELECT b.id, count(DISTINCT r.id) AS n, count(DISTINCT t.tag) FILTER (WHERE t.tag > 'a') FROM books b
  LEFT JOIN reviews r ON r.book_id = b.id LEFT JOIN tags t ON t.book_id = b.id GROUP BY b.id ORDER BY n, b.id LIMIT 5;
-- becomes: sibling-aggregates, distinct-aggregate
SELECT b.id, (SELECT count(*) FROM reviews r_2 WHERE r_2.book_id = b.id) AS n,
  (SELECT count(DISTINCT t_2.tag) FILTER (WHERE t_2.tag > 'a') FROM tags t_2 WHERE t_2.book_id = b.id) FROM books b
  ORDER BY 2, b.id LIMIT 5;

-- name: HAVING that counts no children
-- args: [0]
SELECT a.id, a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id GROUP BY a.id HAVING count(b.id) = $1;
-- becomes: sibling-aggregates, count-rows, count-to-exists
WITH pgflat_parameters AS (SELECT $1::bigint) SELECT a.id, a.name FROM authors a WHERE NOT EXISTS (SELECT FROM books b_2
  WHERE b_2.author_id = a.id);

-- name: HAVING that counts several
-- stays:
SELECT a.id, a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id GROUP BY a.id HAVING count(b.id) > 1;

-- name: aggregate in DISTINCT ON
-- declines: the server would not match a subquery with its DISTINCT ON key
SELECT DISTINCT ON (count(DISTINCT b.id)) 1 FROM authors a LEFT JOIN books b ON b.author_id = a.id
  LEFT JOIN events e ON e.author_id = a.id GROUP BY a.id HAVING count(DISTINCT e.id) >= 0 ORDER BY count(DISTINCT b.id);

-- name: HAVING guards a division above
-- declines: an expression that can fail would be computed for more rows
SELECT t.id FROM (SELECT a.id, count(b.id) AS n FROM authors a LEFT JOIN books b ON b.author_id = a.id GROUP BY a.id
  HAVING count(b.id) > 0) t LEFT JOIN tags g ON g.book_id = t.id WHERE 100 / t.n > 0;
