-- name: declared NOT NULL
SELECT a.name FROM authors a WHERE a.id NOT IN (SELECT b.author_id FROM books b);
-- becomes: not-in, merge-subquery
SELECT a.name FROM authors a WHERE NOT EXISTS (SELECT FROM books b WHERE a.id = b.author_id);

-- name: ALL
SELECT a.name FROM authors a WHERE a.id <> ALL (SELECT b.author_id FROM books b);
-- becomes: not-in, merge-subquery
SELECT a.name FROM authors a WHERE NOT EXISTS (SELECT FROM books b WHERE a.id = b.author_id);

-- name: NOT before IN
-- args: [100]
SELECT a.name FROM authors a WHERE NOT (a.id IN (SELECT b.author_id FROM books b WHERE b.pages > $1));
-- becomes: not-in, merge-subquery
SELECT a.name FROM authors a WHERE NOT EXISTS (SELECT FROM books b WHERE b.pages > $1 AND a.id = b.author_id);

-- name: NOT NULL by filters
SELECT r.id FROM reviews r WHERE r.author_id > 0 AND r.author_id NOT IN (SELECT editor_id FROM books WHERE editor_id IS NOT NULL);
-- becomes: not-in, merge-subquery
SELECT r.id FROM reviews r WHERE r.author_id > 0 AND NOT EXISTS (SELECT FROM books WHERE books.editor_id IS NOT NULL
  AND r.author_id = books.editor_id);

-- name: NOT NULL by a join
SELECT a.name FROM authors a WHERE a.id NOT IN (SELECT r.author_id FROM reviews r JOIN profiles p USING (author_id));
-- becomes: not-in, merge-subquery
SELECT a.name FROM authors a WHERE NOT EXISTS (SELECT FROM reviews r JOIN profiles p ON r.author_id = p.author_id
  WHERE a.id = r.author_id);

-- name: two columns
SELECT e.kind FROM events e WHERE (e.id, e.year) NOT IN (SELECT event_id, year FROM tickets);
-- becomes: not-in, merge-subquery
SELECT e.kind FROM events e WHERE NOT EXISTS (SELECT FROM tickets WHERE e.id = tickets.event_id AND e.year = tickets.year);

-- name: over a UNION
SELECT a.name FROM authors a WHERE a.id NOT IN (SELECT author_id FROM books UNION SELECT author_id FROM profiles);
-- becomes: not-in
SELECT a.name FROM authors a WHERE NOT EXISTS (SELECT FROM (SELECT books.author_id FROM books
  UNION SELECT profiles.author_id FROM profiles) excluding WHERE a.id = excluding.author_id);

-- name: over a GROUP BY
SELECT a.name FROM authors a WHERE a.id NOT IN (SELECT author_id FROM books GROUP BY author_id HAVING count(*) > 1);
-- becomes: not-in, melt-layer
SELECT a.name FROM authors a WHERE NOT EXISTS (SELECT FROM books GROUP BY books.author_id HAVING count(*) > 1
  AND a.id = books.author_id);

-- name: as an output
SELECT a.id NOT IN (SELECT author_id FROM books) FROM authors a;
-- becomes: not-in, merge-subquery
SELECT NOT EXISTS (SELECT FROM books WHERE a.id = books.author_id) FROM authors a;

-- name: enum
SELECT o.id FROM oddities o WHERE o.mood NOT IN (SELECT i.mood FROM oddities i WHERE i.id = 2);
-- becomes: not-in, merge-subquery
SELECT o.id FROM oddities o WHERE NOT EXISTS (SELECT FROM oddities i WHERE i.id = 2 AND o.mood = i.mood);

-- name: nullable output
-- declines: the subquery may yield NULL, which makes NOT IN unknown
-- advice: books.editor_id is not declared NOT NULL, so this NOT IN stays
SELECT a.name FROM authors a WHERE a.id NOT IN (SELECT b.editor_id FROM books b);

-- name: output of a nullable side
-- declines: the subquery may yield NULL, which makes NOT IN unknown
SELECT a.name FROM authors a WHERE a.id NOT IN (SELECT p.age FROM books b LEFT JOIN profiles p USING (author_id));

-- name: nullable value
-- declines: the value may be NULL, which makes NOT IN unknown
-- advice: books.editor_id is not declared NOT NULL, so this NOT IN stays
SELECT b.id FROM books b WHERE b.editor_id NOT IN (SELECT author_id FROM profiles);

-- name: filter comes after the ON
-- declines: the value may be NULL, which makes NOT IN unknown
-- advice: books.editor_id is not declared NOT NULL, so this NOT IN stays
SELECT b.id, a.id FROM books b LEFT JOIN authors a ON b.editor_id NOT IN (SELECT author_id FROM profiles) WHERE b.editor_id > 0;

-- name: untyped value
-- declines: the equality of the type is not known
SELECT name FROM authors WHERE '4' NOT IN (SELECT author_id FROM books);

-- name: untyped output
-- declines: the equality of the type is not known
SELECT name FROM authors WHERE name NOT IN (SELECT 'Ann' FROM books);

-- name: a filter that can fail stays behind its correlation
-- empty:
SELECT a.name FROM authors a WHERE a.id NOT IN (SELECT b.author_id FROM books b WHERE b.author_id = a.id
  AND 100 / b.pages >= 0) AND a.id < 3;
-- becomes: not-in
SELECT a.name FROM authors a WHERE NOT EXISTS (SELECT FROM (SELECT b.author_id FROM books b WHERE b.author_id = a.id
  AND 100 / b.pages >= 0) excluding WHERE a.id = excluding.author_id) AND a.id < 3;

-- name: a value that can fail stays behind its OR
SELECT a.name FROM authors a WHERE a.rank = 0 OR coalesce(100 / a.rank, 0) NOT IN (SELECT age FROM profiles);
-- becomes: not-in, merge-subquery
SELECT a.name FROM authors a WHERE a.rank = 0 OR NOT EXISTS (SELECT FROM profiles WHERE COALESCE(100 / a.rank, 0) = profiles.age);

-- name: after grouping
-- declines: the value is computed after GROUP BY, and cannot move into a subquery
SELECT author_id FROM books GROUP BY author_id HAVING count(*) NOT IN (SELECT author_id FROM profiles);

-- name: window as the value
-- declines: the value holds a subquery, window or set, and cannot move into a subquery
SELECT row_number() OVER () NOT IN (SELECT author_id FROM profiles) FROM books;

-- name: composite type
-- declines: the equality of the type is not known
SELECT o.id FROM oddities o WHERE o.pair NOT IN (SELECT i.pair FROM oddities i WHERE i.id = 2);

-- name: key after grouping
-- declines: the value is computed after GROUP BY, and cannot move into a subquery
SELECT coalesce(pages, 0) FROM books GROUP BY 1 HAVING coalesce(pages, 0) NOT IN (SELECT age FROM profiles);

-- name: type without =
-- declines: the equality of the type is not known
SELECT o.id FROM oddities o WHERE o.spot <> ALL (SELECT i.spot FROM oddities i WHERE i.id > o.id);

-- name: NOT IN runs before a condition that can fail
-- only:
-- declines: an expression that can fail would be computed for more rows
SELECT a.id FROM authors a WHERE a.id NOT IN (SELECT id FROM authors WHERE rank = 0) AND a.code::int + a.code::int > 0;

-- name: parameter as the value
-- args: [1]
SELECT a.name FROM authors a WHERE $1 NOT IN (SELECT b.author_id FROM books b WHERE b.editor_id = a.id);
-- becomes: not-in, merge-subquery
SELECT a.name FROM authors a WHERE NOT EXISTS (SELECT FROM books b WHERE b.editor_id = a.id AND $1 = b.author_id);

-- name: NULL parameter as the value
-- args: [null]
-- declines: the value may be NULL, which makes NOT IN unknown
SELECT a.name FROM authors a WHERE $1 NOT IN (SELECT b.author_id FROM books b WHERE b.editor_id = a.id);

-- name: negated together with IS NOT NULL
SELECT r.id FROM reviews r WHERE NOT (r.author_id IN (SELECT editor_id FROM books WHERE editor_id IS NOT NULL) AND r.author_id IS NOT NULL);
-- becomes: not-in, merge-subquery
SELECT r.id FROM reviews r WHERE NOT EXISTS (SELECT FROM books WHERE books.editor_id IS NOT NULL
  AND r.author_id = books.editor_id);

-- name: negated together with another condition
-- stays:
SELECT r.id FROM reviews r WHERE NOT (r.book_id IN (SELECT id FROM books) AND r.stars IS NOT NULL);

-- name: a key cast to text
SELECT id FROM authors WHERE id::text NOT IN (SELECT title FROM books);
-- becomes: not-in, merge-subquery
SELECT authors.id FROM authors WHERE NOT EXISTS (SELECT FROM books WHERE authors.id::text = books.title);
