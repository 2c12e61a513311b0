-- name: a count for each of many rows with one key
SELECT b.id, (SELECT count(*) FROM events e WHERE e.author_id = b.author_id) FROM books b WHERE b.id > 10;
-- becomes: subquery-per-key
WITH picked AS MATERIALIZED (SELECT b.id, b.author_id FROM books b WHERE b.id > 10), per_key AS MATERIALIZED (SELECT
  (SELECT count(*) FROM events e WHERE e.author_id = keys.author_id), keys.author_id FROM (SELECT DISTINCT picked_2.author_id
  FROM picked picked_2) keys) SELECT picked.id, per_key.count FROM picked LEFT JOIN per_key ON per_key.author_id = picked.author_id;

-- name: a computed key
-- args: [14]
SELECT b.id, (SELECT count(*) FROM books o WHERE o.author_id = CASE WHEN b.editor_id > 2 THEN b.author_id ELSE b.editor_id END) AS n FROM books b WHERE b.id <= $1;
-- becomes: subquery-per-key
WITH picked AS MATERIALIZED (SELECT b.id, CASE WHEN b.editor_id > 2 THEN b.author_id ELSE b.editor_id END FROM books b
  WHERE b.id <= $1), per_key AS MATERIALIZED (SELECT (SELECT count(*) FROM books o
  WHERE o.author_id = keys.editor_id), keys.editor_id FROM (SELECT DISTINCT picked_2.editor_id
  FROM picked picked_2) keys) SELECT picked.id, per_key.count AS n FROM picked
  LEFT JOIN per_key ON ARRAY[per_key.editor_id] = ARRAY[picked.editor_id];

-- name: a key with a fallback
SELECT b.id, (SELECT count(*) FROM books o WHERE o.title = COALESCE(NULLIF(b.title, 'Cats'), b.isbn)) AS n FROM books b;
-- becomes: subquery-per-key
WITH picked AS MATERIALIZED (SELECT b.id, COALESCE(NULLIF(b.title, 'Cats'), b.isbn)
  FROM books b), per_key AS MATERIALIZED (SELECT (SELECT count(*) FROM books o
  WHERE o.title = keys."coalesce"), keys."coalesce" FROM (SELECT DISTINCT picked_2."coalesce"
  FROM picked picked_2) keys) SELECT picked.id, per_key.count AS n FROM picked
  LEFT JOIN per_key ON ARRAY[per_key."coalesce"] = ARRAY[picked."coalesce"];

-- name: NULL is a key too
SELECT b.id, (SELECT count(*) FROM books o WHERE o.editor_id IS NOT DISTINCT FROM b.editor_id) FROM books b;
-- becomes: subquery-per-key
WITH picked AS MATERIALIZED (SELECT b.id, b.editor_id FROM books b), per_key AS MATERIALIZED (SELECT (SELECT count(*)
  FROM books o WHERE o.editor_id IS NOT DISTINCT FROM keys.editor_id), keys.editor_id FROM (SELECT DISTINCT picked_2.editor_id
  FROM picked picked_2) keys) SELECT picked.id, per_key.count FROM picked
  LEFT JOIN per_key ON ARRAY[per_key.editor_id] = ARRAY[picked.editor_id];

-- name: inequalities, in WHERE
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id
  WHERE a.rank > 0 AND b.pages >= (SELECT avg(o.pages) FROM books o WHERE o.author_id >= a.rank AND o.editor_id <> b.editor_id);
-- becomes: subquery-per-key, outer-to-inner
WITH picked AS MATERIALIZED (SELECT b.id, b.pages, a.rank, b.editor_id FROM books b JOIN authors a ON a.id = b.author_id
  WHERE a.rank > 0), per_key AS MATERIALIZED (SELECT (SELECT avg(o.pages) FROM books o WHERE o.author_id >= keys.rank
  AND o.editor_id <> keys.editor_id), keys.rank, keys.editor_id FROM (SELECT DISTINCT picked_2.rank, picked_2.editor_id
  FROM picked picked_2) keys) SELECT picked.id FROM picked JOIN per_key ON per_key.rank = picked.rank
  AND ARRAY[per_key.editor_id] = ARRAY[picked.editor_id] WHERE picked.pages >= per_key.avg;

-- name: a whole condition
SELECT b.id FROM books b JOIN profiles p ON p.author_id = b.author_id AND (SELECT bool_or(e.year > 2020) FROM events e WHERE e.author_id = b.author_id);
-- becomes: subquery-per-key, outer-to-inner
WITH picked AS MATERIALIZED (SELECT b.id, b.author_id
  FROM books b JOIN profiles p ON p.author_id = b.author_id), per_key AS MATERIALIZED (SELECT (SELECT bool_or(e.year > 2020)
  FROM events e WHERE e.author_id = keys.author_id), keys.author_id FROM (SELECT DISTINCT picked_2.author_id
  FROM picked picked_2) keys) SELECT picked.id FROM picked JOIN per_key ON per_key.author_id = picked.author_id
  WHERE per_key.bool_or;

-- name: the first row, repeated in ORDER BY
SELECT DISTINCT b.title, (SELECT o.title FROM books o WHERE o.author_id = b.author_id ORDER BY o.id LIMIT 1) AS first FROM books b ORDER BY first, b.title;
-- becomes: subquery-per-key
WITH picked AS MATERIALIZED (SELECT b.title, b.author_id FROM books b), per_key AS MATERIALIZED (SELECT (SELECT o.title
  FROM books o WHERE o.author_id = keys.author_id ORDER BY o.id LIMIT 1), keys.author_id FROM
  (SELECT DISTINCT picked_2.author_id FROM picked picked_2) keys) SELECT DISTINCT picked.title, per_key.title AS first
  FROM picked LEFT JOIN per_key ON per_key.author_id = picked.author_id ORDER BY per_key.title, picked.title;

-- name: within an aggregate
SELECT b.id, sum((SELECT max(e.year) FROM events e WHERE e.author_id = b.author_id)), b.title FROM books b, tags t WHERE t.book_id = b.id GROUP BY b.id;
-- becomes: subquery-per-key
WITH picked AS MATERIALIZED (SELECT b.id, b.title, b.author_id FROM books b, tags t
  WHERE t.book_id = b.id), per_key AS MATERIALIZED (SELECT (SELECT max(e.year) FROM events e
  WHERE e.author_id = keys.author_id), keys.author_id FROM (SELECT DISTINCT picked_2.author_id
  FROM picked picked_2) keys) SELECT picked.id, sum(per_key.max), picked.title FROM picked
  LEFT JOIN per_key ON per_key.author_id = picked.author_id GROUP BY picked.id, picked.title;

-- name: equal numbers that are only compared
SELECT b.id, (SELECT count(*) FROM fees f WHERE f.amount = b.price) FROM books b;
-- becomes: subquery-per-key
WITH picked AS MATERIALIZED (SELECT b.id, b.price FROM books b), per_key AS MATERIALIZED (SELECT (SELECT count(*)
  FROM fees f WHERE f.amount = keys.price), keys.price FROM (SELECT DISTINCT picked_2.price
  FROM picked picked_2) keys) SELECT picked.id, per_key.count FROM picked
  LEFT JOIN per_key ON ARRAY[per_key.price] = ARRAY[picked.price];

-- name: a cast stays behind WHERE and the correlation
SELECT b.id, (SELECT sum(o.isbn::int) FROM books o WHERE o.author_id = b.author_id) FROM books b WHERE b.author_id < 3;
-- becomes: subquery-per-key
WITH picked AS MATERIALIZED (SELECT b.id, b.author_id FROM books b WHERE b.author_id < 3), per_key AS MATERIALIZED
  (SELECT (SELECT sum(o.isbn::int) FROM books o WHERE o.author_id = keys.author_id), keys.author_id FROM
  (SELECT DISTINCT picked_2.author_id FROM picked picked_2) keys) SELECT picked.id, per_key.sum FROM picked
  LEFT JOIN per_key ON per_key.author_id = picked.author_id;

-- name: more than one row stays an error
-- fails: 21000
SELECT b.id, (SELECT DISTINCT o.title FROM books o WHERE o.author_id = b.author_id) FROM books b;
-- becomes: subquery-per-key
WITH picked AS MATERIALIZED (SELECT b.id, b.author_id FROM books b), per_key AS MATERIALIZED (SELECT
  (SELECT DISTINCT o.title FROM books o WHERE o.author_id = keys.author_id), keys.author_id FROM
  (SELECT DISTINCT picked_2.author_id FROM picked picked_2) keys) SELECT picked.id, per_key.title FROM picked
  LEFT JOIN per_key ON per_key.author_id = picked.author_id;

-- name: a cast that CASE guards
-- declines: an expression that can fail would be computed for more rows
SELECT b.id, CASE WHEN b.author_id < 3 THEN (SELECT sum(o.isbn::int) FROM books o WHERE o.author_id = b.author_id) END FROM books b;

-- name: every row has its own key
-- stays:
SELECT a.id, (SELECT count(*) FROM books b WHERE b.author_id = a.id) FROM authors a;

-- name: beside a page
-- stays:
SELECT b.id, (SELECT count(*) FROM events e WHERE e.author_id = b.author_id) FROM books b ORDER BY b.id LIMIT 2;

-- name: equal numbers that are shown
-- declines: the subquery may tell apart values that DISTINCT takes for equal
SELECT b.id, (SELECT max(p.city || b.price) FROM profiles p) FROM books b;

-- name: a view
-- declines: a view in the subquery may hide a volatile call, which would run less often
SELECT b.id, (SELECT max(t.n) FROM ticking t WHERE t.author_id = b.author_id) FROM books b;

-- name: a whole row
-- declines: the query needs its tables themselves, for a whole row or for GROUP BY
SELECT to_json(b)::text, (SELECT count(*) FROM events e WHERE e.author_id = b.author_id) FROM books b;

-- name: a cast that fails past the page
-- declines: the subquery can fail, and would be computed for rows past the last one wanted
SELECT b.id FROM books b WHERE (SELECT sum(o.isbn::int) FROM books o WHERE o.author_id = b.author_id) > 0 LIMIT 1;

-- name: EXISTS stops at its first row
-- declines: the subquery can fail, and would be computed for rows past the last one wanted
SELECT EXISTS (SELECT FROM books b WHERE (SELECT sum(o.isbn::int) FROM books o WHERE o.author_id = b.author_id) > 0);

-- name: GROUP BY leans on the primary key
-- declines: the query needs its tables themselves, for a whole row or for GROUP BY
SELECT a.bio, count(*) FROM authors a JOIN books b ON b.author_id = a.id
WHERE (SELECT max(e.year) FROM events e WHERE e.author_id = b.editor_id) > 0 GROUP BY a.id;
