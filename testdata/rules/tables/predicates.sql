-- Views that may be looked into, and some that may not. Cases run as a role that row security binds, and the owner is not bound.
CREATE VIEW book_counts AS SELECT author_id, count(*) AS n FROM books WHERE pages > 50 GROUP BY author_id;
CREATE VIEW prolific AS SELECT author_id, n FROM book_counts WHERE n > 1;
CREATE VIEW credited AS SELECT b.id, b.title, a.name FROM books b JOIN authors a ON a.id = b.author_id;
CREATE VIEW fenced WITH (security_barrier) AS SELECT DISTINCT id, name FROM authors;
CREATE VIEW all_vaults AS SELECT DISTINCT id FROM vaults;
CREATE VIEW with_null AS SELECT DISTINCT id, '{NULL,a}'::text[] AS items FROM authors;
CREATE VIEW sad AS SELECT DISTINCT id FROM oddities WHERE mood = 'sad';

-- Indexed values at the ends of their types, at the ends of months, and around the changes of summer time in New York.
CREATE TABLE limits (id int PRIMARY KEY, small smallint UNIQUE, big bigint UNIQUE, loose int, word text UNIQUE, padded char(3));
INSERT INTO limits VALUES
    (2, 32767, 9223372036854775807, 1, 'a', 'a'), (-3, -32768, -9223372036854775808, 2, 'a b', 'a'), (4, NULL, NULL, 3, NULL, NULL),
    (0, 0, 9007199254740993, 4, 'ab', 'b'), (3, 7, 7, 5, '7up', 'b'), (-2, -7, -7, 6, 'true', 'b');
CREATE DOMAIN serial_number AS bigint;
CREATE TABLE serials (id serial_number PRIMARY KEY);
INSERT INTO serials VALUES (1234567890123456), (1234567890123458);
CREATE TABLE moments (id int PRIMARY KEY, plain timestamp UNIQUE, zoned timestamptz UNIQUE, day date UNIQUE);
INSERT INTO moments SELECT row_number() OVER (), t::timestamp, t::timestamptz, t::date FROM unnest(ARRAY[
    '2023-01-28 12:00-05', '2023-01-31 12:00-05', '2023-02-28 12:00-05', '2023-03-11 23:30-05', '2023-03-31 00:00-04',
    '2023-11-05 01:30-04', '2023-12-31 23:59-05', '2024-01-01 00:00+14', 'infinity', '-infinity', NULL]) t;

-- One row for each label of a thing, but thing 3 has a label twice and one thing has no number.
CREATE TABLE labels (thing int, key text, value text);
INSERT INTO labels VALUES (1, 'a', 'x'), (1, 'b', 'y'), (2, 'a', 'x'), (2, 'b', 'z'), (3, 'a', 'x'), (3, 'a', 'x'), (NULL, 'a', 'x'), (NULL, 'b', 'y');
CREATE INDEX ON labels (thing);

CREATE TABLE hidden (id int PRIMARY KEY, big bigint UNIQUE, token uuid UNIQUE, name text UNIQUE, upper_first text COLLATE "C" UNIQUE,
                     tags varchar[], numbers int[], doc jsonb, other int UNIQUE);
INSERT INTO hidden VALUES
    (1, 9223372036854775807, 'c4ca4238-a0b9-2382-0dcc-509a6f75849b', 'a%b', 'a', '{x,NULL}', '{1,2}', '{"k": "v", "in": {"k": [1]}}', NULL),
    (2, -9223372036854775808, NULL, 'a\b', 'B', '{{x,y},{z,z}}', '{3,NULL}', '{"k": 5}', 2),
    (3, NULL, 'c81e728d-9d4c-2f63-6f06-7f89cc14862c', 'a_b', NULL, NULL, '{}', '{"k": "5"}', NULL),
    (4, 4, NULL, NULL, 'c', '{}', NULL, '["k"]', 1);
CREATE INDEX ON hidden USING gin (tags, numbers, doc);

GRANT ALL ON ALL TABLES IN SCHEMA public TO PUBLIC;
