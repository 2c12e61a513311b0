-- name: to many under DISTINCT
SELECT DISTINCT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id;
-- becomes: unread-join
SELECT DISTINCT a.name FROM authors a;

-- name: to one row
SELECT r.stars FROM reviews r LEFT JOIN authors a ON a.id = r.author_id;
-- becomes: unread-join
SELECT r.stars FROM reviews r;

-- name: USING a composite key
SELECT count(1) FROM prints p LEFT JOIN editions e USING (book_id, number);
-- becomes: unread-join
SELECT count(1) FROM prints p;

-- name: key completed by a parameter
-- args: [2020]
SELECT a.name FROM authors a LEFT JOIN events e ON a.id = e.id AND e.year = $1;
-- becomes: unread-join
WITH pgflat_parameters AS (SELECT $1::int) SELECT a.name FROM authors a;

-- name: chain of to-one joins
SELECT t.tag FROM tags t LEFT JOIN books b ON b.id = t.book_id LEFT JOIN profiles p ON p.author_id = b.editor_id;
-- becomes: unread-join
SELECT t.tag FROM tags t;

-- name: to a GROUP BY
SELECT a.name FROM authors a LEFT JOIN (SELECT editor_id, count(*) FROM books GROUP BY editor_id) t ON t.editor_id = a.id;
-- becomes: unread-join
SELECT a.name FROM authors a;

-- name: RIGHT JOIN
SELECT a.name FROM profiles p RIGHT JOIN authors a ON a.id = p.author_id;
-- becomes: unread-join
SELECT a.name FROM authors a;

-- name: to many under count(DISTINCT)
SELECT count(DISTINCT a.id) FROM authors a LEFT JOIN books b ON b.author_id = a.id LEFT JOIN reviews r ON r.book_id = b.id;
-- becomes: unread-join, distinct-aggregate
SELECT count(*) FROM authors a;

-- name: to many under IN
SELECT title FROM books WHERE editor_id IN (SELECT p.author_id FROM profiles p LEFT JOIN reviews r ON r.author_id = p.author_id);
-- becomes: unread-join
SELECT books.title FROM books WHERE books.editor_id IN (SELECT p.author_id FROM profiles p);

-- name: to many under UNION
SELECT a.id FROM authors a LEFT JOIN books b ON b.author_id = a.id UNION SELECT 9;
-- becomes: unread-join
SELECT a.id FROM authors a UNION SELECT 9;

-- name: to exactly one row
SELECT a.name FROM authors a, LATERAL (SELECT count(*) FROM books b WHERE b.author_id = a.id) t;
-- becomes: unread-join
SELECT a.name FROM authors a;

-- name: to many under count
-- declines: the join may repeat a row, and repeats count
-- advice: books.author_id is not declared UNIQUE, so this unread LEFT JOIN stays
SELECT count(*) FROM authors a LEFT JOIN books b ON b.author_id = a.id;

-- name: to many under a window
-- declines: the join may repeat a row, and repeats count
-- advice: books.author_id is not declared UNIQUE, so this unread LEFT JOIN stays
SELECT DISTINCT count(*) OVER () FROM authors a LEFT JOIN books b ON b.author_id = a.id;

-- name: half a key
-- declines: the join may repeat a row, and repeats count
-- advice: editions.book_id is not declared UNIQUE, so this unread LEFT JOIN stays
SELECT b.id FROM books b LEFT JOIN editions e ON e.book_id = b.id;

-- name: bigint key meets a float
-- declines: the join may repeat a row, and repeats count
-- advice: giants.id is not declared UNIQUE, so this unread LEFT JOIN stays
SELECT g.id FROM giants g LEFT JOIN giants i ON i.id = g.rough;

-- name: read in WHERE
-- stays:
SELECT b.title FROM books b LEFT JOIN authors a ON a.id = b.editor_id WHERE a.born IS NULL;

-- name: under an unread annotation
SELECT count(*) FROM (SELECT a.id, count(b.id) AS n FROM authors a LEFT JOIN books b ON b.author_id = a.id GROUP BY a.id) t;
-- becomes: unused-columns, unread-join, redundant-group, merge-subquery
SELECT count(*) FROM authors a;

-- name: to many under LIMIT 1
SELECT 1 FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE a.rank > 0 LIMIT 1;
-- becomes: unread-join
SELECT 1 FROM authors a WHERE a.rank > 0 LIMIT 1;

-- name: to many under LIMIT 1 with an OFFSET
-- declines: the join may repeat a row, and repeats count
-- advice: books.author_id is not declared UNIQUE, so this unread LEFT JOIN stays
SELECT a.id FROM authors a LEFT JOIN books b ON b.author_id = a.id ORDER BY a.id LIMIT 1 OFFSET 1;

-- name: a CTE that fences a view, which is read beside it too
-- declines: an expression that can fail would be computed for more rows
SELECT l.id FROM (SELECT id FROM divisors LIMIT ALL) o, LATERAL (WITH w AS (SELECT id, small FROM divisors)
  SELECT DISTINCT c.id FROM w c LEFT JOIN w a ON a.id = c.id WHERE 6 / c.small = 6 AND c.id >= o.id) l;
-- becomes: merge-subquery, redundant-distinct
SELECT l.id FROM (SELECT initials.id FROM initials
  WHERE initials.small::text <> '0'::text LIMIT ALL) o, LATERAL (WITH w AS (SELECT initials_2.id, initials_2.small
  FROM initials initials_2 WHERE initials_2.small::text <> '0'::text) SELECT c.id FROM w c LEFT JOIN w a ON a.id = c.id
  WHERE 6 / c.small = 6 AND c.id >= o.id) l;
