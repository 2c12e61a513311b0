-- Tables like the generator's. The scripts hold the faults that generated queries have found, each at its smallest.
CREATE TABLE a (id int PRIMARY KEY, p int, x int NOT NULL, s text);
INSERT INTO a VALUES (3, 1, 2, 'b'), (1, NULL, 1, 'a'), (4, 1, 0, NULL), (2, 3, 3, 'a');
CREATE TABLE b (id int PRIMARY KEY, p int NOT NULL REFERENCES a, x int, s text);
INSERT INTO b VALUES (2, 1, 5, 'a'), (1, 1, NULL, 'c'), (4, 3, 1, NULL), (3, 2, 1, 'b');
CREATE TABLE words (id int PRIMARY KEY, v varchar(8));
INSERT INTO words VALUES (1, 'a'), (2, 'A'), (3, 'b');
