-- name: one year beside the next
WITH counts AS (SELECT author_id, year, count(*) AS n FROM events GROUP BY author_id, year)
SELECT a.n, b.n FROM counts a, counts b WHERE a.year = 2020 AND b.year = 2021 AND a.author_id < b.author_id;
-- becomes: cte-per-reader
SELECT a.n, b.n FROM (SELECT events_2.author_id, events_2.year, count(*) AS n FROM events events_2
  GROUP BY events_2.author_id, events_2.year) a, (SELECT events_3.author_id, events_3.year, count(*) AS n
  FROM events events_3 GROUP BY events_3.author_id, events_3.year) b WHERE a.year = 2020 AND b.year = 2021
  AND a.author_id < b.author_id;

-- name: each reader wants one arm
WITH totals (kind, who, n) AS (SELECT 'b', author_id, count(*) FROM books GROUP BY author_id UNION ALL SELECT 'e', author_id, count(*) FROM events GROUP BY author_id)
SELECT b.who, b.n, e.n FROM totals b JOIN totals e ON e.who = b.who WHERE b.kind = 'b' AND e.kind = 'e';
-- becomes: cte-per-reader, aggregate-per-parent
SELECT b.who, b.n, e.n FROM (SELECT 'e' AS kind, events_2.author_id AS who, count(*) AS n FROM events events_2
  GROUP BY events_2.author_id) e, LATERAL (SELECT 'b' AS kind, books_2.author_id AS who, count(*) AS n FROM books books_2
  WHERE books_2.author_id = e.who GROUP BY books_2.author_id) b WHERE e.who = b.who AND b.kind = 'b' AND e.kind = 'e';

-- name: a join that two INs read
WITH pairs AS (SELECT x.id, y.editor_id FROM books x JOIN books y ON y.author_id = x.author_id AND y.id <> x.id)
SELECT r.id FROM reviews r WHERE r.book_id IN (SELECT id FROM pairs) AND r.author_id IN (SELECT editor_id FROM pairs);
-- becomes: cte-per-reader, merge-subquery
SELECT r.id FROM reviews r WHERE r.book_id IN (SELECT x_2.id FROM books x_2 JOIN books y_2 ON y_2.author_id = x_2.author_id
  AND y_2.id <> x_2.id) AND r.author_id IN (SELECT y_3.editor_id FROM books x_3 JOIN books y_3 ON y_3.author_id = x_3.author_id
  AND y_3.id <> x_3.id);

-- name: a reader wants every row
-- stays:
WITH counts AS (SELECT author_id, count(*) AS n FROM books GROUP BY author_id)
SELECT n, (SELECT sum(n) FROM counts) FROM counts WHERE author_id = 1;

-- name: a cast that the CTE's own condition guards
-- declines: an expression that can fail would be computed for more rows
WITH coded AS (SELECT id, code FROM authors WHERE id IN (SELECT author_id FROM books))
SELECT x.id, y.id FROM coded x, coded y WHERE x.code::int > 10 AND y.id = 1;

-- name: a volatile call
-- stays:
WITH ticks AS (SELECT id, tick() AS n FROM books) SELECT x.n, y.n FROM ticks x JOIN ticks y ON y.id = x.id;

-- name: a view
-- declines: a view or CTE would be read more often
WITH seen AS (SELECT f.id FROM fading f JOIN books b ON b.id = f.id) SELECT count(*) FROM seen x JOIN seen y ON y.id = x.id;

-- name: a sum of floats
-- declines: two copies of the CTE might not yield the same rows
WITH weights AS (SELECT author_id, sum(weight) AS w FROM books GROUP BY author_id)
SELECT x.author_id FROM weights x JOIN weights y ON y.w = x.w AND y.author_id = x.author_id;

-- name: a reader shows the order
-- stays:
WITH sorted AS (SELECT id, title FROM books ORDER BY id DESC)
SELECT x.title FROM sorted x WHERE x.id > 10 AND EXISTS (SELECT FROM sorted y WHERE y.id = x.id + 1);

-- name: arms picked by a parameter and by a number
-- args: ["e"]
WITH totals (kind, part, who) AS (SELECT 'b', 1, author_id FROM books UNION ALL SELECT 'e', 2, author_id FROM events UNION ALL SELECT 'e', 1, author_id FROM profiles)
SELECT x.who, y.kind FROM totals x LEFT JOIN totals y ON y.who = x.who AND y.part = 1 WHERE x.kind = $1;
-- becomes: cte-per-reader, unused-columns
SELECT x.who, y.kind FROM (SELECT 'e' AS kind, events_2.author_id AS who FROM events events_2
  UNION ALL SELECT 'e', profiles_2.author_id FROM profiles profiles_2) x LEFT JOIN
  (SELECT 'b' AS kind, 1 AS part, books_2.author_id AS who FROM books books_2 UNION ALL SELECT 'e', 1, profiles_3.author_id
  FROM profiles profiles_3) y ON y.who = x.who AND y.part = 1 WHERE x.kind = $1;

-- name: an arm that decides a column's type stays
WITH sizes (kind, n) AS (SELECT 'b', pages FROM books UNION ALL SELECT 'f', amount FROM fees)
SELECT x.n / 3, y.n FROM sizes x, sizes y WHERE x.kind = 'b' AND y.kind = 'f';
-- becomes: cte-per-reader
SELECT x.n / 3, y.n FROM (SELECT 'b' AS kind, books_2.pages AS n FROM books books_2 UNION ALL SELECT 'f', fees_2.amount
  FROM fees fees_2) x, (SELECT 'b' AS kind, books_3.pages AS n FROM books books_3 UNION ALL SELECT 'f', fees_3.amount
  FROM fees fees_3) y WHERE x.kind = 'b' AND y.kind = 'f';

-- name: padding does not count in a char
WITH ids (kind, n) AS (SELECT 'b', id FROM books UNION ALL SELECT 'f', id FROM fees)
SELECT x.n, y.n FROM ids x, ids y WHERE x.kind = 'b '::char(2) AND y.kind = 'f';
-- becomes: cte-per-reader, merge-subquery, fold-constants
SELECT x.n, fees_3.id AS n FROM (SELECT 'b' AS kind, books_2.id AS n FROM books books_2 UNION ALL SELECT 'f', fees_2.id
  FROM fees fees_2) x, fees fees_3 WHERE x.kind = 'b '::char(2);

-- name: a guarded division that reads two arms of three
WITH totals (kind, who, n) AS (SELECT 'b', author_id, count(*) FROM books WHERE pages > 0 GROUP BY author_id
  UNION ALL SELECT 'e', author_id, count(*) FROM events WHERE year > 0 GROUP BY author_id
  UNION ALL SELECT 'f', author_id, count(*) FROM profiles WHERE age > 0 GROUP BY author_id)
SELECT b.who FROM totals b, totals e, totals f WHERE b.kind = 'b' AND e.kind = 'e' AND f.kind = 'f' AND e.who = b.who AND f.who = b.who
  AND CASE WHEN e.n > 0 THEN b.n / e.n END > 0;
-- becomes: redundant-group, cte-per-reader, unused-columns
SELECT b.who FROM (SELECT 'b' AS kind, books_2.author_id AS who, count(*) AS n FROM books books_2 WHERE books_2.pages > 0
  GROUP BY books_2.author_id UNION ALL SELECT 'e', events_2.author_id, count(*) FROM events events_2 WHERE events_2.year > 0
  GROUP BY events_2.author_id UNION ALL SELECT 'f', profiles_2.author_id, 1::bigint FROM profiles profiles_2
  WHERE profiles_2.age > 0) b, (SELECT 'b' AS kind, books_3.author_id AS who, count(*) AS n FROM books books_3
  WHERE books_3.pages > 0 GROUP BY books_3.author_id UNION ALL SELECT 'e', events_3.author_id, count(*) FROM events events_3
  WHERE events_3.year > 0 GROUP BY events_3.author_id UNION ALL SELECT 'f', profiles_3.author_id, 1::bigint
  FROM profiles profiles_3 WHERE profiles_3.age > 0) e, (SELECT 'b' AS kind, books_4.author_id AS who FROM books books_4
  WHERE books_4.pages > 0 GROUP BY books_4.author_id UNION ALL SELECT 'e', events_4.author_id FROM events events_4
  WHERE events_4.year > 0 GROUP BY events_4.author_id UNION ALL SELECT 'f', profiles_4.author_id FROM profiles profiles_4
  WHERE profiles_4.age > 0) f WHERE b.kind = 'b' AND e.kind = 'e' AND f.kind = 'f' AND e.who = b.who AND f.who = b.who
  AND CASE WHEN e.n > 0 THEN b.n / e.n END > 0;

-- name: a condition that tells 1.0 from 1.00 would split their group
-- declines: a condition may tell apart values that are one group
WITH c AS (SELECT price, count(*) AS n FROM books GROUP BY price) SELECT a.n FROM c a, c b WHERE length(a.price::text) = 3 AND b.price = 1;

-- name: a total beside a page
WITH source AS (SELECT * FROM books WHERE pages > 0)
SELECT title, (SELECT count(*) FROM source) AS total FROM source ORDER BY id DESC LIMIT 2;
-- becomes: unused-columns, cte-per-reader, merge-subquery
SELECT books_2.title, (SELECT count(*) FROM books books_3 WHERE books_3.pages > 0) AS total FROM books books_2
  WHERE books_2.pages > 0 ORDER BY books_2.id DESC LIMIT 2;

-- name: equal values are told apart in a level above
-- declines: a condition may tell apart values that are one group
WITH c AS (SELECT price, count(*) AS n FROM books GROUP BY price)
SELECT u.n FROM (SELECT * FROM c WHERE price > 0 UNION ALL SELECT * FROM c WHERE price > 1) u WHERE length(u.price::text) > 2;

-- name: equal values are told apart in the arms of an OR
-- declines: a condition may tell apart values that are one group
WITH c AS (SELECT price, count(*) AS n FROM books GROUP BY price)
SELECT a.n, b.n FROM c a, c b WHERE a.price > 0 AND b.price > 0 AND (length(a.price::text) = 3 AND b.n = 1 OR length(a.price::text) <> 3 AND b.n > 0);

-- name: the HAVING of one copy does not guard the other
-- declines: an expression that can fail would be computed for more rows
WITH w AS (SELECT id, small FROM initials GROUP BY id, small HAVING min(small) <> 0)
SELECT t.id, (SELECT count(*) FROM w u WHERE u.id = t.id AND 6 / u.small > 1) FROM w t WHERE t.id = 1;
-- becomes: redundant-group
WITH w AS (SELECT initials.id, initials.small FROM initials WHERE initials.small <> 0) SELECT t.id, (SELECT count(*)
  FROM w u WHERE u.id = t.id AND 6 / u.small > 1) FROM w t WHERE t.id = 1;
