-- Values that are equal, and that a comparison as text tells apart.
CREATE EXTENSION citext;
CREATE TABLE handles (id int PRIMARY KEY, handle citext NOT NULL, amount numeric);
INSERT INTO handles VALUES (1, 'A', 1.0), (2, 'a', 1.00), (3, 'a', 1.00);
CREATE INDEX ON handles (handle);
CREATE TABLE logins (id int PRIMARY KEY, typed text, handle citext);
INSERT INTO logins VALUES (1, 'a', 'a');
