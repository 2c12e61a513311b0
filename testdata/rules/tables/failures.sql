-- Columns that not every value fits.
CREATE TABLE initials (id int PRIMARY KEY, letters varchar(3), small smallint, remark text);
INSERT INTO initials VALUES (1, 'ab', 1, NULL), (2, '7', 0, NULL);
CREATE FUNCTION unmarked(int) RETURNS int IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN $1; END';
CREATE VIEW divisors AS SELECT id, small FROM initials WHERE small::text <> '0';
CREATE FUNCTION insisted(int) RETURNS int STABLE LANGUAGE plpgsql AS 'BEGIN ASSERT $1 IS NOT NULL; RETURN $1; END';
