-- name: primary key
SELECT DISTINCT id, name FROM authors;
-- becomes: redundant-distinct
SELECT authors.id, authors.name FROM authors;

-- name: star
SELECT DISTINCT b.* FROM books b;
-- becomes: redundant-distinct
SELECT b.* FROM books b;

-- name: composite key
SELECT DISTINCT number, year, book_id FROM editions;
-- becomes: redundant-distinct
SELECT editions.number, editions.year, editions.book_id FROM editions;

-- name: key completed by a constant
SELECT DISTINCT book_id, year FROM editions WHERE 1 = number;
-- becomes: plain-spelling, redundant-distinct
SELECT editions.book_id, editions.year FROM editions WHERE editions.number = 1;

-- name: key completed by a parameter
-- args: [2020]
SELECT DISTINCT id, kind FROM events WHERE year = $1;
-- becomes: redundant-distinct
SELECT events.id, events.kind FROM events WHERE events.year = $1;

-- name: NOT NULL by a filter
SELECT DISTINCT email FROM authors WHERE email > 'a';
-- becomes: redundant-distinct
SELECT authors.email FROM authors WHERE authors.email > 'a';

-- name: through a to-one LEFT JOIN
SELECT DISTINCT b.id, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id;
-- becomes: redundant-distinct
SELECT b.id, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id;

-- name: through USING
SELECT DISTINCT b.id, p.city FROM books b JOIN profiles p USING (author_id);
-- becomes: redundant-distinct
SELECT b.id, p.city FROM books b JOIN profiles p ON b.author_id = p.author_id;

-- name: through a comma join
SELECT DISTINCT p.id, e.year FROM prints p, editions e WHERE p.book_id = e.book_id AND e.number = p.number;
-- becomes: redundant-distinct
SELECT p.id, e.year FROM prints p, editions e WHERE p.book_id = e.book_id AND e.number = p.number;

-- name: through GROUP BY
SELECT DISTINCT a.id, t.n FROM authors a JOIN (SELECT editor_id, count(*) AS n FROM books
  GROUP BY editor_id) t ON t.editor_id = a.id;
-- becomes: foreign-key-join, redundant-distinct, melt-layer
SELECT books.editor_id AS id, count(*) AS n FROM books GROUP BY books.editor_id HAVING books.editor_id IS NOT NULL;

-- name: over its own GROUP BY
SELECT DISTINCT editor_id, count(*) FROM books GROUP BY editor_id;
-- becomes: redundant-distinct
SELECT books.editor_id, count(*) FROM books GROUP BY books.editor_id;

-- name: DISTINCT ON a key
SELECT DISTINCT ON (id) name FROM authors;
-- becomes: redundant-distinct
SELECT authors.name FROM authors;

-- name: page
-- ordered:
SELECT DISTINCT id, title FROM books ORDER BY title, id LIMIT 3;
-- becomes: redundant-distinct
SELECT books.id, books.title FROM books ORDER BY books.title, books.id LIMIT 3;

-- name: under count
SELECT count(*) FROM (SELECT DISTINCT id, title FROM books) t;
-- becomes: redundant-distinct, unused-columns, merge-subquery
SELECT count(*) FROM books;

-- name: under IN
SELECT name FROM authors WHERE id IN (SELECT DISTINCT editor_id FROM books);
-- becomes: redundant-distinct
SELECT authors.name FROM authors WHERE authors.id IN (SELECT books.editor_id FROM books);

-- name: nullable unique column
-- declines: the outputs hold no key that is free of NULLs
-- advice: authors.email is not declared NOT NULL, so this DISTINCT stays
SELECT DISTINCT email FROM authors;

-- name: half a key
-- declines: the outputs hold no key that is free of NULLs
SELECT DISTINCT id FROM events;

-- name: to-many join
-- declines: the outputs hold no key that is free of NULLs
SELECT DISTINCT a.id, b.pages FROM authors a JOIN books b ON b.author_id = a.id;
-- becomes: foreign-key-join
SELECT DISTINCT b.author_id AS id, b.pages FROM books b;

-- name: key of a nullable side
-- declines: the outputs hold no key that is free of NULLs
SELECT DISTINCT p.author_id FROM authors a LEFT JOIN profiles p ON p.author_id = a.id;

-- name: partial index
-- declines: the outputs hold no key that is free of NULLs
SELECT DISTINCT partial FROM almost;

-- name: expression index
-- declines: the outputs hold no key that is free of NULLs
SELECT DISTINCT computed FROM almost;

-- name: deferrable key
-- declines: the outputs hold no key that is free of NULLs
SELECT DISTINCT deferred FROM almost;

-- name: inheritance parent
-- declines: the outputs hold no key that is free of NULLs
SELECT DISTINCT id FROM animals;

-- name: bigint key meets a float
-- declines: the outputs hold no key that is free of NULLs
SELECT DISTINCT rough FROM giants WHERE id = 9007199254740992::float8;

-- name: sets
-- declines: the outputs hold no key that is free of NULLs
SELECT DISTINCT id, unnest(ARRAY[1, 1]) FROM authors;

-- name: page under IN
-- declines: the outputs hold no key that is free of NULLs
SELECT name FROM authors WHERE id IN (SELECT DISTINCT author_id FROM books ORDER BY 1 LIMIT 2);

-- name: offline
-- offline:
-- declines: the outputs hold no key that is free of NULLs
SELECT DISTINCT id FROM authors;

-- name: DISTINCT shields a division
-- declines: an expression that can fail would be computed for more rows
SELECT count(*) FROM (SELECT DISTINCT b.id, a.rank FROM authors a JOIN books b ON b.author_id = a.id) t WHERE
  (SELECT 100 / t.rank) > 0;

-- name: key completed by a list of one
-- args: [1]
SELECT DISTINCT book_id, year FROM editions WHERE number IN ($1);
-- becomes: redundant-distinct
SELECT editions.book_id, editions.year FROM editions WHERE editions.number IN ($1);

-- name: a constant would be folded into a failure
-- empty:
-- declines: an expression that can fail would be computed from a constant, even for no row
SELECT 1 / t.z FROM (SELECT DISTINCT id, 0 AS z FROM nothing) t;

-- name: DISTINCT ON holds the only aggregate
-- declines: DISTINCT ON holds an aggregate that folds the rows into one
SELECT DISTINCT ON (max(id)) 1 FROM books;

-- name: a page keeps the order that DISTINCT gave its ties
-- ordered:
SELECT DISTINCT n, odd, mixed FROM sixty ORDER BY odd LIMIT 10 OFFSET 10;
-- becomes: redundant-distinct
SELECT sixty.n, sixty.odd, sixty.mixed FROM sixty ORDER BY sixty.odd, sixty.n LIMIT 10 OFFSET 10;

-- name: so does a page that is cut further up
-- ordered:
SELECT * FROM (SELECT DISTINCT mixed, n, odd FROM sixty ORDER BY odd DESC) t LIMIT 10 OFFSET 10;
-- becomes: lift-order, melt-layer, redundant-distinct
SELECT sixty.mixed, sixty.n, sixty.odd FROM sixty ORDER BY sixty.odd DESC, sixty.mixed, sixty.n LIMIT 10 OFFSET 10;

-- name: a cheaper guard still comes before the division
SELECT count(*) FROM (SELECT DISTINCT id, rank FROM authors WHERE rank <> 0) t WHERE 100 / t.rank > 0;
-- becomes: redundant-distinct, unused-columns, merge-subquery
SELECT count(*) FROM authors WHERE authors.rank <> 0 AND 100 / authors.rank > 0;

-- name: a parameter that is a domain with a collation of its own
-- args: ["a_b"]
-- declines: the outputs hold no key that is free of NULLs
-- advice: hidden.other is not declared NOT NULL, so this DISTINCT stays
SELECT DISTINCT other FROM hidden WHERE $1::folded_text IS NOT NULL AND name = $1::text;

-- name: an UPDATE would cast a parameter while it plans
-- args: ["too long"]
-- declines: an expression that can fail would be computed from a constant, even for no row
UPDATE initials SET letters = t.letters FROM (SELECT DISTINCT id, $1::text AS letters FROM nothing) t WHERE t.id = initials.id;

-- name: an INSERT would cast a literal while it plans
-- declines: an expression that can fail would be computed from a constant, even for no row
INSERT INTO initials (id, small) SELECT DISTINCT id, 100000 FROM nothing;

-- name: an INSERT without a list of columns would too
-- declines: an expression that can fail would be computed from a constant, even for no row
INSERT INTO initials SELECT DISTINCT id, 'too long'::text FROM nothing;

-- name: a constant that any column of its type takes
INSERT INTO initials (id, remark) SELECT DISTINCT id + 10, 'any length'::text FROM (SELECT n AS id FROM sixty WHERE n = 1) t;
-- becomes: merge-subquery, redundant-distinct
INSERT INTO initials (id, remark) SELECT sixty.n + 10, 'any length'::text FROM sixty WHERE sixty.n = 1;

-- name: compared as text, by pg_catalog's own operator
-- skipped: pg_catalog's own operator, min or max meets a type that may have another
SELECT id FROM logins WHERE handle OPERATOR(pg_catalog.=) ANY (SELECT DISTINCT handle FROM handles);
