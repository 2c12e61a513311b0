-- name: a chart keeps the order of its days
-- ordered:
-- only:
SELECT d.day, (SELECT coalesce(sum(m.id + b.pages), 0) FROM moments m JOIN books b ON b.author_id = m.id WHERE m.zoned::date = d.day)
  FROM (SELECT generate_series(timestamp '2023-01-31', '2023-01-27', '-1 day')::date AS day) d;
-- becomes: rows-once
WITH scanned AS MATERIALIZED (SELECT m.id, b.pages, m.zoned::date
  FROM moments m JOIN books b ON b.author_id = m.id) SELECT d.day, (SELECT COALESCE(sum(scanned.id + scanned.pages), 0)
  FROM scanned WHERE scanned.zoned = d.day) FROM
  (SELECT generate_series('2023-01-31'::timestamp, '2023-01-27', '-1 day')::date AS day) d;

-- name: a range, and a division that the correlation guards
SELECT n, (SELECT sum(100 / rank) FROM authors WHERE name <> 'Bob' AND rank BETWEEN n AND n + 1) FROM generate_series(1, 3) n;
-- becomes: rows-once
WITH scanned AS MATERIALIZED (SELECT authors.rank FROM authors WHERE authors.name <> 'Bob') SELECT n.n,
  (SELECT sum(100 / scanned.rank) FROM scanned WHERE scanned.rank BETWEEN n.n AND n.n + 1) FROM generate_series(1, 3) n(n);

-- name: lateral
-- only:
SELECT a.id, t.n FROM authors a, LATERAL (SELECT count(*) AS n FROM books WHERE price > 1 AND pages > a.rank * 90) t;
-- becomes: rows-once
WITH scanned AS MATERIALIZED (SELECT books.pages FROM books WHERE books.price > 1) SELECT a.id, t.n
  FROM authors a, LATERAL (SELECT count(*) AS n FROM scanned WHERE scanned.pages > a.rank * 90) t;

-- name: an index finds the rows of one parent
-- stays:
SELECT n, (SELECT count(*) FROM authors WHERE name <> 'Bob' AND id > n) FROM generate_series(1, 3) n;

-- name: the order of an array
-- declines: an aggregate depends on the order of its rows, which one scan may change
SELECT n, (SELECT array_agg(a.name) FROM authors a JOIN books b ON b.author_id = a.id WHERE b.pages > n) FROM generate_series(1, 3) n;
