-- name: filter becomes HAVING
SELECT t.author_id FROM (SELECT author_id, count(*) AS n FROM books GROUP BY author_id) t WHERE t.n > 1;
-- becomes: melt-layer
SELECT books.author_id FROM books GROUP BY books.author_id HAVING count(*) > 1;

-- name: sort and page over a GROUP BY
-- ordered:
-- args: [2]
SELECT t.n + 1 FROM (SELECT author_id, count(*) AS n FROM books GROUP BY author_id) t ORDER BY t.n DESC LIMIT $1;
-- becomes: melt-layer
SELECT count(*) + 1 FROM books GROUP BY books.author_id ORDER BY count(*) DESC LIMIT $1;

-- name: filter over DISTINCT
SELECT t.title FROM (SELECT DISTINCT title FROM books) t WHERE t.title < 'D';
-- becomes: melt-layer
SELECT DISTINCT books.title FROM books WHERE books.title < 'D';

-- name: projection over a LIMIT
-- ordered:
SELECT upper(t.title) FROM (SELECT * FROM books ORDER BY id LIMIT 3) t;
-- becomes: melt-layer
SELECT upper(books.title) FROM books ORDER BY books.id LIMIT 3;

-- name: page of a page
-- ordered:
SELECT t.id FROM (SELECT id FROM books ORDER BY id LIMIT 4 OFFSET 1) t LIMIT 9 OFFSET 2;
-- becomes: melt-layer
SELECT books.id FROM books ORDER BY books.id LIMIT 2 OFFSET 3;

-- name: sort restated
-- ordered:
SELECT t.id FROM (SELECT id, pages FROM books ORDER BY pages DESC, id LIMIT 4) t ORDER BY t.pages DESC;
-- becomes: melt-layer
SELECT books.id FROM books ORDER BY books.pages DESC, books.id LIMIT 4;

-- name: over a window
SELECT t.n FROM (SELECT id, rank() OVER (ORDER BY pages) AS n FROM books) t;
-- becomes: melt-layer
SELECT rank() OVER (ORDER BY books.pages) AS n FROM books;

-- name: over a total
SELECT t.n * 2 FROM (SELECT count(*) AS n FROM books) t WHERE t.n > 1;
-- becomes: melt-layer
SELECT count(*) * 2 FROM books HAVING count(*) > 1;

-- name: over a UNION
-- ordered:
SELECT t.k AS key FROM (SELECT author_id AS k FROM books UNION SELECT author_id FROM profiles) t ORDER BY t.k DESC LIMIT 3;
-- becomes: melt-layer
SELECT books.author_id AS key FROM books UNION SELECT profiles.author_id FROM profiles ORDER BY 1 DESC LIMIT 3;

-- name: over a sorted UNION
-- ordered:
SELECT * FROM (SELECT author_id FROM books UNION SELECT author_id FROM profiles ORDER BY 1 LIMIT 3) t;
-- becomes: melt-layer
SELECT books.author_id FROM books UNION SELECT profiles.author_id FROM profiles ORDER BY 1 LIMIT 3;

-- name: whole row
-- declines: the subquery's row is read as a whole
SELECT row_to_json(t) FROM (SELECT DISTINCT title FROM books) t;

-- name: sets
-- declines: the subquery returns sets
SELECT t.id FROM (SELECT id, generate_series(1, rank) AS n FROM authors) t;

-- name: grouping sets
-- declines: the subquery has grouping sets
SELECT t.rank + 1, t.next FROM (SELECT rank, rank + 1 AS next FROM authors GROUP BY GROUPING SETS ((rank), (rank + 1))) t;

-- name: aggregate read in a nested subquery
-- only:
-- declines: an aggregate, window or computed key cannot move into a nested subquery
SELECT (SELECT name FROM authors a WHERE a.id = t.n) FROM (SELECT count(*) AS n FROM books GROUP BY author_id) t;

-- name: AND as a key
-- declines: the server would not match a computed output with its GROUP BY key
SELECT t.k AND t.n > 1 FROM (SELECT rank > 0 AND born > 0 AS k, count(*) AS n FROM authors GROUP BY 1) t;

-- name: total whose aggregate is unread
-- declines: without its aggregates, the subquery would no longer be one row
SELECT 1 FROM (SELECT count(*) FROM books) t;

-- name: fewer columns than DISTINCT compares
-- declines: DISTINCT would compare other columns
SELECT t.title FROM (SELECT DISTINCT title, pages FROM books) t;

-- name: output fails before a LIMIT
-- declines: an expression that can fail would be computed for more rows
SELECT 100 / t.pages FROM (SELECT pages FROM books ORDER BY id LIMIT 3) t;

-- name: output fails for a skipped row
-- declines: an expression that can fail would be computed for more rows
SELECT t.isbn::int FROM (SELECT isbn FROM books OFFSET 3) t;

-- name: output fails before a sort
-- declines: an expression that can fail would be computed for more rows
-- off: lift-order
SELECT 100 / t.pages FROM (SELECT pages FROM books ORDER BY id) t LIMIT 2;

-- name: output fails before DISTINCT ON
-- declines: an expression that can fail would be computed for more rows
SELECT 100 / t.pages FROM (SELECT DISTINCT ON (title) pages FROM books) t;

-- name: filter over a LIMIT
-- declines: the filter would run before a LIMIT, window or DISTINCT ON, and change its rows
SELECT t.id FROM (SELECT id, pages FROM books ORDER BY id LIMIT 2) t WHERE t.pages = 100;

-- name: filter over a window
-- declines: the filter would run before a LIMIT, window or DISTINCT ON, and change its rows
SELECT t.n FROM (SELECT pages, count(*) OVER () AS n FROM books) t WHERE t.pages = 100;

-- name: filter over DISTINCT ON
-- declines: the filter would run before a LIMIT, window or DISTINCT ON, and change its rows
SELECT t.id FROM (SELECT DISTINCT ON (author_id) id, pages FROM books ORDER BY author_id, id) t WHERE t.pages = 100;

-- name: filter fails before a join
-- declines: an expression that can fail would be computed for more rows
SELECT t.rank FROM (SELECT DISTINCT a.rank FROM authors a JOIN books b ON b.author_id = a.id) t WHERE (SELECT 100 / t.rank) > 0;
-- becomes: join-to-exists
SELECT t.rank FROM (SELECT DISTINCT a.rank FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id)) t
  WHERE (SELECT 100 / t.rank) > 0;

-- name: other sort over a sorted page
-- declines: the layer sorts differently from the subquery
SELECT t.id FROM (SELECT id FROM books ORDER BY id LIMIT 3) t ORDER BY t.id DESC LIMIT 1;

-- name: other sort over a sort
-- ordered:
-- only:
-- declines: the layer sorts differently from the subquery
SELECT t.id FROM (SELECT id FROM books ORDER BY id) t ORDER BY t.id DESC;

-- name: sort over an unsorted page
-- declines: the layer sorts differently from the subquery
SELECT t.id FROM (SELECT id FROM books LIMIT 3) t ORDER BY t.id DESC;

-- name: sort over DISTINCT ON
-- declines: the layer sorts differently from the subquery
SELECT t.author_id FROM (SELECT DISTINCT ON (title) author_id FROM books) t ORDER BY t.author_id;

-- name: WITH TIES
-- declines: WITH TIES would compare the subquery's sort keys
SELECT t.id FROM (SELECT id, pages FROM books ORDER BY pages, id) t ORDER BY t.pages FETCH FIRST 2 ROWS WITH TIES;

-- name: pages by parameter
-- args: [2, 5]
-- declines: the two pages are not both plain numbers
SELECT t.id FROM (SELECT id FROM books ORDER BY id LIMIT $1) t LIMIT $2;

-- name: fewer columns than a UNION
-- declines: a set operation has no select list or filter of its own
SELECT t.id FROM (SELECT id, title FROM books UNION SELECT id, name FROM authors) t;

-- name: filter over a UNION
-- declines: a set operation has no select list or filter of its own
SELECT t.id FROM (SELECT id FROM books UNION SELECT id FROM authors) t WHERE t.id > 3;

-- name: computed sort over a UNION
-- declines: a set operation has no select list or filter of its own
SELECT t.id FROM (SELECT id FROM books UNION SELECT id FROM authors) t ORDER BY -t.id;

-- name: sort over a paged UNION
-- declines: the set operation is sorted or paged already
SELECT t.id FROM (SELECT id FROM books UNION ALL SELECT id FROM authors LIMIT 3) t ORDER BY t.id;

-- name: page over a paged UNION
-- args: [2]
-- declines: the set operation is sorted or paged already
SELECT t.id FROM (SELECT id FROM books UNION ALL SELECT id FROM authors LIMIT $1) t LIMIT 5;

-- name: sort over a sorted UNION
-- ordered:
-- declines: the set operation is sorted or paged already
SELECT * FROM (SELECT author_id, id FROM books UNION ALL SELECT 1, id FROM authors ORDER BY 2 DESC) t ORDER BY t.author_id;

-- name: over VALUES
-- stays:
SELECT t.x FROM (VALUES (1), (2)) t (x);

-- name: a constant would be folded into a failure
-- declines: an expression that can fail would be computed from a constant, even for no row
SELECT CASE WHEN t.n > 100 THEN 1 / t.z END FROM (SELECT 0 AS z, count(*) AS n FROM books) t;

-- name: no outputs over DISTINCT ON
-- only:
-- declines: DISTINCT ON needs a select list
SELECT count(*) FROM (SELECT FROM (SELECT DISTINCT ON (name) name FROM authors) t) u;

-- name: costly output above a sort
-- only:
-- declines: a costly output would be computed for more rows
SELECT (SELECT count(*) FROM reviews r WHERE r.book_id = t.id) FROM (SELECT id FROM books ORDER BY title, id) t;

-- name: costly output above an OFFSET
-- only:
-- declines: a costly output would be computed for more rows
SELECT (SELECT count(*) FROM reviews r WHERE r.book_id = t.id) FROM (SELECT id FROM books OFFSET 3) t;

-- name: costly output above DISTINCT ON
-- only:
-- declines: a costly output would be computed for more rows
SELECT (SELECT count(*) FROM reviews r WHERE r.book_id = t.id) FROM (SELECT DISTINCT ON (id) id FROM books) t;

-- name: the server would check the filter before it groups
-- declines: a condition may tell apart values that are one group
SELECT b.id FROM books b WHERE EXISTS (SELECT FROM (SELECT price, count(*) AS n FROM books GROUP BY price) t WHERE t.price::text = b.price::text AND t.n > 0);

-- name: a filter within an EXISTS tells equal keys apart
-- declines: a condition may tell apart values that are one group
SELECT * FROM (SELECT amount, count(*) AS n FROM handles GROUP BY amount) g WHERE EXISTS (SELECT FROM logins WHERE scale(g.amount) = 2);

-- name: an IN compares the key as text
-- declines: a condition may tell apart values that are one group
SELECT * FROM (SELECT handle, count(*) AS n FROM handles GROUP BY handle) g WHERE handle IN (SELECT typed FROM logins WHERE typed = 'a');

-- name: an IN compares the key as itself
SELECT n FROM (SELECT handle, count(*) AS n FROM handles GROUP BY handle) g WHERE handle IN (SELECT handle FROM logins WHERE typed = 'a');
-- becomes: melt-layer
SELECT count(*) AS n FROM handles GROUP BY handles.handle HAVING handles.handle IN (SELECT logins.handle FROM logins
  WHERE logins.typed = 'a');
