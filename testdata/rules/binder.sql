-- name: USING
SELECT * FROM (SELECT * FROM books) b JOIN profiles p USING (author_id);
-- becomes: merge-subquery
SELECT books.author_id, books.id, books.editor_id, books.title, books.pages, books.price, books.weight, books.isbn, p.city, p.age
  FROM books JOIN profiles p ON books.author_id = p.author_id;

-- name: USING with an alias
SELECT j.author_id, b.id FROM (SELECT * FROM books) b LEFT JOIN profiles p USING (author_id) AS j;
-- becomes: merge-subquery, unread-join
SELECT books.author_id, books.id FROM books;

-- name: USING in a FULL JOIN
SELECT author_id, age FROM (SELECT * FROM reviews) r FULL JOIN profiles p USING (author_id);
-- becomes: merge-subquery
SELECT COALESCE(reviews.author_id, p.author_id) AS author_id, p.age
  FROM reviews FULL JOIN profiles p ON reviews.author_id = p.author_id;

-- name: USING in a RIGHT JOIN
SELECT * FROM (SELECT * FROM profiles) p RIGHT JOIN reviews r USING (author_id);
-- becomes: merge-subquery
SELECT r.author_id, profiles.city, profiles.age, r.id, r.book_id, r.stars FROM reviews r
  LEFT JOIN profiles ON profiles.author_id = r.author_id;

-- name: USING of two types
-- skipped: a USING column has two types
SELECT author_id FROM (SELECT * FROM fees) f JOIN profiles p USING (author_id);

-- name: NATURAL
SELECT * FROM (SELECT * FROM prints) p NATURAL LEFT JOIN editions;
-- becomes: merge-subquery
SELECT prints.book_id, prints.number, prints.id, prints.copies, editions.year FROM prints
  LEFT JOIN editions ON prints.book_id = editions.book_id AND prints.number = editions.number;

-- name: NATURAL without a common column
SELECT * FROM (SELECT * FROM rates) r NATURAL JOIN vaults;
-- becomes: merge-subquery
SELECT rates.*, vaults.* FROM rates CROSS JOIN vaults;

-- name: RIGHT JOIN keeps the order of a star
SELECT * FROM (SELECT * FROM profiles) p RIGHT JOIN books b ON p.author_id = b.editor_id;
-- becomes: merge-subquery
SELECT profiles.*, b.* FROM books b LEFT JOIN profiles ON profiles.author_id = b.editor_id;

-- name: alias of a join
SELECT j.title, j.age FROM ((SELECT title, editor_id FROM books) b JOIN profiles p ON p.author_id = b.editor_id) j;
-- becomes: merge-subquery
SELECT books.title, p.age FROM books JOIN profiles p ON p.author_id = books.editor_id;

-- name: alias list of a subquery
SELECT * FROM (SELECT id, name, born FROM authors) t (name, id) WHERE t.name > 2;
-- becomes: merge-subquery
SELECT authors.id AS name, authors.name AS id, authors.born FROM authors WHERE authors.id > 2;

-- name: alias list of a table
SELECT t.* FROM (SELECT * FROM profiles p (age, town, author_id)) t WHERE t.age = 1;
-- becomes: merge-subquery
SELECT p.author_id AS age, p.city AS town, p.age AS author_id FROM profiles p WHERE p.author_id = 1;

-- name: repeated output names
SELECT * FROM (SELECT a.id, b.id FROM authors a JOIN books b ON b.pages > a.born) t UNION ALL SELECT 1, 2;
-- becomes: merge-subquery
SELECT a.id, b.id FROM authors a JOIN books b ON b.pages > a.born UNION ALL SELECT 1, 2;

-- name: default output names
SELECT * FROM (SELECT 1, id + 1, id::text, upper(name), CASE WHEN true THEN born END, ARRAY[id],
  (SELECT 1 AS one), EXISTS (SELECT), coalesce(born, 0), current_date > '2000-01-01' FROM authors) t;
-- becomes: merge-subquery
SELECT 1, authors.id + 1, authors.id::text, upper(authors.name), CASE WHEN true THEN authors.born END, ARRAY[authors.id],
  (SELECT 1) AS one, EXISTS (SELECT), COALESCE(authors.born, 0), current_date > '2000-01-01' FROM authors;

-- name: quoted names
SELECT "T"."a""b", "T"."select" FROM (SELECT id AS "a""b", name AS "select" FROM authors "A.b") "T";
-- becomes: merge-subquery
SELECT "A.b".id AS "a""b", "A.b".name AS "select" FROM authors "A.b";

-- name: schema-qualified names
SELECT public.authors.name FROM public.authors WHERE id IN (SELECT DISTINCT public.books.editor_id FROM public.books);
-- becomes: redundant-distinct
SELECT authors.name FROM public.authors WHERE authors.id IN (SELECT books.editor_id FROM public.books);

-- name: star stays a star
SELECT t.*, 1 FROM (SELECT * FROM profiles WHERE age > 0) t;
-- becomes: merge-subquery
SELECT profiles.*, 1 FROM profiles WHERE profiles.age > 0;

-- name: listed columns stay listed
SELECT * FROM (SELECT author_id, city, age FROM profiles) t;
-- becomes: merge-subquery
SELECT profiles.author_id, profiles.city, profiles.age FROM profiles;

-- name: ordinals
-- ordered:
SELECT t.name, count(*) FROM (SELECT id, name FROM authors) t GROUP BY 1 ORDER BY 2 DESC, 1;
-- becomes: merge-subquery
SELECT authors.name, count(*) FROM authors GROUP BY authors.name ORDER BY count(*) DESC, authors.name;

-- name: ORDER BY prefers an output
-- ordered:
SELECT -t.id AS id FROM (SELECT id FROM authors) t ORDER BY id;
-- becomes: merge-subquery
SELECT - authors.id AS id FROM authors ORDER BY - authors.id;

-- name: GROUP BY prefers an input
SELECT t.rank / 2 AS rank FROM (SELECT rank FROM authors) t GROUP BY rank;
-- becomes: merge-subquery
SELECT authors.rank / 2 AS rank FROM authors GROUP BY authors.rank;

-- name: inner name hides an outer one
SELECT (SELECT count(*) FROM (SELECT id FROM books) a WHERE id > rank + 10) FROM authors a;
-- becomes: merge-subquery
SELECT (SELECT count(*) FROM books WHERE books.id > a.rank + 10) FROM authors a;

-- name: subquery does not see its neighbor
SELECT (SELECT max(t.x) FROM books a, (SELECT a.id + p.age AS x FROM profiles p) t) FROM authors a;
-- becomes: merge-subquery
SELECT (SELECT max(a.id + p.age) FROM books a_2, profiles p) FROM authors a;

-- name: whole row of a table
SELECT to_json(p) FROM profiles p JOIN (SELECT id FROM authors) t ON t.id = p.author_id;
-- becomes: merge-subquery, foreign-key-join
SELECT to_json(p.*) FROM profiles p;

-- name: column hides a whole row
SELECT name FROM (SELECT * FROM authors) name;
-- becomes: merge-subquery
SELECT authors.name FROM authors;

-- name: element of an array
SELECT t.list[1] FROM (SELECT * FROM oddities) t;
-- becomes: merge-subquery
SELECT oddities.list[1] FROM oddities;

-- name: a field that is a call
-- skipped: a field is selected, which may be a call
SELECT DISTINCT id, (list).unnest FROM oddities;

-- name: sorted totals
-- skipped: grouping sets are sorted, made distinct or windowed
SELECT rank, count(*) FROM (SELECT DISTINCT id, rank FROM authors WHERE rank = 0) t GROUP BY ROLLUP (rank) ORDER BY rank NULLS FIRST;

-- name: function in FROM
SELECT t.id, g FROM (SELECT * FROM authors) t, generate_series(1, t.rank) g;
-- becomes: merge-subquery
SELECT authors.id, g.g FROM authors, generate_series(1, authors.rank) g(g);

-- name: function with ordinality
SELECT t.id, u.* FROM (SELECT * FROM oddities) t, unnest(t.list) WITH ORDINALITY u (x, i);
-- becomes: merge-subquery
SELECT oddities.id, u.x, u.i FROM oddities, unnest(oddities.list) WITH ORDINALITY u(x, i);

-- name: function with outputs
SELECT t.id, key, value FROM (SELECT * FROM authors WHERE id IN (1, 3)) t, json_each_text(t.bio);
-- becomes: merge-subquery
SELECT authors.id, json_each_text.key, json_each_text.value
  FROM authors, json_each_text(authors.bio) json_each_text(key, value) WHERE authors.id IN (1, 3);

-- name: function with a column definition
SELECT r.a FROM (SELECT * FROM authors WHERE id IN (1, 3)) t, json_to_record(t.bio) r (a int);
-- becomes: merge-subquery
SELECT r.a FROM authors, json_to_record(authors.bio) r (a int) WHERE authors.id IN (1, 3);

-- name: recursive CTE
WITH RECURSIVE up (n) AS (SELECT min(id) FROM (SELECT id FROM authors) t UNION ALL SELECT n + 1 FROM (SELECT n FROM up) u
  WHERE n < 3) SELECT * FROM (SELECT n FROM up) t;
-- becomes: merge-subquery
WITH RECURSIVE up AS (SELECT min(authors.id) AS n FROM authors UNION ALL SELECT u.n + 1 FROM (SELECT up.n FROM up) u
  WHERE u.n < 3) SELECT up_2.n FROM up up_2;

-- name: view
-- ordered:
SELECT t.title FROM (SELECT * FROM long_books) t;
-- becomes: merge-subquery
SELECT long_books.title FROM long_books;

-- name: row security
SELECT DISTINCT id FROM vaults;
-- becomes: redundant-distinct
SELECT vaults.id FROM vaults;

-- name: lost parameter
-- args: [1, 5]
SELECT count(*) FROM (SELECT id + $1 AS x FROM books ORDER BY id LIMIT $2) t;
-- becomes: unobserved-sort, unused-columns
WITH pgflat_parameters AS (SELECT $1::int) SELECT count(*) FROM (SELECT FROM books LIMIT $2) t;

-- name: lost last parameter
-- args: [100, "2020-01-01"]
SELECT t.id FROM (SELECT id, $2::date AS day FROM books WHERE pages = $1) t;
-- becomes: merge-subquery
WITH pgflat_parameters AS (SELECT $2::date) SELECT books.id FROM books WHERE books.pages = $1;

-- name: parameter typed by a lost use
-- args: [12]
SELECT t.id FROM (SELECT id, $1::bigint AS x FROM books) t WHERE t.id = $1;
-- becomes: merge-subquery
WITH pgflat_parameters AS (SELECT $1::bigint) SELECT books.id FROM books WHERE books.id = $1;

-- name: comments are carried over
SELECT /* route='a' */ id FROM (SELECT id FROM authors) t;
-- becomes: merge-subquery
SELECT authors.id FROM authors /* route='a' */;

-- name: locking clause
-- skipped: locking clause
SELECT * FROM (SELECT * FROM notes FOR UPDATE) t;

-- name: MATERIALIZED
-- skipped: MATERIALIZED
WITH c AS MATERIALIZED (SELECT * FROM authors) SELECT id FROM c;

-- name: OFFSET 0
-- skipped: OFFSET 0 fence
SELECT id FROM (SELECT * FROM authors OFFSET 0) t;

-- name: planner hint
-- skipped: planner hint
SELECT /*+ SeqScan(authors) */ id FROM (SELECT * FROM authors) t;

-- name: opted out
-- skipped: opted out
SELECT /* pgflat:off */ id FROM (SELECT * FROM authors) t;

-- name: TABLESAMPLE
-- skipped: TABLESAMPLE
SELECT DISTINCT id FROM authors TABLESAMPLE SYSTEM (100);

-- name: aggregate of an outer query
-- skipped: an aggregate belongs to an outer query
SELECT (SELECT sum(t.rank)) FROM (SELECT * FROM authors) t;

-- name: missing table
-- fails: 42P01
-- skipped: a table is missing or may not be read
SELECT * FROM (SELECT * FROM absent) t;

-- name: error stays
-- fails: 22012
SELECT t.x FROM (SELECT 100 / rank AS x FROM authors) t;
-- becomes: merge-subquery
SELECT 100 / authors.rank AS x FROM authors;

-- name: volatile call
-- stays:
SELECT DISTINCT id, tick() FROM (SELECT id FROM authors ORDER BY id) t;

-- name: nothing to gain
-- stays:
select   a.name from authors a join books b on b.author_id = a.id;

-- name: offline star
-- offline:
SELECT * FROM (SELECT * FROM (SELECT * FROM authors WHERE born > 0) x) y WHERE rank > 0;
-- becomes: merge-subquery
SELECT authors.* FROM authors WHERE authors.born > 0 AND authors.rank > 0;

-- name: offline join
-- offline:
SELECT t.title, a.name FROM (SELECT b.title, b.author_id FROM books b) t JOIN authors a ON a.id = t.author_id;
-- becomes: merge-subquery
SELECT b.title, a.name FROM books b JOIN authors a ON a.id = b.author_id;

-- name: offline parameter
-- offline:
-- args: [0]
SELECT t.name FROM (SELECT name FROM authors WHERE rank > $1) t;
-- becomes: merge-subquery
SELECT authors.name FROM authors WHERE authors.rank > $1;

-- name: offline name of either table
-- offline:
-- skipped: only the database can tell what a name or star means
SELECT title FROM (SELECT * FROM books) b JOIN authors a ON a.id = b.author_id;

-- name: offline lost parameter
-- offline:
-- args: [1]
-- skipped: a parameter of unknown or user-defined type would be lost
SELECT t.id FROM (SELECT id, id + $1 AS x FROM books) t;

-- name: lost parameter whose type's name depends on the session
-- args: ["sad"]
-- skipped: a parameter of unknown or user-defined type would be lost
SELECT t.id FROM (SELECT id, mood = $1 AS x FROM oddities) t;

-- name: offline sort key that a star may hold
-- offline:
-- skipped: only the database can tell what a name or star means
SELECT b.* FROM books b JOIN (SELECT id FROM authors WHERE rank > 0) a ON a.id = b.author_id ORDER BY id;

-- name: object built from a whole row
SELECT row_to_json((SELECT e FROM (SELECT b.id AS id, x.name AS author) e))::text FROM (SELECT * FROM books WHERE ('true')) b
  LEFT JOIN LATERAL (SELECT * FROM authors WHERE b.author_id = id LIMIT 1) x ON ('true');
-- becomes: merge-subquery, idle-limit, unused-columns, lateral-to-join
SELECT row_to_json((SELECT COALESCE(e.*) FROM (SELECT books.id, authors.name AS author) e))::text FROM books
  LEFT JOIN authors ON books.author_id = authors.id;

-- name: alias of a function for its one column
SELECT t.id FROM (SELECT * FROM authors) t WHERE EXISTS (SELECT FROM jsonb_array_elements_text('["Bob"]'::jsonb) e WHERE e = t.name);
-- becomes: merge-subquery
SELECT authors.id FROM authors WHERE EXISTS (SELECT FROM jsonb_array_elements_text('["Bob"]'::jsonb) e(value)
  WHERE e.value = authors.name);

-- name: a view that nobody reads
-- skipped: a view would no longer be read
SELECT DISTINCT a.name FROM authors a LEFT JOIN long_books b ON b.author_id = a.id;

-- name: columns compared across a nondeterministic collation
-- icu:
-- skipped: columns are compared across a nondeterministic collation
SELECT DISTINCT w.id FROM tags t, words w WHERE w.word = t.tag;

-- name: IN across a nondeterministic collation
-- icu:
-- skipped: columns are compared across a nondeterministic collation
SELECT id FROM words WHERE lower(word) IN (SELECT DISTINCT tag FROM tags);

-- name: a nondeterministic collation beside a value
-- icu:
SELECT DISTINCT id FROM words WHERE word = 'a';
-- becomes: redundant-distinct
SELECT words.id FROM words WHERE words.word = 'a';

-- name: grouping sets over an outer column
-- stays:
SELECT ARRAY(SELECT 1 FROM tags GROUP BY ROLLUP (t.a)) FROM (SELECT 1 AS a FROM books) t;

-- name: a scalar subquery yields a row
-- skipped: a row constructor or COLLATE would mean something else across the bounds of a subquery
SELECT (SELECT ROW(min(i.id), max(i.pages)) FROM books i WHERE i.id = b.id) = ROW(min(id), max(pages)) FROM books b GROUP BY id;

-- name: a WITH hides a constant
-- empty:
SELECT 100 / t.k FROM (WITH w AS (SELECT * FROM nothing) SELECT 0 AS k FROM w) t;
-- becomes: unused-columns
SELECT 100 / t.k FROM (WITH w AS (SELECT FROM nothing) SELECT 0 AS k FROM w) t;

-- name: a subquery with a WITH is its own sort key
-- ordered:
SELECT DISTINCT id, (WITH x AS (SELECT b.id * -1 AS v) SELECT x.v FROM x, x y) AS r FROM books b ORDER BY r;
-- becomes: redundant-distinct, singleton-to-join
SELECT b.id, single.v AS r FROM books b LEFT JOIN LATERAL (WITH x AS (SELECT b.id * -1 AS v) SELECT x.v
  FROM x, x y) single ON true ORDER BY single.v;

-- name: a subquery over the keys of grouping sets
-- skipped: a subquery reads the keys of grouping sets
SELECT a, b, (SELECT count(*) FROM sixty WHERE odd = t.b)
  FROM (SELECT odd AS a, odd AS b FROM (SELECT odd FROM sixty ORDER BY n LIMIT 3) s) t GROUP BY ROLLUP (a, b);

-- name: ANY of an empty array where no row is found
-- skipped: a subquery outputs a comparison with ANY or ALL of an array
SELECT (SELECT p.age = ANY ('{}') FROM profiles p WHERE p.author_id = a.id) FROM authors a;

-- name: a window that stops at an outer column
-- skipped: a window function is compared with a column from elsewhere
SELECT a.id FROM authors a, LATERAL (SELECT FROM (SELECT 1) one LEFT JOIN
  (SELECT rank() OVER (PARTITION BY odd ORDER BY mixed) AS place FROM sixty ORDER BY n) s ON s.place = a.rank) t;

-- name: a sealed level is not merged
SELECT t.id, a.name FROM (SELECT id FROM books WHERE (id, pages) > (SELECT id, pages FROM books WHERE id = 11)) t
  JOIN (SELECT * FROM authors) a ON a.id = t.id - 10;
-- becomes: merge-subquery
SELECT t.id, authors.name FROM (SELECT books.id FROM books WHERE (books.id, books.pages) > (SELECT books_2.id, books_2.pages
  FROM books books_2 WHERE books_2.id = 11)) t JOIN authors ON authors.id = t.id - 10;

-- name: the unread outputs of a sealed branch stay
SELECT t.id FROM (SELECT id, generate_series(1, 2) % 1 AS n, born FROM authors GROUP BY 1, 2
  UNION ALL SELECT id, 0, pages FROM (SELECT * FROM books) b) t;
-- becomes: merge-subquery
SELECT t.id FROM (SELECT authors.id, generate_series(1, 2) % 1 AS n, authors.born FROM authors
  GROUP BY authors.id, generate_series(1, 2) % 1 UNION ALL SELECT books.id, 0, books.pages FROM books) t;

-- name: sorted totals beside an open level
SELECT t.rank, t.n, a.name FROM (SELECT rank, count(*) AS n FROM (SELECT DISTINCT id, rank FROM authors WHERE rank = 0) d
  GROUP BY ROLLUP (rank) ORDER BY rank NULLS FIRST LIMIT 1) t, (SELECT * FROM authors) a;
-- becomes: merge-subquery
SELECT t.rank, t.n, authors_2.name FROM (SELECT d.rank, count(*) AS n FROM (SELECT DISTINCT authors.id, authors.rank
  FROM authors WHERE authors.rank = 0) d GROUP BY ROLLUP (d.rank) ORDER BY d.rank NULLS FIRST LIMIT 1) t, authors authors_2;

-- name: sorted totals above an open level
-- ordered:
SELECT rank, sum(n) FROM (SELECT rank, count(*) AS n FROM (SELECT * FROM authors) a GROUP BY rank) t GROUP BY ROLLUP (rank) ORDER BY rank;
-- becomes: unused-columns
SELECT t.rank, sum(t.n) FROM (SELECT a.rank, count(*) AS n FROM (SELECT authors.rank FROM authors) a GROUP BY a.rank) t
  GROUP BY ROLLUP (t.rank) ORDER BY t.rank;

-- name: unnest of a bare parameter
-- args: ["{1,2}"]
SELECT a.id FROM (SELECT * FROM authors WHERE id = ANY ($1::int[])) a WHERE a.id IN (SELECT * FROM unnest($1));
-- becomes: merge-subquery
WITH pgflat_parameters AS (SELECT $1::int4[]) SELECT authors.id FROM authors WHERE authors.id = ANY($1::int[])
  AND authors.id IN (SELECT unnest.unnest FROM unnest($1) unnest(unnest));

-- name: unnest of a type that is not known
-- args: ["{sad}"]
SELECT o.id, m FROM (SELECT * FROM oddities) o JOIN unnest($1::mood[]) m ON m = o.mood;
-- becomes: merge-subquery
SELECT oddities.id, m.m FROM oddities JOIN unnest($1::mood[]) m ON m.m = oddities.mood;

-- name: unnest of rows
SELECT a.id, p.x, y FROM (SELECT * FROM authors) a JOIN unnest(ARRAY[(1, 2)::pair]) p ON p.x = a.id;
-- becomes: merge-subquery
SELECT authors.id, p.x, p.y FROM authors JOIN unnest(ARRAY[(1, 2)::pair]) p ON p.x = authors.id;

-- name: a star over unknown columns
SELECT * FROM (SELECT * FROM unnest(ARRAY[(1, 3)::pair, (2, 1)::pair]) p(first) WHERE y > 0 ORDER BY 1 LIMIT 1) t, (SELECT DISTINCT id FROM authors) a;
-- becomes: redundant-distinct
SELECT t.*, a.* FROM (SELECT p.* FROM unnest(ARRAY[(1, 3)::pair, (2, 1)::pair]) p(first) WHERE p.y > 0
  ORDER BY p.first LIMIT 1) t, (SELECT authors.id FROM authors) a;

-- name: an unknown column may hide an outer one
-- skipped: only the database can tell what a name or star means
SELECT (SELECT x FROM unnest(ARRAY[(7, 8)::pair]) p) FROM (SELECT id AS x FROM authors) a;

-- name: an alias that names an unknown column must stay
-- skipped: the columns of a function are not known, and its alias would change
SELECT (SELECT m FROM unnest('{sad}'::mood[]) m) FROM (SELECT * FROM authors) m;

-- name: ROWS FROM
SELECT a.id, f.n FROM (SELECT * FROM authors) a, ROWS FROM (generate_series(1, a.rank), generate_series(1, 2)) f(n, m);
-- becomes: merge-subquery
SELECT authors.id, f.n FROM authors, ROWS FROM (generate_series(1, authors.rank) , generate_series(1, 2) ) f(n, m);

-- name: TABLESAMPLE beside an open level
SELECT * FROM authors TABLESAMPLE SYSTEM (100) WHERE id IN (SELECT DISTINCT author_id FROM books);
-- becomes: redundant-distinct
SELECT authors.* FROM authors TABLESAMPLE system(100) WHERE authors.id IN (SELECT books.author_id FROM books);

-- name: a field beside an open level
SELECT DISTINCT id, (list).unnest FROM oddities WHERE id IN (SELECT DISTINCT author_id FROM books);
-- becomes: redundant-distinct
SELECT DISTINCT oddities.id, (oddities.list).unnest FROM oddities WHERE oddities.id IN (SELECT books.author_id FROM books);

-- name: an unknown kind of expression beside an open level
SELECT xmlconcat(NULL, NULL) IS NULL AS absent, key FROM (SELECT DISTINCT id FROM authors) a(key);
-- becomes: redundant-distinct
SELECT xmlconcat(NULL, NULL) IS NULL AS absent, a.key FROM (SELECT authors.id AS key FROM authors) a;

-- name: a row compared with a subquery
SELECT * FROM (SELECT DISTINCT id, rank FROM authors) a WHERE (rank, id) > (SELECT rank, id FROM authors WHERE id = 1);
-- becomes: redundant-distinct
SELECT a.* FROM (SELECT authors.id, authors.rank FROM authors) a WHERE (a.rank, a.id) > (SELECT authors_2.rank, authors_2.id
  FROM authors authors_2 WHERE authors_2.id = 1);

-- name: a position among columns that only the catalog knows
-- offline:
-- skipped: an ORDER BY or GROUP BY position is not known
SELECT * FROM (SELECT * FROM authors WHERE born > 0 ORDER BY 1 LIMIT 1) t;

-- name: a window function takes a COLLATE
-- skipped: a row constructor or COLLATE would mean something else across the bounds of a subquery
SELECT id, upper_first = max(upper_first COLLATE "POSIX") OVER () FROM hidden ORDER BY id LIMIT 3;
