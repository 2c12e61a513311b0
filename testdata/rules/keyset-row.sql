-- name: two columns
SELECT title FROM books WHERE pages > 100 OR (pages = 100 AND id > 11);
-- becomes: keyset-row
SELECT books.title FROM books WHERE (books.pages, books.id) > (100, 11);

-- name: descending, mirrored
SELECT title FROM books WHERE (12 > id AND 100 = pages) OR 100 > pages;
-- becomes: plain-spelling, keyset-row
SELECT books.title FROM books WHERE (books.pages, books.id) < (100, 12);

-- name: three columns
SELECT title FROM books WHERE author_id > 1 OR (author_id = 1 AND pages > 100) OR (author_id = 1 AND pages = 100 AND id > 11);
-- becomes: keyset-row
SELECT books.title FROM books WHERE (books.author_id, books.pages, books.id) > (1, 100, 11);

-- name: nested
SELECT title FROM books WHERE author_id > 1 OR (author_id = 1 AND (pages > 100 OR (pages = 100 AND id >= 11)));
-- becomes: keyset-row
SELECT books.title FROM books WHERE (books.author_id, books.pages, books.id) >= (1, 100, 11);

-- name: all equal too
SELECT title FROM books WHERE pages > 100 OR (pages = 100 AND id > 12) OR (pages = 100 AND id = 12);
-- becomes: keyset-row
SELECT books.title FROM books WHERE (books.pages, books.id) >= (100, 12);

-- name: one parameter twice
-- args: ["Ants", 10]
SELECT id FROM books WHERE title > $1 OR (title = $1 AND id > $2);
-- becomes: keyset-row
SELECT books.id FROM books WHERE (books.title, books.id) > ($1, $2);

-- name: equal parameters
-- args: [100, 100, 11]
SELECT id FROM books WHERE pages > $1 OR (pages = $2 AND id > $3);
-- becomes: keyset-row
WITH pgflat_parameters AS (SELECT $2::int) SELECT books.id FROM books WHERE (books.pages, books.id) > ($1, $3);

-- name: NULL parameter
-- args: [100, null]
SELECT id FROM books WHERE pages > $1 OR (pages = $1 AND id > $2);
-- becomes: keyset-row
SELECT books.id FROM books WHERE (books.pages, books.id) > ($1, $2);

-- name: date and enum
SELECT id FROM oddities WHERE mood > 'sad' OR (mood = 'sad' AND day >= '2020-01-01');
-- becomes: keyset-row
SELECT oddities.id FROM oddities WHERE (oddities.mood, oddities.day) >= ('sad', '2020-01-01');

-- name: mixed directions
SELECT title FROM books WHERE pages < 250 OR (pages = 250 AND id > 11);
-- becomes: keyset-row
SELECT books.title FROM books WHERE books.pages <= 250 AND (books.pages < 250 OR (books.pages = 250 AND books.id > 11));

-- name: in an ON
SELECT x.id, y.id FROM books x LEFT JOIN books y ON y.pages > x.pages OR (y.pages = x.pages AND y.id > x.id);
-- becomes: keyset-row
SELECT x.id, y.id FROM books x LEFT JOIN books y ON (y.pages, y.id) > (x.pages, x.id);

-- name: type outside any index
-- declines: a column and its value are not known to compare as an index does
SELECT id FROM oddities WHERE path > '((0,0),(1,1))' OR (path = '((0,0),(1,1))' AND id > 2);

-- name: value fails
-- declines: an expression that can fail would be computed for more rows
SELECT a.id, b.id FROM authors a JOIN books b ON b.author_id > a.id OR (b.author_id = a.id AND b.id > 10 / a.rank);

-- name: value changes
-- declines: a value can change
SELECT id FROM books WHERE author_id > (SELECT min(n) FROM ticking) OR (author_id = (SELECT min(n) FROM ticking) AND id > 10);

-- name: parameters differ
-- args: [250, 100, 11]
SELECT id FROM books WHERE pages > $1 OR (pages = $2 AND id > $3);
-- becomes: keyset-row
SELECT books.id FROM books WHERE books.pages >= LEAST($1::int, $2::int) AND (books.pages > $1 OR (books.pages = $2
  AND books.id > $3));

-- name: equality admitted early
SELECT id FROM books WHERE pages >= 100 OR (pages = 100 AND id > 11);
-- becomes: keyset-row
SELECT books.id FROM books WHERE books.pages >= 100 AND (books.pages >= 100 OR (books.pages = 100 AND books.id > 11));

-- name: with a test for NULL
-- stays:
SELECT id FROM books WHERE pages > 100 OR (pages = 100 AND id > 11) OR pages IS NULL;

-- name: cast parameters beside a filter
-- ordered:
-- args: ["100", "11"]
SELECT id FROM books WHERE author_id = 1 AND (pages > $1::int OR pages = $1::int AND id > $2::int) ORDER BY pages, id LIMIT 5;
-- becomes: keyset-row
SELECT books.id FROM books WHERE books.author_id = 1 AND (books.pages, books.id) > ($1::int, $2::int)
  ORDER BY books.pages, books.id LIMIT 5;

-- name: cursor by subqueries
SELECT id FROM books WHERE (pages = (SELECT pages FROM books WHERE id = 11) AND id >= (SELECT id FROM books
  WHERE id = 11)) OR pages > (SELECT pages FROM books WHERE id = 11);
-- becomes: keyset-row
SELECT books.id FROM books WHERE (books.pages, books.id) >= ((SELECT books_4_2.pages FROM books books_4_2
  WHERE books_4_2.id = 11), (SELECT books_3_2.id FROM books books_3_2 WHERE books_3_2.id = 11));

-- name: padded characters
-- args: ["a", 2]
SELECT id FROM oddities WHERE padded > $1 OR (padded = $1 AND id > $2);
-- becomes: keyset-row
SELECT oddities.id FROM oddities WHERE (oddities.padded, oddities.id) > ($1, $2);

-- name: first column bounded outside the OR
SELECT id FROM books WHERE pages >= 100 AND (pages > 100 OR id > 11);
-- becomes: keyset-row
SELECT books.id FROM books WHERE books.pages >= 100 AND (books.pages, books.id) > (100, 11);

-- name: first column bounded by another value
-- stays:
SELECT id FROM books WHERE pages >= 0 AND (pages > 100 OR id > 11);

-- name: float column
SELECT id FROM books WHERE weight > 1.0 OR (weight = 1.0 AND id > 10);
-- becomes: keyset-row
SELECT books.id FROM books WHERE (books.weight, books.id) > (1.0, 10);

-- name: mixed directions, first on a row number
-- stays:
SELECT t.id FROM (SELECT id, row_number() OVER (ORDER BY title) AS n FROM books WHERE id = 10) t WHERE t.n < 3 OR (t.n = 3 AND t.id > 0);

-- name: expression as a key
SELECT id FROM authors WHERE lower(name) > 'bob' OR (lower(name) = 'bob' AND id > 1);
-- becomes: keyset-row
SELECT authors.id FROM authors WHERE (lower(authors.name), authors.id) > ('bob', 1);

-- name: a tie that admits greater values
-- args: [100, 12, 100]
SELECT id FROM books WHERE (pages >= $1 AND id >= $2) OR pages > $3;
-- becomes: keyset-row
WITH pgflat_parameters AS (SELECT $1::int) SELECT books.id FROM books WHERE (books.pages, books.id) >= ($3, $2);

-- name: ties that admit lesser values, three deep
SELECT id FROM books WHERE author_id < 1 OR (1 >= author_id AND (pages < 100 OR pages <= 100 AND id < 12));
-- becomes: plain-spelling, keyset-row
SELECT books.id FROM books WHERE (books.author_id, books.pages, books.id) < (1, 100, 12);

-- name: a tie at another value
-- args: [100, 12, 250]
SELECT id FROM books WHERE (pages >= $1 AND id >= $2) OR pages > $3;
-- becomes: keyset-row
SELECT books.id FROM books WHERE books.pages >= LEAST($1::int, $3::int) AND ((books.pages >= $1
  AND books.id >= $2) OR books.pages > $3);

-- name: a NULL among the bounds
-- args: [null, 12, 250]
SELECT id FROM books WHERE (pages <= $1 AND id >= $2) OR pages < $3;
-- becomes: keyset-row
SELECT books.id FROM books WHERE books.pages <= GREATEST($1::int, $3::int) AND ((books.pages <= $1
  AND books.id >= $2) OR books.pages < $3);

-- name: bounds that are untyped
SELECT id FROM books WHERE pages > '99' OR (pages = '100' AND id > 11);
-- becomes: keyset-row
SELECT books.id FROM books WHERE books.pages >= LEAST('99'::int, '100'::int) AND (books.pages > '99' OR (books.pages = '100'
  AND books.id > 11));

-- name: a tie that minds NULLs
SELECT id FROM books WHERE author_id > 1 OR (author_id = 1 AND (editor_id > 2 OR editor_id IS NULL));
-- becomes: keyset-row
SELECT books.id FROM books WHERE books.author_id >= 1 AND (books.author_id > 1 OR (books.author_id = 1
  AND (books.editor_id > 2 OR books.editor_id IS NULL)));

-- name: an arm without the bound
-- stays:
SELECT id FROM books WHERE pages > 100 OR (pages = 100 AND id > 11) OR pages IS NULL;

-- name: bounds under another collation
-- declines: the values would not be compared with each other as they are with the column
SELECT id FROM oddities WHERE c > 'a' OR (c >= 'B' AND id > 0);

-- name: a bound of another kind
-- declines: a column and its value are not known to compare as an index does
SELECT id FROM giants WHERE id > 9007199254740992::float8 OR (id = 1 AND rough <> 0);

-- name: a bound that changes
-- declines: a value can change
SELECT id FROM sixty s, (SELECT 1 AS id LIMIT 1) one WHERE n > (SELECT max(n) FROM ticking) OR (n = 3 AND odd <> 0);
-- becomes: idle-limit, merge-subquery
SELECT 1 AS id FROM sixty s WHERE s.n > (SELECT max(ticking.n) FROM ticking) OR (s.n = 3 AND s.odd <> 0);

-- name: no other rule takes the added bound apart
SELECT id FROM hidden WHERE coalesce(name, '') > 'a%b' OR (coalesce(name, '') = 'a%b' AND big < 5);
-- becomes: keyset-row
SELECT hidden.id FROM hidden WHERE COALESCE(hidden.name, '') >= 'a%b'
  AND (COALESCE(hidden.name, '') > 'a%b' OR (COALESCE(hidden.name, '') = 'a%b' AND hidden.big < 5));
