-- name: primary key
SELECT id, max(born) FROM authors GROUP BY id;
-- becomes: redundant-group
SELECT authors.id, authors.born AS max FROM authors;

-- name: no aggregates
SELECT id, name FROM authors GROUP BY id;
-- becomes: redundant-group
SELECT authors.id, authors.name FROM authors;

-- name: composite key with counts
SELECT book_id, count(*), count(1), count(year) FROM editions GROUP BY number, book_id;
-- becomes: redundant-group
SELECT editions.book_id, 1::bigint AS count, 1::bigint AS count, (editions.year IS NOT NULL)::int::bigint AS count FROM editions;

-- name: key completed by a parameter
-- args: [2020]
SELECT id, min(kind) FROM events WHERE year = $1 GROUP BY id;
-- becomes: redundant-group
SELECT events.id, events.kind AS min FROM events WHERE events.year = $1;

-- name: through a to-one join
SELECT b.id, max(a.born) FROM books b LEFT JOIN authors a ON a.id = b.author_id GROUP BY b.id HAVING max(a.born) > 1960;
-- becomes: redundant-group, outer-to-inner
SELECT b.id, a.born AS max FROM books b JOIN authors a ON a.id = b.author_id WHERE a.born > 1960;

-- name: count of a composite value
SELECT o.id, count(i.pair) FROM oddities o LEFT JOIN oddities i ON i.id = o.id - 1 GROUP BY o.id;
-- becomes: redundant-group
SELECT o.id, (i.pair IS DISTINCT FROM NULL)::int::bigint AS count FROM oddities o LEFT JOIN oddities i ON i.id = o.id - 1;

-- name: max of varchar
-- declines: every group is one row, but an aggregate has no plain form of the same type
SELECT id, max(short) FROM oddities GROUP BY id;

-- name: nullable unique column
-- declines: the GROUP BY holds no key that is free of NULLs
SELECT email, count(*) FROM authors GROUP BY email;

-- name: HAVING fails for rows that a join drops
-- declines: an expression that can fail would be computed for more rows
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id GROUP BY b.id HAVING 100 / max(a.rank) > 0;

-- name: GROUP BY shields a division
-- declines: an expression that can fail would be computed for more rows
SELECT count(*) FROM (SELECT max(a.rank) AS rank FROM books b JOIN authors a ON a.id = b.author_id GROUP BY b.id) t
  WHERE 100 / t.rank > 0;

-- name: sum changes the type
-- declines: every group is one row, but an aggregate has no plain form of the same type
SELECT id, sum(born) FROM authors GROUP BY id;

-- name: ROLLUP
-- stays:
SELECT id FROM authors GROUP BY ROLLUP (id);

-- name: set as a key
-- skipped: a set-returning function meets GROUP BY or DISTINCT ON
SELECT id, unnest(ARRAY[1, 1]) FROM authors GROUP BY 1, 2;

-- name: count that would fold into a division by zero
-- declines: an expression that can fail would be computed from a constant, even for no row
-- empty:
SELECT id, 100 / (count(*) - 1) FROM nothing GROUP BY id;

-- name: a page keeps the order that GROUP BY gave its ties
SELECT count(*) FROM (SELECT n, odd FROM sixty GROUP BY odd, n ORDER BY odd LIMIT 10 OFFSET 10) t WHERE t.odd = 0;
-- becomes: redundant-group, unused-columns
SELECT count(*) FROM (SELECT sixty.odd FROM sixty ORDER BY sixty.odd, sixty.n LIMIT 10 OFFSET 10) t WHERE t.odd = 0;
