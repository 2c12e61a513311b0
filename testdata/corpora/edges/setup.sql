-- Tables for queries at the edges of what rules assume. Model-written.
CREATE TABLE customers (id int PRIMARY KEY, name text NOT NULL, city text, active boolean NOT NULL, code varchar(10) NOT NULL, ch char(5), born timestamp, tags int[]);
CREATE TABLE orders (id int PRIMARY KEY, customer_id int NOT NULL REFERENCES customers, total int NOT NULL, status text NOT NULL);
CREATE TABLE items (order_id int NOT NULL REFERENCES orders, line int NOT NULL, PRIMARY KEY (order_id, line));
CREATE TABLE notes (id int PRIMARY KEY, order_id int NOT NULL, line int NOT NULL, FOREIGN KEY (order_id, line) REFERENCES items);
CREATE TABLE log (customer_id int, day date, n int);
CREATE TABLE settings (rate int);
CREATE SEQUENCE seq;
CREATE VIEW ticket AS SELECT nextval('seq') AS n;
CREATE MATERIALIZED VIEW unfilled AS SELECT id FROM customers WITH NO DATA;
CREATE TABLE animals (id int PRIMARY KEY, name text, owner int);
CREATE TABLE dogs () INHERITS (animals);
INSERT INTO customers SELECT i, 'n' || i, CASE WHEN i % 3 > 0 THEN 'c' || i % 4 END, i % 2 = 0, 'k' || i, 'k' || i, '2020-01-01'::timestamp + i * interval '1 day', ARRAY[5,4,3,2,1] FROM generate_series(1, 20) i;
INSERT INTO orders SELECT i, 1 + i * 7 % 15, i * 13 % 50, (ARRAY['new','paid'])[1 + i % 2] FROM generate_series(1, 60) i;
INSERT INTO items VALUES (1,1),(2,2);
INSERT INTO notes VALUES (1,1,1),(2,2,2);
INSERT INTO settings VALUES (7);
INSERT INTO animals VALUES (1,'cat',1); INSERT INTO dogs VALUES (1,'dog',1);
ANALYZE;
