-- name: filters combine
SELECT t.name FROM (SELECT * FROM authors WHERE born > 1900) t WHERE t.rank > 0;
-- becomes: merge-subquery
SELECT authors.name FROM authors WHERE authors.born > 1900 AND authors.rank > 0;

-- name: identity
SELECT * FROM (SELECT * FROM (SELECT * FROM books) x) y;
-- becomes: merge-subquery
SELECT books.* FROM books;

-- name: renamed, computed and cast columns
SELECT t.double, t.label FROM (SELECT pages * 2 AS double, id::text AS label FROM books) t WHERE t.double > 200;
-- becomes: merge-subquery
SELECT books.pages * 2 AS double, books.id::text AS label FROM books WHERE books.pages * 2 > 200;

-- name: aliases collide
SELECT t1.title, t2.name FROM (SELECT t1.title, t1.editor_id FROM books t1) t1 JOIN (SELECT t1.id, t1.name
  FROM authors t1) t2 ON t2.id = t1.editor_id;
-- becomes: merge-subquery
SELECT t1.title, t1_3.name FROM books t1 JOIN authors t1_3 ON t1_3.id = t1.editor_id;

-- name: under a GROUP BY
SELECT t.hundreds, count(*) FROM (SELECT pages / 100 AS hundreds FROM books) t GROUP BY t.hundreds;
-- becomes: merge-subquery
SELECT books.pages / 100 AS hundreds, count(*) FROM books GROUP BY books.pages / 100;

-- name: filter of a nullable side goes to ON
SELECT a.name, t.title FROM authors a LEFT JOIN (SELECT * FROM books WHERE pages > 100) t ON t.author_id = a.id;
-- becomes: merge-subquery
SELECT a.name, books.title FROM authors a LEFT JOIN books ON books.pages > 100 AND books.author_id = a.id;

-- name: strict output of a nullable side
SELECT a.name, t.more FROM authors a LEFT JOIN (SELECT author_id, pages + 1 AS more FROM books) t ON t.author_id = a.id;
-- becomes: merge-subquery
SELECT a.name, books.pages + 1 AS more FROM authors a LEFT JOIN books ON books.author_id = a.id;

-- name: marker of a nullable side
SELECT a.name, t.test FROM authors a LEFT JOIN (SELECT 1 AS test, editor_id FROM books) t ON t.editor_id = a.id;
-- becomes: merge-subquery
SELECT a.name, CASE WHEN books.editor_id IS NOT NULL THEN 1 END AS test FROM authors a LEFT JOIN books ON books.editor_id = a.id;

-- name: joins inside a nullable side
SELECT a.name, t.stars FROM authors a LEFT JOIN (SELECT b.author_id, r.stars FROM books b, reviews r
  WHERE r.book_id = b.id) t ON t.author_id = a.id;
-- becomes: merge-subquery
SELECT a.name, r.stars FROM authors a LEFT JOIN (books b CROSS JOIN reviews r) ON r.book_id = b.id AND b.author_id = a.id;

-- name: plain side of a FULL JOIN
SELECT a.name, t.stars FROM authors a FULL JOIN (SELECT author_id, stars FROM reviews) t ON t.author_id = a.id;
-- becomes: merge-subquery
SELECT a.name, reviews.stars FROM authors a FULL JOIN reviews ON reviews.author_id = a.id;

-- name: no FROM
SELECT a.name, t.x FROM authors a, (SELECT 7 AS x) t;
-- becomes: merge-subquery
SELECT a.name, 7 AS x FROM authors a;

-- name: untyped literal stays text
SELECT t.x, t.id FROM (SELECT '1' AS x, id FROM authors) t UNION SELECT name, id FROM authors;
-- becomes: merge-subquery
SELECT '1'::text AS x, authors.id FROM authors UNION SELECT authors_2.name, authors_2.id FROM authors authors_2;

-- name: parameter keeps its type
-- args: ["5", 1]
SELECT t.x, t.name FROM (SELECT $1 AS x, name FROM authors WHERE id > $2) t;
-- becomes: merge-subquery
SELECT $1::text AS x, authors.name FROM authors WHERE authors.id > $2;

-- name: constant as a sort key
-- ordered:
SELECT t.name FROM (SELECT 2 AS two, name, id FROM authors) t ORDER BY t.two, t.id;
-- becomes: merge-subquery
SELECT authors.name FROM authors ORDER BY 2::int, authors.id;

-- name: offline
-- offline:
SELECT t.name FROM (SELECT * FROM authors WHERE born > 1900) t;
-- becomes: merge-subquery
SELECT authors.name FROM authors WHERE authors.born > 1900;

-- name: whole row
-- declines: the subquery's row is read as a whole
SELECT row_to_json(t) FROM (SELECT id, name FROM authors) t;

-- name: row constructor
-- declines: a row constructor or COLLATE compares differently from a column that holds its value
SELECT t.id FROM (SELECT id, ROW(born, rank) AS r FROM authors) t WHERE t.r = t.r;

-- name: COLLATE
-- declines: a row constructor or COLLATE compares differently from a column that holds its value
SELECT t.id FROM (SELECT id, c COLLATE "POSIX" AS x FROM oddities) t WHERE t.x < 'b' COLLATE "C";

-- name: parameter of unknown type
-- offline:
-- args: ["5"]
-- declines: the type of a parameter is not known
SELECT t.x FROM (SELECT $1 AS x, id FROM authors) t;
-- becomes: unused-columns
SELECT t.x FROM (SELECT $1 AS x FROM authors) t;

-- name: subquery read twice
-- declines: a costly output is read more than once
SELECT t.n, t.n + 1 FROM (SELECT (SELECT max(n) FROM ticking WHERE author_id = a.id) AS n FROM authors a) t;

-- name: long expression read twice
-- declines: a costly output is read more than once
SELECT t.n, t.n + 1 FROM (SELECT id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id +
  id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id AS n
  FROM authors) t;

-- name: computed key read in a nested subquery
-- declines: the server would not match a computed output with its GROUP BY key
SELECT (SELECT count(*) FROM books b WHERE b.author_id = t.k) FROM (SELECT rank + 1 AS k FROM authors) t GROUP BY t.k;

-- name: AND as a key
-- declines: the server would not match a computed output with its GROUP BY key
SELECT t.k AND count(*) > 1 FROM (SELECT rank > 0 AND born > 0 AS k FROM authors) t GROUP BY t.k;

-- name: subquery as a DISTINCT ON key
-- declines: the server would not match a subquery with its DISTINCT ON key
SELECT DISTINCT ON (t.k) t.id FROM (SELECT id, (SELECT count(*) FROM books b WHERE b.author_id = a.id) AS k
  FROM authors a) t ORDER BY t.k, t.id;

-- name: no FROM on the left of an outer join
-- declines: the subquery has no FROM, and an outer join needs its row
SELECT t.x, a.name FROM (SELECT 7 AS x) t LEFT JOIN authors a ON a.id = t.x;

-- name: filter under a FULL JOIN
-- declines: a FULL JOIN has no place for the subquery's filter or computed outputs
SELECT a.name, t.stars FROM authors a FULL JOIN (SELECT * FROM reviews WHERE stars > 2) t ON t.author_id = a.id;
-- becomes: unused-columns
SELECT a.name, t.stars FROM authors a FULL JOIN (SELECT reviews.author_id, reviews.stars FROM reviews
  WHERE reviews.stars > 2) t ON t.author_id = a.id;

-- name: computed output under grouping sets
-- declines: grouping sets tell outputs apart that would become one expression
SELECT t.rank + 1, t.next FROM (SELECT rank, rank + 1 AS next FROM authors) t GROUP BY GROUPING SETS ((t.rank), (t.next));

-- name: one column twice under grouping sets
-- declines: grouping sets tell outputs apart that would become one expression
SELECT t.x, t.y, count(*) FROM (SELECT rank AS x, rank AS y FROM authors) t GROUP BY GROUPING SETS ((t.x), (t.y));

-- name: COALESCE on a nullable side
-- declines: a computed output would not turn NULL where the outer join finds no row
SELECT a.name, t.pages FROM authors a LEFT JOIN (SELECT author_id, coalesce(pages, 0) AS pages FROM books) t ON t.author_id = a.id;

-- name: marker without a witness
-- declines: a computed output would not turn NULL where the outer join finds no row
SELECT a.name, t.test FROM authors a LEFT JOIN (SELECT 1 AS test FROM tags) t ON a.id = 1;

-- name: aggregate of an outer column
-- declines: an aggregate would read only outer columns, and so belong to the outer query
SELECT (SELECT sum(t.x) FROM (SELECT a.rank AS x FROM books) t) FROM authors a;

-- name: volatile output
-- stays:
SELECT t.n, t.n FROM (SELECT tick() AS n FROM authors) t;

-- name: filter over a LIMIT
-- stays:
SELECT t.id FROM (SELECT id, pages FROM books ORDER BY id LIMIT 2) t WHERE t.pages = 100;

-- name: marker within a FULL JOIN
-- declines: a FULL JOIN has no place for the subquery's filter or computed outputs
SELECT a.name, t.stars FROM authors a FULL JOIN (SELECT 2 AS k, id, stars FROM reviews) t ON t.k = a.id;
-- becomes: unused-columns
SELECT a.name, t.stars FROM authors a FULL JOIN (SELECT 2 AS k, reviews.stars FROM reviews) t ON t.k = a.id;

-- name: outer column as the key of a FULL JOIN
-- declines: a FULL JOIN has no place for the subquery's filter or computed outputs
SELECT (SELECT count(*) FROM authors a FULL JOIN (SELECT o.id AS k FROM reviews) t ON t.k = a.id) FROM oddities o;

-- name: WHERE true under a FULL JOIN
SELECT a.id, b.id FROM authors a FULL JOIN (SELECT * FROM books WHERE true) b ON b.author_id = a.id;
-- becomes: merge-subquery
SELECT a.id, books.id FROM authors a FULL JOIN books ON books.author_id = a.id;

-- name: a cast does not reach the elements of an array
SELECT t.a::int[] FROM (SELECT ARRAY[2.5, weight] AS a FROM books WHERE id = 10) t;
-- becomes: merge-subquery
SELECT COALESCE(ARRAY[2.5, books.weight])::int[] AS a FROM books WHERE books.id = 10;

-- name: a sign does not make an ordinal of a constant
-- ordered:
SELECT t.title FROM (SELECT -1 AS k, id, title FROM books) t ORDER BY -t.k, t.id;
-- becomes: merge-subquery
SELECT books.title FROM books ORDER BY - COALESCE(-1), books.id;

-- name: only the subquery that would add an error stays
-- declines: an expression that can fail would be computed for the NULLs of an outer join
SELECT a.id, t.x, p.age FROM authors a LEFT JOIN (SELECT author_id, id * (100 / coalesce(id, 0)) AS x FROM books) t ON t.author_id = a.id
  LEFT JOIN (SELECT * FROM profiles) p ON p.author_id = a.id;
-- becomes: merge-subquery
SELECT a.id, t.x, profiles.age FROM authors a LEFT JOIN
  (SELECT books.author_id, books.id * (100 / COALESCE(books.id, 0)) AS x FROM books) t ON t.author_id = a.id
  LEFT JOIN profiles ON profiles.author_id = a.id;

-- name: the next outer join would compute an output for a missing row
-- only:
-- declines: an expression that can fail would be computed for the NULLs of an outer join
SELECT a.id, p.age FROM authors a LEFT JOIN (SELECT author_id, id * (100 / coalesce(id, 0)) AS x FROM books) t ON t.author_id = a.id
  LEFT JOIN profiles p ON p.age IS NOT DISTINCT FROM t.x;

-- name: two collations in one output
-- declines: an output mixes two collations, which conflict unless it is a column
SELECT t.id FROM (SELECT id, coalesce(c || posix, 'x') AS joined FROM oddities) t JOIN authors a ON a.id = t.id WHERE t.joined <> 'ab';

-- name: ALL of an empty array costs nothing, so the order written keeps the guard first
-- declines: an expression that can fail would be computed for more rows
-- empty:
SELECT i.id FROM (SELECT * FROM initials WHERE small <> 0) i JOIN sixty s ON 6 / i.small > ALL ('{}'::int[]) WHERE s.n < 0;
-- becomes: unused-columns
SELECT i.id FROM (SELECT initials.id, initials.small FROM initials
  WHERE initials.small <> 0) i JOIN sixty s ON 6 / i.small > ALL('{}'::int[]) WHERE s.n < 0;

-- name: an AND goes on after a comparison with the NULL of an outer join
-- only: merge-subquery
-- declines: an expression that can fail would be computed for the NULLs of an outer join
SELECT a.id FROM authors a LEFT JOIN (SELECT i.id, i.id * insisted(i.id) AS n FROM initials i) t ON t.id = a.id
  WHERE a.id = 1 OR t.id = 2 AND t.n < 9;
