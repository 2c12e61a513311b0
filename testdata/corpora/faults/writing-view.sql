-- A view whose function writes runs once for each row that is read of it.
CREATE TABLE visits (id int);
CREATE FUNCTION visit(id int) RETURNS int VOLATILE LANGUAGE sql AS 'INSERT INTO visits VALUES (id) RETURNING id';
CREATE VIEW visited AS SELECT visit(i) AS id FROM generate_series(1, 5) i;
CREATE VIEW visited_again AS SELECT id FROM visited;

-- name: count-of-a-writing-view
SELECT (SELECT count(*) FROM visited) > 0;
SELECT count(*) FROM visits;

-- name: count-of-a-view-above-it
SELECT (SELECT count(*) FROM visited_again) > 0;
SELECT count(*) FROM visits;
