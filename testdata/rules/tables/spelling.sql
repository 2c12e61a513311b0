-- Shops that are closed, or whose state is not known, and wares with no shop.
CREATE TABLE shops (id int PRIMARY KEY, closed bool NOT NULL, open bool, gone_at date, state text);
INSERT INTO shops VALUES (2, true, false, '2020-01-01', 'gone'), (1, false, true, NULL, 'new'), (3, false, NULL, NULL, NULL);
CREATE TABLE wares (id int PRIMARY KEY, shop_id int REFERENCES shops, maker_id int NOT NULL REFERENCES shops, seller_id int);
INSERT INTO wares VALUES (71, 2, 1, 1), (70, 1, 2, 99), (72, NULL, 3, NULL), (73, 3, 1, 2);
GRANT ALL ON shops, wares TO PUBLIC;
ANALYZE shops, wares;

-- Overloads of built-in names, as an extension adds them: an aggregate, a plain function beside an aggregate, and a volatile one.
CREATE TYPE shade AS ENUM ('light', 'dark');
CREATE TABLE paints (id int PRIMARY KEY, shade shade NOT NULL);
INSERT INTO paints VALUES (1, 'light'), (2, 'dark');
GRANT ALL ON paints TO PUBLIC;
CREATE FUNCTION count_shades(int, shade) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT $1 + 1';
CREATE AGGREGATE bit_or(shade) (sfunc = count_shades, stype = int, initcond = 0);
CREATE FUNCTION bit_and(shade) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT 1';
CREATE FUNCTION initcap(shade) RETURNS int VOLATILE LANGUAGE sql AS 'SELECT tick()';
CREATE FUNCTION every(bool, bool, bool DEFAULT true) RETURNS bool VOLATILE LANGUAGE sql AS 'SELECT tick() % 2 = 0';
