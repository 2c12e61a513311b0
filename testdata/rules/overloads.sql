-- name: an aggregate of a built-in type
SELECT bit_or(a.rank + 1) FROM authors a LEFT JOIN books b ON b.author_id = a.id;
-- becomes: unread-join
SELECT bit_or(a.rank + 1) FROM authors a;

-- name: of a function in FROM
SELECT bit_or(g) FROM generate_series(1, 3) g LEFT JOIN books b ON b.author_id = g;
-- becomes: unread-join
SELECT bit_or(g.g) FROM generate_series(1, 3) g(g);

-- name: of VALUES
SELECT bit_or(v.n) FROM (VALUES (1), (2)) v(n) LEFT JOIN books b ON b.author_id = v.n;
-- becomes: unread-join
SELECT bit_or(v.n) FROM (VALUES (1), (2)) v(n);

-- name: of the type that has the overload
-- stays:
SELECT bit_or(p.shade) FROM paints p LEFT JOIN books b ON b.author_id = p.id;

-- name: of that type in VALUES
-- stays:
SELECT bit_or(v.s) FROM (VALUES (1, 'dark'::shade)) v(n, s) LEFT JOIN books b ON b.author_id = v.n;

-- name: of that type from a function
-- stays:
SELECT bit_or(s) FROM unnest('{dark}'::shade[]) u(s) LEFT JOIN books b ON b.author_id = 1;

-- name: an aggregate beside a plain overload
SELECT bit_and(a.rank) FROM authors a LEFT JOIN books b ON b.author_id = a.id;
-- becomes: unread-join
SELECT bit_and(a.rank) FROM authors a;

-- name: a function beside a volatile overload
SELECT DISTINCT initcap(a.name) FROM authors a LEFT JOIN books b ON b.author_id = a.id;
-- becomes: unread-join
SELECT DISTINCT initcap(a.name) FROM authors a;

-- name: the volatile overload
-- stays:
SELECT DISTINCT initcap(p.shade) FROM paints p LEFT JOIN books b ON b.author_id = p.id;

-- name: another number of arguments
SELECT every(a.rank > 0) FROM authors a LEFT JOIN books b ON b.author_id = a.id;
-- becomes: unread-join
SELECT every(a.rank > 0) FROM authors a;

-- name: the number that an overload takes
-- stays:
SELECT DISTINCT a.id, every(true, true) FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE a.id = 1;

-- name: pg_catalog's own operator compares a citext as text
-- skipped: pg_catalog's own operator, min or max meets a type that may have another
SELECT id FROM (SELECT * FROM handles) h WHERE NOT ('A' OPERATOR(pg_catalog.=) h.handle);

-- name: so does its own max
-- skipped: pg_catalog's own operator, min or max meets a type that may have another
SELECT h.id FROM handles h WHERE h.handle = (SELECT pg_catalog.max(x.handle) FROM handles x WHERE x.amount = h.amount);
