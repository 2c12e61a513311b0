-- Small tables on which a careless rewrite shows. Rows are stored out of key order, so that a lost sort shows too.

-- email is unique but for its NULLs. json has no equality. Dividing by rank, or casting code, fails for some rows.
CREATE TABLE authors (
    id int PRIMARY KEY, name text NOT NULL, handle text NOT NULL UNIQUE, email text UNIQUE,
    born int, rank int NOT NULL, code text, bio json
);
INSERT INTO authors VALUES
    (3, 'Ann', 'ann2', NULL,    1970, 2, '30',  '{"a": 3}'),
    (1, 'Ann', 'ann',  'ann@x', 1950, 1, '10',  '{"a": 1}'),
    (5, 'Eve', 'eve',  'eve@x', 1950, 0, 'n/a', NULL),
    (2, 'Bob', 'bob',  'bob@x', NULL, 3, '20',  '{}'),
    (4, 'Dan', 'dan',  NULL,    NULL, 0, 'n/a', '[]');

-- Authors 4 and 5 have no book. 1.0 and 1.00 are equal but not identical, and the sum of weight depends on the order.
CREATE TABLE books (
    id int PRIMARY KEY, author_id int NOT NULL REFERENCES authors, editor_id int REFERENCES authors,
    title text NOT NULL, pages int, price numeric, weight float8, isbn text
);
INSERT INTO books VALUES
    (12, 1, NULL, 'Cats',  100,  1.00, 1e16,  '12'),
    (10, 1, 2,    'Ants',  300,  1.0,  1,     '10'),
    (15, 3, NULL, 'Ants',  0,    NULL, -1e16, 'none'),
    (11, 1, 2,    'Bees',  100,  2.5,  1,     '11'),
    (14, 2, 2,    'Eels',  NULL, 1.0,  NULL,  NULL),
    (13, 2, 5,    'Dogs',  250,  4,    1,     '13');

-- author_id has no foreign key, and holds an orphan.
CREATE TABLE reviews (id int PRIMARY KEY, book_id int NOT NULL REFERENCES books, author_id int, stars int);
INSERT INTO reviews VALUES (23, 11, 99, 3), (20, 10, 2, 5), (22, 10, NULL, 5), (21, 10, 2, NULL), (24, 13, 1, 0), (25, 13, 4, 2);

CREATE TABLE profiles (author_id int PRIMARY KEY REFERENCES authors, city text, age int NOT NULL);
INSERT INTO profiles VALUES (2, NULL, 40), (1, 'Oslo', 70), (4, 'Oslo', 0);

CREATE TABLE tags (book_id int, tag text);
INSERT INTO tags VALUES (10, 'a'), (11, 'b'), (10, 'a'), (10, 'b'), (NULL, 'c'), (13, NULL), (13, NULL), (99, 'a');

-- Enough rows for a sort to shuffle its ties.
CREATE TABLE sixty (n int PRIMARY KEY, odd int NOT NULL, mixed int NOT NULL);
INSERT INTO sixty SELECT n, n % 2, n * 13 % 50 FROM generate_series(1, 60) n;

CREATE TABLE nothing (id int PRIMARY KEY, n int NOT NULL);

-- A composite key, and a foreign key to it that a half NULL row escapes.
CREATE TABLE editions (book_id int REFERENCES books, number int, year int, PRIMARY KEY (book_id, number));
INSERT INTO editions VALUES (10, 2, 2005), (10, 1, 2001), (11, 1, 2001), (13, 1, NULL), (13, 2, 2010);
CREATE TABLE prints (id int PRIMARY KEY, book_id int NOT NULL, number int, copies int, FOREIGN KEY (book_id, number) REFERENCES editions);
INSERT INTO prints VALUES (31, 10, 1, 5), (30, 10, 1, 7), (32, 10, 2, NULL), (33, 99, NULL, 1), (34, 13, 2, 0);

CREATE TABLE events (id int, year int, author_id int NOT NULL REFERENCES authors, kind text, PRIMARY KEY (id, year)) PARTITION BY LIST (year);
CREATE TABLE events_2020 PARTITION OF events FOR VALUES IN (2020);
CREATE TABLE events_2021 PARTITION OF events FOR VALUES IN (2021);
INSERT INTO events VALUES (2, 2020, 1, 'talk'), (1, 2020, 1, 'talk'), (1, 2021, 2, NULL), (3, 2021, 4, 'fair');
CREATE TABLE tickets (id int PRIMARY KEY, event_id int NOT NULL, year int NOT NULL, FOREIGN KEY (event_id, year) REFERENCES events);
INSERT INTO tickets VALUES (41, 1, 2020), (40, 1, 2021), (42, 1, 2021);

-- Constraints that promise nothing.
CREATE TABLE almost (
    deferred int NOT NULL UNIQUE DEFERRABLE, partial int NOT NULL, computed int NOT NULL,
    unchecked_id int NOT NULL, deferred_id int NOT NULL REFERENCES authors DEFERRABLE
);
CREATE UNIQUE INDEX ON almost (partial) WHERE partial > 1;
CREATE UNIQUE INDEX ON almost ((computed + deferred));
INSERT INTO almost VALUES (1, 1, 7, 1, 1), (2, 1, 7, 99, 1), (3, 2, 8, 2, 2);
ALTER TABLE almost ADD FOREIGN KEY (unchecked_id) REFERENCES authors NOT VALID;

CREATE TABLE animals (id int PRIMARY KEY, name text, author_id int NOT NULL REFERENCES authors);
CREATE TABLE dogs () INHERITS (animals);
INSERT INTO animals VALUES (1, 'cat', 1), (2, 'hen', 1);
INSERT INTO dogs VALUES (1, 'cat', 1), (2, 'pug', 99);

CREATE TABLE vaults (id int PRIMARY KEY, hidden bool NOT NULL);
INSERT INTO vaults VALUES (1, false), (2, true);
CREATE TABLE deposits (id int PRIMARY KEY, vault_id int NOT NULL REFERENCES vaults);
INSERT INTO deposits VALUES (50, 1), (51, 2);
ALTER TABLE vaults ENABLE ROW LEVEL SECURITY;
CREATE POLICY visible ON vaults USING (NOT hidden);

-- Keys that their children show differently, or that a float cannot tell apart.
CREATE TABLE rates (amount numeric PRIMARY KEY);
INSERT INTO rates VALUES (1.0), (2.50);
CREATE TABLE fees (id int PRIMARY KEY, amount numeric NOT NULL REFERENCES rates, author_id bigint NOT NULL REFERENCES authors);
INSERT INTO fees VALUES (60, 1.00, 1), (61, 2.5, 2), (62, 1.0, 2);
CREATE TABLE giants (id bigint PRIMARY KEY, rough float8 NOT NULL);
INSERT INTO giants VALUES (9007199254740992, 9007199254740992), (9007199254740993, 9007199254740992), (1, 1);

-- Types whose NULLs, equality or collation are their own. Paths compare by their number of points, and points have <> but no =.
CREATE TYPE pair AS (x int, y int);
CREATE TYPE mood AS ENUM ('sad', 'fine', 'glad');
CREATE TABLE oddities (
    id int PRIMARY KEY, pair pair NOT NULL, mood mood NOT NULL, list int[] NOT NULL, padded char(3) NOT NULL, short varchar(5),
    c text COLLATE "C", posix text COLLATE "POSIX", day date, path path NOT NULL, spot point NOT NULL DEFAULT '(0,0)'
);
INSERT INTO oddities VALUES
    (2, (1, NULL),    'glad', '{1,2}',  'a',  'a ', 'a', 'b', '2020-01-02', '((0,0),(1,1))'),
    (1, (NULL, NULL), 'sad',  '{}',     'b',  'b',  'B', 'B', '2020-01-01', '((0,0),(1,1),(2,0))'),
    (3, (1, 2),       'sad',  '{NULL}', 'a ', NULL, 'c', 'a', NULL,         '((0,0),(2,2))');
DO $$ BEGIN
    CREATE COLLATION folded (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
EXCEPTION WHEN feature_not_supported THEN -- a server without ICU
    CREATE COLLATION folded FROM "C";
END $$;
CREATE DOMAIN folded_text AS text COLLATE folded;
CREATE TABLE words (id int PRIMARY KEY, word text COLLATE folded);
INSERT INTO words VALUES (1, 'A'), (2, 'z');

-- tick counts its calls within a transaction, so one call more or less shows.
-- Two views hide its body, as the catalog would show a call of it. fading has fewer rows each time that it is read.
CREATE FUNCTION tick() RETURNS int VOLATILE LANGUAGE sql
    AS $$ SELECT set_config('cases.ticks', (coalesce(nullif(current_setting('cases.ticks', true), ''), '0')::int + 1)::text, true)::int $$;
CREATE VIEW ticking AS SELECT id, author_id,
    set_config('cases.ticks', (coalesce(nullif(current_setting('cases.ticks', true), ''), '0')::int + 1)::text, true)::int AS n FROM books;
CREATE VIEW fading AS SELECT id, author_id FROM books
    WHERE set_config('cases.ticks', (coalesce(nullif(current_setting('cases.ticks', true), ''), '0')::int + 1)::text, true)::int <= 8;
CREATE VIEW long_books AS SELECT id, author_id, title FROM books WHERE pages > 0 ORDER BY title DESC;

-- Cases write only here. The runner compares this table after a statement that may have.
CREATE TABLE notes (id int PRIMARY KEY, author_id int, body text);
INSERT INTO notes VALUES (2, 1, 'two'), (1, 4, 'one'), (3, NULL, NULL), (10, 2, 'ten');

GRANT ALL ON ALL TABLES IN SCHEMA public TO PUBLIC;
ANALYZE;
