-- name: LEFT JOIN twice
SELECT b.title, x.name, y.born FROM books b LEFT JOIN authors x ON x.id = b.editor_id LEFT JOIN authors y ON y.id = b.editor_id;
-- becomes: repeated-join
SELECT b.title, x.name, x.born FROM books b LEFT JOIN authors x ON x.id = b.editor_id;

-- name: inner join twice, mirrored
SELECT x.name, y.born FROM books b JOIN authors x ON x.id = b.editor_id JOIN authors y ON b.editor_id = y.id;
-- becomes: repeated-join
SELECT x.name, x.born FROM books b JOIN authors x ON x.id = b.editor_id;

-- name: inner and then left
SELECT x.name, y.born FROM books b JOIN authors x ON x.id = b.editor_id LEFT JOIN authors y ON y.id = b.editor_id;
-- becomes: repeated-join
SELECT x.name, x.born FROM books b JOIN authors x ON x.id = b.editor_id;

-- name: left and then inner
SELECT x.name, y.born FROM books b LEFT JOIN authors x ON x.id = b.editor_id JOIN authors y ON y.id = b.editor_id;
-- becomes: repeated-join
SELECT y.name, y.born FROM books b JOIN authors y ON y.id = b.editor_id;

-- name: self-join on the key
SELECT x.name, y.born FROM authors x, authors y WHERE x.id = y.id AND y.rank > 0;
-- becomes: repeated-join
SELECT x.name, x.born FROM authors x WHERE x.rank > 0;

-- name: self-join USING a composite key
SELECT x.kind, y.author_id FROM events x JOIN events y USING (id, year);
-- becomes: repeated-join
SELECT x.kind, x.author_id FROM events x;

-- name: self-join on a nullable unique column
SELECT x.name, y.born FROM authors x JOIN authors y ON y.email = x.email;
-- becomes: repeated-join
SELECT x.name, x.born FROM authors x WHERE x.email IS NOT NULL;

-- name: LEFT self-join
SELECT x.name, y.born FROM authors x LEFT JOIN authors y ON y.id = x.id;
-- becomes: repeated-join
SELECT x.name, x.born FROM authors x;

-- name: key completed by equal parameters
-- args: [1, 1]
SELECT x.year, y.number FROM books b LEFT JOIN editions x ON x.book_id = b.id AND x.number = $1
  LEFT JOIN editions y ON y.book_id = b.id AND y.number = $2;
-- becomes: repeated-join
WITH pgflat_parameters AS (SELECT $2::int) SELECT x.year, x.number FROM books b LEFT JOIN editions x ON x.book_id = b.id
  AND x.number = $1;

-- name: grouped subquery twice
SELECT x.n, y.n FROM authors a LEFT JOIN (SELECT author_id, count(*) AS n FROM books
  GROUP BY author_id) x ON x.author_id = a.id LEFT JOIN (SELECT author_id, count(*) AS n FROM books
  GROUP BY author_id) y ON y.author_id = a.id;
-- becomes: repeated-join, aggregate-per-parent
SELECT x.n, x.n FROM authors a LEFT JOIN LATERAL (SELECT books.author_id, count(*) AS n FROM books
  WHERE books.author_id = a.id GROUP BY books.author_id) x ON x.author_id = a.id;

-- name: left side of an outer join
-- declines: another join hangs on the repeated table
SELECT x.name, y.born, p.age, b.id FROM authors x LEFT JOIN books b ON b.pages > 900, authors y
  LEFT JOIN profiles p ON p.age > 99 WHERE x.id = y.id;

-- name: outer join cannot see the other
-- declines: another join hangs on the repeated table
SELECT x.name, p.age FROM authors x, authors y CROSS JOIN vaults v LEFT JOIN profiles p ON p.author_id = y.id WHERE x.id = y.id;

-- name: grouping sets
-- declines: grouping sets tell the two tables apart
SELECT x.name, y.name FROM authors x JOIN authors y ON y.id = x.id GROUP BY GROUPING SETS ((x.name), (y.name));

-- name: parameters differ
-- args: [1, 2]
-- stays:
SELECT x.year, y.year FROM books b LEFT JOIN editions x ON x.book_id = b.id AND x.number = $1
  LEFT JOIN editions y ON y.book_id = b.id AND y.number = $2;

-- name: to many twice
-- declines: the two joins are alike, but each may find several rows
SELECT x.id, y.id FROM authors a LEFT JOIN books x ON x.author_id = a.id LEFT JOIN books y ON y.author_id = a.id;

-- name: LEFT self-join on a nullable unique column
-- stays:
SELECT x.name, y.born FROM authors x LEFT JOIN authors y ON y.email = x.email;

-- name: LEFT self-join with a filter
-- stays:
SELECT x.name, y.name FROM authors x LEFT JOIN authors y ON y.id = x.id AND y.rank > 0;

-- name: join filter that can fail
-- declines: an expression that can fail would be computed for more rows
SELECT x.id FROM authors x JOIN authors y ON y.id = x.id AND (y.rank > 1 OR y.rank = 1 OR y.name = '') WHERE x.rank / y.id >= 0;
