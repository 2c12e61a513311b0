-- name: nullable foreign key
SELECT b.title, a.id FROM books b JOIN authors a ON a.id = b.editor_id;
-- becomes: foreign-key-join
SELECT b.title, b.editor_id AS id FROM books b WHERE b.editor_id IS NOT NULL;

-- name: NOT NULL foreign key
SELECT count(1) FROM books b JOIN authors a ON b.author_id = a.id;
-- becomes: foreign-key-join
SELECT count(1) FROM books b;

-- name: comma join with a filter on the key
-- args: [1]
SELECT b.title FROM authors a, books b WHERE a.id = b.author_id AND a.id = $1;
-- becomes: foreign-key-join
SELECT b.title FROM books b WHERE b.author_id = $1;

-- name: USING a nullable composite key
SELECT p.id FROM prints p JOIN editions e USING (book_id, number);
-- becomes: foreign-key-join
SELECT p.id FROM prints p WHERE p.number IS NOT NULL;

-- name: partitioned parent
SELECT t.id, e.year FROM tickets t JOIN events e ON e.id = t.event_id AND e.year = t.year;
-- becomes: foreign-key-join
SELECT t.id, t.year FROM tickets t;

-- name: partitioned child
SELECT e.kind FROM events e JOIN authors a ON a.id = e.author_id;
-- becomes: foreign-key-join
SELECT e.kind FROM events e;

-- name: chain
SELECT r.stars FROM reviews r JOIN books b ON b.id = r.book_id JOIN authors a ON a.id = b.author_id;
-- becomes: foreign-key-join
SELECT r.stars FROM reviews r;

-- name: LEFT JOIN whose key is read
SELECT b.title, a.id FROM books b LEFT JOIN authors a ON a.id = b.editor_id;
-- becomes: foreign-key-join
SELECT b.title, b.editor_id AS id FROM books b;

-- name: child on a nullable side
SELECT t.tag FROM tags t LEFT JOIN books b ON b.id = t.book_id JOIN authors a ON a.id = b.author_id;
-- becomes: foreign-key-join, outer-to-inner
SELECT t.tag FROM tags t JOIN books b ON b.id = t.book_id WHERE b.author_id IS NOT NULL;

-- name: through a GROUP BY
SELECT t.n FROM (SELECT editor_id, count(*) AS n FROM books GROUP BY editor_id) t JOIN authors a ON a.id = t.editor_id;
-- becomes: foreign-key-join, melt-layer
SELECT count(*) AS n FROM books GROUP BY books.editor_id HAVING books.editor_id IS NOT NULL;

-- name: no foreign key
-- declines: no usable foreign key promises a parent for every row
-- advice: reviews.author_id has no validated, immediate foreign key to authors (or that table has row security), so this join stays
SELECT r.id FROM reviews r JOIN authors a ON a.id = r.author_id;

-- name: NOT VALID
-- declines: no usable foreign key promises a parent for every row
-- advice: almost.unchecked_id has no validated, immediate foreign key to authors (or that table has row security), so this join stays
SELECT x.deferred FROM almost x JOIN authors a ON a.id = x.unchecked_id;

-- name: deferrable
-- declines: no usable foreign key promises a parent for every row
-- advice: almost.deferred_id has no validated, immediate foreign key to authors (or that table has row security), so this join stays
SELECT x.deferred FROM almost x JOIN authors a ON a.id = x.deferred_id;

-- name: row security
-- declines: no usable foreign key promises a parent for every row
-- advice: deposits.vault_id has no validated, immediate foreign key to vaults (or that table has row security), so this join stays
SELECT d.id FROM deposits d JOIN vaults v ON v.id = d.vault_id;

-- name: key shows another scale
-- declines: the child's column differs from the key in type or in how it shows a value
SELECT r.amount FROM fees f JOIN rates r ON r.amount = f.amount;

-- name: key has another type
-- declines: the child's column differs from the key in type or in how it shows a value
SELECT a.id FROM fees f JOIN authors a ON a.id = f.author_id;

-- name: LEFT JOIN with another condition
-- declines: the LEFT JOIN may miss a parent whose key the child holds
SELECT a.id FROM books b LEFT JOIN authors a ON a.id = b.author_id AND b.pages > 100;

-- name: LEFT JOIN on a half NULL key
-- declines: the LEFT JOIN may miss a parent whose key the child holds
SELECT e.book_id FROM prints p LEFT JOIN editions e ON e.book_id = p.book_id AND e.number = p.number;

-- name: parent is the left side of an outer join
-- declines: another join hangs on the parent
SELECT b.id, p.age FROM authors a LEFT JOIN profiles p ON p.age > 99 JOIN books b ON b.author_id = a.id;

-- name: outer join reads the parent before the child
-- declines: another join hangs on the parent
SELECT b.id, p.age FROM authors a CROSS JOIN vaults v
  LEFT JOIN profiles p ON p.author_id = a.id JOIN books b ON b.author_id = a.id;

-- name: grouping sets
-- declines: the key turns NULL where the child's column does not
SELECT a.id, b.author_id FROM books b JOIN authors a ON a.id = b.author_id GROUP BY GROUPING SETS ((a.id), (b.author_id));

-- name: parent within a nullable side
-- declines: the key turns NULL where the child's column does not
SELECT b.id, a.id FROM books b LEFT JOIN (authors a CROSS JOIN nothing n) ON a.id = b.author_id;

-- name: another column is read
-- stays:
SELECT a.name FROM books b JOIN authors a ON a.id = b.author_id;

-- name: ONLY a partitioned parent
-- stays:
SELECT t.id FROM tickets t JOIN ONLY events e ON e.id = t.event_id AND e.year = t.year;

-- name: half a foreign key
-- stays:
SELECT p.id FROM prints p JOIN editions e ON e.book_id = p.book_id;

-- name: child with inheritance children
-- declines: no usable foreign key promises a parent for every row
-- advice: animals.author_id has no validated, immediate foreign key to authors (or that table has row security), so this join stays
SELECT n.name FROM animals n JOIN authors a ON a.id = n.author_id;

-- name: two columns of the parent
-- stays:
SELECT a.handle FROM books b JOIN authors a ON a.id = b.author_id;

-- name: unread LEFT JOIN without a foreign key
-- stays:
-- only:
SELECT r.id FROM reviews r LEFT JOIN authors a ON a.id = r.author_id;

-- name: key is output without a foreign key
-- declines: no usable foreign key promises a parent for every row
-- advice: reviews.author_id has no validated, immediate foreign key to authors (or that table has row security), so this join stays
SELECT a.id FROM reviews r JOIN authors a ON a.id = r.author_id;

-- name: key read only by an outer join
-- stays:
-- only:
SELECT r.stars FROM authors a LEFT JOIN reviews r ON a.id = r.author_id;

-- name: row equality
SELECT p.id FROM prints p JOIN editions e ON (e.book_id, e.number) = (p.book_id, p.number);
-- becomes: foreign-key-join
SELECT p.id FROM prints p WHERE p.number IS NOT NULL;

-- name: join filter that can fail
-- declines: an expression that can fail would be computed for more rows
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE (b.pages > 40 OR b.pages = 1 OR b.title = '') AND a.id / b.pages >= 0;
