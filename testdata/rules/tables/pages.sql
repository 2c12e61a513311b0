-- An index yields these ties in one order for every page, and a sort under a LIMIT does not.
CREATE TABLE queue (n int PRIMARY KEY, odd int NOT NULL);
INSERT INTO queue SELECT n, n % 2 FROM generate_series(1, 2000) n;
CREATE INDEX ON queue (odd);
GRANT ALL ON queue TO PUBLIC;
ANALYZE queue;
