-- name: count, which is zero for no rows
SELECT a.name, (SELECT count(*) FROM books b WHERE b.author_id = a.id) FROM authors a;
-- becomes: aggregate-to-join
SELECT a.name, COALESCE(groups.count, 0) AS count FROM authors a LEFT JOIN (SELECT b.author_id, count(*) FROM books b
  GROUP BY b.author_id) groups ON groups.author_id = a.id;

-- name: a count with its cast
SELECT a.id FROM authors a WHERE (SELECT count(*)::int FROM books b WHERE b.author_id = a.id) <> 2;
-- becomes: aggregate-to-join
SELECT a.id FROM authors a LEFT JOIN (SELECT b.author_id, count(*)::int FROM books b
  GROUP BY b.author_id) groups ON groups.author_id = a.id WHERE COALESCE(groups.count, 0) <> 2;

-- name: several aggregates, and the outer row beside them
SELECT a.id, (SELECT 1.5 * coalesce(sum(b.pages), 7) + count(b.editor_id) + a.rank FROM books b WHERE a.id = b.author_id AND b.id > 10) AS n FROM authors a;
-- becomes: aggregate-to-join
SELECT a.id, 1.5 * COALESCE(groups.sum, 7) + COALESCE(groups.count, 0) + a.rank AS n FROM authors a LEFT JOIN
  (SELECT b.author_id, sum(b.pages), count(b.editor_id) FROM books b WHERE b.id > 10
  GROUP BY b.author_id) groups ON a.id = groups.author_id;

-- name: above the average of its kind, with NULL keys
SELECT b.id FROM books b WHERE b.pages >= 0.9 * (SELECT avg(o.pages) FROM books o WHERE o.editor_id = b.editor_id);
-- becomes: aggregate-to-join, outer-to-inner
SELECT b.id FROM books b JOIN (SELECT o.editor_id, avg(o.pages) FROM books o
  GROUP BY o.editor_id) groups ON groups.editor_id = b.editor_id WHERE b.pages >= 0.9 * groups.avg;

-- name: a count in WHERE keeps the parents without rows
-- args: [2]
SELECT a.id FROM authors a WHERE (SELECT count(*) FROM books b WHERE b.author_id = a.id) < $1;
-- becomes: aggregate-to-join
SELECT a.id FROM authors a LEFT JOIN (SELECT b.author_id, count(*) FROM books b
  GROUP BY b.author_id) groups ON groups.author_id = a.id WHERE COALESCE(groups.count, 0) < $1;

-- name: two keys from two tables, and a condition on the outer row alone
SELECT e.year, (SELECT sum(p.copies) FROM prints p WHERE p.book_id = b.id AND p.number = e.number AND b.pages > 250)
  FROM books b, editions e WHERE e.book_id = b.id;
-- becomes: aggregate-to-join
SELECT e.year, groups.sum FROM books b CROSS JOIN editions e LEFT JOIN (SELECT p.book_id, p.number, sum(p.copies)
  FROM prints p GROUP BY p.book_id, p.number) groups ON groups.book_id = b.id AND groups.number = e.number AND b.pages > 250
  WHERE e.book_id = b.id;

-- name: correlated in an ON of the subquery
SELECT a.id, (SELECT max(r.stars) FROM reviews r JOIN books b ON b.id = r.book_id AND b.author_id = a.id) FROM authors a;
-- becomes: aggregate-to-join
SELECT a.id, groups.max FROM authors a LEFT JOIN (SELECT b.author_id, max(r.stars)
  FROM reviews r JOIN books b ON b.id = r.book_id GROUP BY b.author_id) groups ON groups.author_id = a.id;

-- name: repeated under DISTINCT and ORDER BY
SELECT DISTINCT (SELECT count(*) FROM books b WHERE b.author_id = a.id) AS n FROM authors a ORDER BY n;
-- becomes: aggregate-to-join
SELECT DISTINCT COALESCE(groups.count, 0) AS n FROM authors a LEFT JOIN (SELECT b.author_id, count(*) FROM books b
  GROUP BY b.author_id) groups ON groups.author_id = a.id ORDER BY COALESCE(groups.count, 0);

-- name: in the ON of a LEFT JOIN
SELECT a.id, b.id FROM authors a LEFT JOIN books b ON b.author_id = a.id AND (SELECT count(*) FROM reviews r WHERE r.book_id = b.id) < 2;
-- becomes: aggregate-to-join
SELECT a.id, b.id FROM authors a LEFT JOIN (books b LEFT JOIN (SELECT r.book_id, count(*) FROM reviews r
  GROUP BY r.book_id) groups ON groups.book_id = b.id) ON b.author_id = a.id AND COALESCE(groups.count, 0) < 2;

-- name: a key that is not NULL where its table is missing
SELECT a.id, (SELECT count(*) FROM books b WHERE b.author_id = coalesce(p.author_id, 1)) FROM authors a LEFT JOIN profiles p ON p.author_id = a.id;
-- becomes: aggregate-to-join
SELECT a.id, COALESCE(groups.count, 0) AS count FROM authors a LEFT JOIN profiles p ON p.author_id = a.id LEFT JOIN
  (SELECT b.author_id, count(*) FROM books b GROUP BY b.author_id) groups ON groups.author_id = COALESCE(p.author_id, 1);

-- name: in HAVING
SELECT b.author_id, count(*) FROM books b GROUP BY b.author_id HAVING count(*) > (SELECT count(*) FROM events e WHERE e.author_id = b.author_id);
-- becomes: aggregate-to-join
SELECT b.author_id, count(*) FROM books b LEFT JOIN (SELECT e.author_id, count(*) FROM events e
  GROUP BY e.author_id) groups ON groups.author_id = b.author_id GROUP BY b.author_id, groups.count
  HAVING count(*) > COALESCE(groups.count, 0);

-- name: within an aggregate
SELECT a.name, sum((SELECT count(*) FROM books b WHERE b.author_id = a.id)) FROM authors a GROUP BY a.name;
-- becomes: aggregate-to-join
SELECT a.name, sum(COALESCE(groups.count, 0)) FROM authors a LEFT JOIN (SELECT b.author_id, count(*) FROM books b
  GROUP BY b.author_id) groups ON groups.author_id = a.id GROUP BY a.name;

-- name: with a GROUP BY of its own, no rows give NULL
SELECT a.id, (SELECT count(*) FROM books b WHERE b.author_id = a.id GROUP BY b.author_id HAVING count(*) > 1) FROM authors a;
-- becomes: aggregate-to-join
SELECT a.id, groups.count FROM authors a LEFT JOIN (SELECT b.author_id, count(*) FROM books b GROUP BY b.author_id
  HAVING count(*) > 1) groups ON groups.author_id = a.id;

-- name: LATERAL
SELECT a.id, t.n, t.most FROM authors a LEFT JOIN LATERAL (SELECT count(*) AS n, max(b.pages) AS most FROM books b WHERE b.author_id = a.id) t ON t.n <> 2;
-- becomes: aggregate-to-join
SELECT a.id, t.n, t.most FROM authors a LEFT JOIN (SELECT b.author_id, count(*), max(b.pages) FROM books b
  GROUP BY b.author_id) groups ON groups.author_id = a.id LEFT JOIN LATERAL
  (SELECT COALESCE(groups.count, 0) AS n, groups.max AS most) t ON t.n <> 2;

-- name: a list in a decided order
SELECT a.id, (SELECT string_agg(b.title, ',' ORDER BY b.id) FROM books b WHERE b.author_id = a.id) FROM authors a;
-- becomes: aggregate-to-join
SELECT a.id, groups.string_agg FROM authors a LEFT JOIN (SELECT b.author_id, string_agg(b.title, ',' ORDER BY b.id)
  FROM books b GROUP BY b.author_id) groups ON groups.author_id = a.id;

-- name: over a shared CTE
WITH totals AS (SELECT author_id, editor_id, sum(pages) AS n FROM books GROUP BY author_id, editor_id)
SELECT t.n FROM totals t WHERE t.n > (SELECT avg(o.n) * 1.2 FROM totals o WHERE o.author_id = t.author_id);
-- becomes: unused-columns, aggregate-to-join, outer-to-inner
WITH totals AS (SELECT books.author_id, sum(books.pages) AS n FROM books
  GROUP BY books.author_id, books.editor_id) SELECT t.n FROM totals t JOIN (SELECT o.author_id, avg(o.n) FROM totals o
  GROUP BY o.author_id) groups ON groups.author_id = t.author_id WHERE t.n > groups.avg * 1.2;

-- name: a division of aggregates stays behind WHERE
SELECT a.id, (SELECT 100 / sum(b.pages) FROM books b WHERE b.author_id = a.id) FROM authors a WHERE a.id < 3;
-- becomes: aggregate-to-join
SELECT a.id, 100 / groups.sum FROM authors a LEFT JOIN (SELECT b.author_id, sum(b.pages) FROM books b
  GROUP BY b.author_id) groups ON groups.author_id = a.id WHERE a.id < 3;

-- name: a cast that only the correlation guards
-- declines: an expression that can fail would be computed for more rows
SELECT a.id, (SELECT sum(b.isbn::int) FROM books b WHERE b.author_id = a.id) FROM authors a WHERE a.id < 3;

-- name: one parent
-- stays:
SELECT (SELECT count(*) FROM books b WHERE b.author_id = a.id) FROM authors a WHERE a.id = 1;

-- name: several groups for one parent stay an error
-- stays:
-- fails: 21000
SELECT (SELECT count(*) FROM books b WHERE b.author_id = a.id GROUP BY b.title) FROM authors a;

-- name: two tables of its own join
-- declines: the subquery reads several tables of the join whose condition it is
SELECT b.id, e.year FROM books b LEFT JOIN editions e
  ON e.book_id = b.id AND (SELECT count(*) FROM prints p WHERE p.book_id = b.id AND p.number = e.number) > 1;

-- name: an inequality too
-- declines: the subquery reads the outer row in more than equalities
SELECT b.id, (SELECT sum(o.pages) FROM books o WHERE o.author_id = b.author_id AND o.id <= b.id) FROM books b;

-- name: two keys are one float
-- declines: the comparison may take the keys of several groups for equal
SELECT g.id, (SELECT count(*) FROM giants o WHERE o.id = g.rough) FROM giants g;

-- name: HAVING without GROUP BY
-- declines: HAVING or LIMIT decides whether the subquery has a row
SELECT a.id, (SELECT count(*) FROM books b WHERE b.author_id = a.id HAVING count(*) < 2) FROM authors a;

-- name: an aggregate that is not NULL for no rows
-- declines: the aggregate's value for no rows is not known
SELECT a.id, (SELECT regr_count(b.pages, b.id ORDER BY b.id) FROM books b WHERE b.author_id = a.id) FROM authors a;

-- name: a list in the order of the table
-- declines: the aggregate depends on the order in which it meets its rows
SELECT s.n, (SELECT string_agg(o.n::text, ',' ORDER BY o.odd) FROM sixty o WHERE o.mixed / 10 = s.n) FROM sixty s WHERE s.n < 5;

-- name: a view
-- declines: a view in the subquery may hide a volatile call, which would run less often
SELECT a.id, (SELECT count(*) FROM fading f WHERE f.author_id = a.id) FROM authors a;

-- name: a value without equality, for each group
-- declines: the subquery's value could split the groups of the query around it
SELECT b.author_id, (SELECT json_agg(p.age ORDER BY p.age) FROM profiles p WHERE p.author_id = b.author_id)::text FROM books b GROUP BY b.author_id;

-- name: a key that fails for a parent, and no row to compare it with
-- declines: a value of the outer row can fail, and a join would compute it for every row
SELECT a.id, (SELECT count(*) FROM books b WHERE b.title = 'None' AND b.pages = a.code::int) FROM authors a;

-- name: the aggregate's argument reads the outer row
-- declines: the subquery reads the outer row in more than equalities
SELECT a.id, (SELECT max(b.pages - a.rank::numeric) FROM books b WHERE b.author_id = a.id) FROM authors a;

-- name: OFFSET skips the aggregate's one row
-- declines: HAVING or LIMIT decides whether the subquery has a row
SELECT a.id, (SELECT count(*) FROM books b WHERE b.author_id = a.id OFFSET 1) FROM authors a;

-- name: a correlation guards a division in an output that is sorted by too
-- declines: an expression that can fail would be computed for more rows
SELECT a.id, (SELECT max(6 / i.small) FROM initials i WHERE i.small = a.id) FROM authors a ORDER BY 2, 1;
