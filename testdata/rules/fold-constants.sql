-- name: an empty text frees a join
-- args: [""]
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE $1 = '' OR a.name = $1;
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::text) SELECT b.id FROM books b;

-- name: a text that is given
-- args: ["Ann"]
SELECT b.id FROM books b LEFT JOIN authors a ON a.id = b.editor_id JOIN authors w ON w.id = b.author_id WHERE (w.name = $1 OR $1::text = '') AND ($1 <> '' OR a.rank = 3);
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::text) SELECT b.id FROM books b JOIN authors w ON w.id = b.author_id WHERE w.name = $1;

-- name: NULL
-- args: [null]
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE $1::int IS NULL OR a.born = $1;
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::int) SELECT b.id FROM books b;

-- name: a word and a number that mean all
-- args: ["all", -1, 5]
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE ($1 IN ('', 'all') OR a.name = $1) AND ($2 < 0 OR a.rank = $2) AND (0 = $3 OR b.pages > $3);
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::text, $2::int) SELECT b.id FROM books b WHERE b.pages > $3;

-- name: a flag
-- args: [false, true]
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE (NOT $1 OR a.rank > 1) AND ($2 = true OR a.born IS NULL);
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::bool, $2::bool) SELECT b.id FROM books b;

-- name: literals
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE 1 = 1 AND ('' = '' OR a.name = '') AND ('Cats' = '' OR b.title = 'Cats') AND (NULL::int IS NULL OR a.rank = 9);
-- becomes: fold-constants, foreign-key-join
SELECT b.id FROM books b WHERE b.title = 'Cats';

-- name: an empty list
-- args: ["{}", null]
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE (cardinality($1::int[]) = 0 OR a.rank = ANY ($1)) AND (coalesce(array_length($2::text[], 1), 0) = 0 OR a.name = ANY ($2)) AND ($1 = '{}' OR a.born > 0);
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::int4[], $2::text[]) SELECT b.id FROM books b;

-- name: a list that is given turns an outer join inner
-- args: ["{10,11}", ""]
SELECT count(*) FROM books b LEFT JOIN reviews r ON cardinality($1::int[]) > 0 AND r.book_id = b.id
  WHERE (cardinality($1::int[]) = 0 OR r.book_id = ANY ($1::int[])) AND CASE WHEN $2::text <> '' THEN b.title = $2 ELSE true END;
-- becomes: fold-constants, outer-to-inner, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::int4[], $2::text) SELECT count(*) FROM reviews r WHERE r.book_id = ANY($1::int[]);

-- name: a join that is switched off
-- args: ["{}"]
SELECT count(*) FROM books b LEFT JOIN reviews r ON cardinality($1::int[]) > 0 AND r.book_id = b.id
  WHERE cardinality($1::int[]) = 0 OR r.stars = ANY ($1::int[]);
-- becomes: fold-constants, unread-join
WITH pgflat_parameters AS (SELECT $1::int4[]) SELECT count(*) FROM books b;

-- name: a NULL list is not empty
-- args: [null]
SELECT b.id FROM (SELECT * FROM books) b WHERE cardinality($1::int[]) = 0 OR b.id = 10;
-- becomes: fold-constants, merge-subquery
WITH pgflat_parameters AS (SELECT $1::int4[]) SELECT books.id FROM books WHERE books.id = 10;

-- name: an empty list has no length
-- args: ["{}"]
SELECT b.id FROM (SELECT * FROM books) b WHERE array_length($1::int[], 1) = 0 OR b.id = 10;
-- becomes: fold-constants, merge-subquery
WITH pgflat_parameters AS (SELECT $1::int4[]) SELECT books.id FROM books WHERE books.id = 10;

-- name: COALESCE of a value
-- args: [null, "Ants", null]
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE a.rank = coalesce($1, a.rank) AND b.title = coalesce($2, b.title) AND b.pages = coalesce($3, b.pages);
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::int, $3::int) SELECT b.id FROM books b WHERE b.title = $2 AND b.pages IS NOT NULL;

-- name: COALESCE of a comparison
-- args: [null, "Ants", 300]
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE coalesce(a.rank = $1, true) AND coalesce(b.title = $2, true) AND coalesce(b.pages = $3, true);
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::int) SELECT b.id FROM books b WHERE b.title = $2 AND COALESCE(b.pages = $3, true);

-- name: COALESCE that converts
-- args: [null]
-- stays:
SELECT g.id FROM (SELECT * FROM giants) g WHERE g.id = coalesce($1::float8, 9007199254740993);
-- becomes: merge-subquery
SELECT giants.id FROM giants WHERE giants.id = COALESCE($1::float8, 9007199254740993);

-- name: NULLIF and length
-- args: [""]
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE (nullif($1, '') IS NULL OR a.name = $1) AND (length($1) = 0 OR a.code = $1);
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::text) SELECT b.id FROM books b;

-- name: CASE on a value
-- args: ["title"]
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE CASE $1 WHEN 'name' THEN a.name = 'Ann' WHEN 'title' THEN b.title = 'Ants' END;
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::text) SELECT b.id FROM books b WHERE b.title = 'Ants';

-- name: a chosen sort
-- args: ["pages"]
-- ordered:
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id
  ORDER BY CASE WHEN $1 = 'name' THEN a.name END, CASE WHEN $1 = 'pages' THEN b.pages END DESC, b.id;
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::text) SELECT b.id FROM books b ORDER BY b.pages DESC, b.id;

-- name: an optional keyset
-- args: [100, 11]
SELECT id FROM books WHERE $1::int IS NULL OR pages > $1 OR (pages = $1 AND id > $2);
-- becomes: fold-constants, keyset-row
SELECT books.id FROM books WHERE (books.pages, books.id) > ($1, $2);

-- name: NULL beneath NOT is not false
-- args: [null]
SELECT b.id FROM (SELECT * FROM books) b WHERE NOT ($1::int = 1 OR b.pages = 100) OR $1 IS NOT NULL OR b.id = 10;
-- becomes: fold-constants, merge-subquery, plain-spelling
WITH pgflat_parameters AS (SELECT $1::int) SELECT books.id FROM books WHERE books.id = 10;

-- name: a parameter of a user-defined type
-- args: [null]
SELECT b.id FROM (SELECT * FROM books) b WHERE $1::mood IS NULL OR EXISTS (SELECT FROM oddities o WHERE o.mood = $1::mood);
-- becomes: fold-constants, merge-subquery
WITH pgflat_parameters AS (SELECT $1::mood) SELECT books.id FROM books;

-- name: a row of NULLs is NULL
-- args: ["(,)"]
-- stays:
SELECT b.id FROM (SELECT * FROM books) b WHERE $1::pair IS NULL OR b.id = 10;
-- becomes: merge-subquery
SELECT books.id FROM books WHERE $1::pair IS NULL OR books.id = 10;

-- name: blanks that pad
-- args: [" "]
-- stays:
SELECT b.id FROM (SELECT * FROM books) b WHERE $1::bpchar = '' OR b.id = 10;
-- becomes: merge-subquery
SELECT books.id FROM books WHERE $1::bpchar = '' OR books.id = 10;

-- name: a cast that cuts
-- args: ["ab"]
-- stays:
SELECT b.id FROM (SELECT * FROM books) b WHERE $1::text::varchar(1) = 'a' OR b.id = 10;
-- becomes: merge-subquery
SELECT books.id FROM books WHERE $1::text::varchar(1) = 'a' OR books.id = 10;

-- name: a lost parameter keeps its errors
-- args: ["", "many"]
-- fails: 22P02
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE $1 = '' OR a.born = $2;
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::text, $2::int) SELECT b.id FROM books b;

-- name: a cast that fails first
-- args: [""]
-- fails: 22P02
-- stays:
SELECT id FROM books WHERE pages = $1::text::int OR $1 = '';

-- name: a cast that fails first beside a join
-- args: [""]
-- fails: 22P02
SELECT b.id FROM (SELECT * FROM books) b WHERE b.pages = $1::text::int OR $1 = '';
-- becomes: fold-constants, merge-subquery
WITH pgflat_parameters AS (SELECT $1::text) SELECT books.id FROM books WHERE books.pages = $1::text::int OR true;

-- name: an error that must stay
-- args: [""]
-- fails: 22P02
-- declines: an idle condition computes a value that can fail, which must stay an error
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE a.born = $1::text::int OR true;

-- name: a cast that is never reached
-- args: [""]
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE $1 = '' OR a.born = $1::int;
-- becomes: fold-constants, foreign-key-join
WITH pgflat_parameters AS (SELECT $1::text) SELECT b.id FROM books b;

-- name: a view that must be read
-- declines: an idle condition reads a view, or a parameter of a user-defined type that it does not cast
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE true OR a.id IN (SELECT author_id FROM long_books);
-- becomes: foreign-key-join
SELECT b.id FROM books b WHERE true OR b.author_id IN (SELECT long_books.author_id FROM long_books);

-- name: folding alone is no gain
-- args: [""]
-- stays:
SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE a.rank > 0 AND ($1 = '' OR a.name = $1);
