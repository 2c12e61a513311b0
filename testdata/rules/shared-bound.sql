-- name: a cursor
-- args: [1]
-- ordered:
SELECT a.name, p.age FROM authors a JOIN profiles p ON p.author_id = a.id WHERE a.id > $1 ORDER BY a.id LIMIT 2;
-- becomes: shared-bound
SELECT a.name, p.age FROM authors a JOIN profiles p ON p.author_id = a.id WHERE p.author_id > $1 AND a.id > $1
  ORDER BY a.id LIMIT 2;

-- name: another integer type
-- args: [2, 3]
SELECT f.id, a.name FROM authors a, fees f WHERE a.id = f.author_id AND f.author_id BETWEEN $1 AND $2;
-- becomes: shared-bound
SELECT f.id, a.name FROM authors a, fees f WHERE a.id >= $1::bigint AND a.id <= $2::bigint AND a.id = f.author_id
  AND f.author_id BETWEEN $1 AND $2;

-- name: into a LEFT JOIN
SELECT a.name, p.age FROM authors a LEFT JOIN profiles p ON p.author_id = a.id WHERE (a.id, a.name) > (2, 'A');
-- becomes: shared-bound
SELECT a.name, p.age FROM authors a LEFT JOIN profiles p ON p.author_id >= 2 AND p.author_id = a.id
  WHERE (a.id, a.name) > (2, 'A');

-- name: not out of a LEFT JOIN
-- stays:
SELECT a.name, p.age FROM authors a LEFT JOIN profiles p ON p.author_id = a.id AND p.author_id > 1;

-- name: not from the ON of another
-- stays:
SELECT a.name, p.age, n.body FROM authors a LEFT JOIN notes n ON a.id > 3 LEFT JOIN profiles p ON p.author_id = a.id;

-- name: into NOT EXISTS
-- only:
SELECT a.name FROM authors a WHERE 2 <= a.id AND NOT EXISTS (SELECT FROM profiles p WHERE p.author_id = a.id);
-- becomes: shared-bound
SELECT a.name FROM authors a WHERE 2 <= a.id AND NOT EXISTS (SELECT FROM profiles p WHERE p.author_id >= 2 AND p.author_id = a.id);

-- name: a list into a grouped subquery
-- only:
SELECT a.name, t.n FROM authors a LEFT JOIN (SELECT author_id, count(*) AS n FROM books GROUP BY author_id) t ON t.author_id = a.id WHERE a.id IN (1, 4);
-- becomes: shared-bound
SELECT a.name, t.n FROM authors a LEFT JOIN (SELECT books.author_id, count(*) AS n FROM books
  GROUP BY books.author_id) t ON t.author_id IN (1, 4) AND t.author_id = a.id WHERE a.id IN (1, 4);

-- name: a float rounds the key
-- declines: the two columns are of different types or collations, which need not sort alike
SELECT a.id, b.id FROM giants a JOIN giants b ON b.id = a.rough WHERE a.rough <= 9007199254740992;

-- name: another collation
-- only:
-- declines: the two columns are of different types or collations, which need not sort alike
SELECT o.id, t.n FROM oddities o JOIN (SELECT c, count(*) AS n FROM oddities GROUP BY c) t ON t.c = o.short WHERE o.short > 'B';

-- name: types whose order is not known
-- declines: the two columns are of different types or collations, which need not sort alike
SELECT o.id, t.n FROM oddities o JOIN (SELECT list, count(*) AS n FROM oddities GROUP BY list) t ON t.list = o.list WHERE o.list > '{1}';

-- name: varchar and text compare differently with a char(n)
-- stays:
SELECT a.id FROM bins a JOIN bins b ON b.note = a.label WHERE a.label <= 'a'::bpchar;

-- name: COALESCE takes the collation of its second argument
-- declines: the two columns are of different types or collations, which need not sort alike
SELECT h.id FROM (SELECT coalesce(name, upper_first) AS x FROM hidden GROUP BY 1) s JOIN hidden h ON h.name = s.x WHERE s.x > 'B'::text;
-- becomes: aggregate-per-parent
SELECT h.id FROM hidden h, LATERAL (SELECT COALESCE(hidden.name, hidden.upper_first) AS x FROM hidden
  WHERE COALESCE(hidden.name, hidden.upper_first) = h.name GROUP BY COALESCE(hidden.name, hidden.upper_first)) s
  WHERE h.name = s.x AND s.x > 'B'::text;

-- name: an oid, which not every bigint fits
-- stays:
SELECT l.id FROM limits l JOIN hidden h ON h.big = l.id WHERE l.id > 0::oid;

-- name: a bound that compares a citext as text
-- stays:
SELECT h.id FROM logins l JOIN handles h ON h.handle = l.handle WHERE l.handle >= 'a'::text;

-- name: a bound that compares a citext as itself
SELECT h.id FROM logins l JOIN handles h ON h.handle = l.handle WHERE l.handle >= 'a';
-- becomes: shared-bound
SELECT h.id FROM logins l JOIN handles h ON h.handle = l.handle WHERE h.handle >= 'a' AND l.handle >= 'a';
