-- name: a numbering over a LEFT JOIN
-- args: ["yard"]
SELECT * FROM (SELECT s.id, r.level, row_number() OVER (PARTITION BY s.id ORDER BY r.serial DESC) AS n
  FROM sensors s LEFT JOIN readings r ON r.sensor_id = s.id WHERE s.site = $1) t WHERE n = 1;
-- becomes: first-rows-lookup, merge-subquery, fold-constants, unused-columns
SELECT s.id, r_2.level, 1::bigint AS n FROM sensors s LEFT JOIN LATERAL (SELECT r.level FROM readings r
  WHERE r.sensor_id = s.id ORDER BY r.serial DESC LIMIT 1) r_2 ON true WHERE s.site = $1;

-- name: the first two, with a comma and a bare filter
-- args: [2]
SELECT * FROM (SELECT s.site, r.id, r.valid, row_number() OVER (PARTITION BY r.sensor_id ORDER BY r.serial DESC) AS n
  FROM readings r, sensors s WHERE s.id = r.sensor_id AND r.valid) t WHERE n <= $1;
-- becomes: first-rows-lookup
SELECT t.* FROM (SELECT s.site, r_2.id, r_2.valid, row_number() OVER (PARTITION BY r_2.sensor_id
  ORDER BY r_2.serial DESC) AS n FROM sensors s CROSS JOIN LATERAL (SELECT r.id, r.valid, r.sensor_id, r.serial
  FROM readings r WHERE s.id = r.sensor_id AND r.valid ORDER BY r.serial DESC LIMIT GREATEST($1::bigint, 0)) r_2) t WHERE t.n <= $1;

-- name: rank keeps ties
SELECT * FROM (SELECT s.id, r.serial, rank() OVER (PARTITION BY s.id ORDER BY r.taken DESC) AS n
  FROM sensors s JOIN readings r ON r.sensor_id = s.id WHERE s.site = 'roof') t WHERE n = 1;
-- becomes: first-rows-lookup
SELECT t.* FROM (SELECT s.id, r_2.serial, rank() OVER (PARTITION BY s.id ORDER BY r_2.taken DESC) AS n FROM sensors s
  CROSS JOIN LATERAL (SELECT r.serial, r.taken FROM readings r WHERE r.sensor_id = s.id
  ORDER BY r.taken DESC FETCH FIRST 1 ROWS WITH TIES) r_2 WHERE s.site = 'roof') t WHERE t.n = 1;

-- name: several parents in a group
SELECT DISTINCT ON (s.site) s.site, r.id FROM sensors s JOIN readings r ON r.sensor_id = s.id ORDER BY s.site, r.taken DESC, r.id;
-- becomes: first-rows-lookup
SELECT DISTINCT ON (s.site) s.site, r_2.id FROM sensors s CROSS JOIN LATERAL (SELECT r.id, r.taken FROM readings r
  WHERE r.sensor_id = s.id ORDER BY r.taken DESC, r.id LIMIT 1) r_2 ORDER BY s.site, r_2.taken DESC, r_2.id;

-- name: a join that filters the children goes along, and one that adds to them stays
SELECT DISTINCT ON (s.id) s.id, r.serial, b.title FROM sensors s JOIN readings r ON r.sensor_id = s.id JOIN alarms a ON a.reading_id = r.id
  LEFT JOIN books b ON b.id = r.id + 9 WHERE a.note IS DISTINCT FROM 'y' ORDER BY s.id, r.serial DESC;
-- becomes: first-rows-lookup, redundant-distinct, sort-after-key
SELECT s.id, r_2.serial, b.title FROM sensors s CROSS JOIN LATERAL (SELECT r.serial, r.id FROM readings r
  CROSS JOIN alarms a WHERE r.sensor_id = s.id AND a.reading_id = r.id AND a.note IS DISTINCT FROM 'y'
  ORDER BY r.serial DESC LIMIT 1) r_2 LEFT JOIN books b ON b.id = r_2.id + 9 ORDER BY s.id;

-- name: a later join repeats the first row
SELECT id, n FROM (SELECT s.id, a.note, row_number() OVER (PARTITION BY s.id ORDER BY r.serial DESC) AS n
  FROM sensors s JOIN readings r ON r.sensor_id = s.id LEFT JOIN alarms a ON a.reading_id = r.id WHERE s.site = 'roof') t WHERE n = 1 AND note IS NOT NULL;
-- becomes: first-rows-lookup, first-per-group
SELECT t.id, t.n FROM (SELECT DISTINCT ON (s.id) s.id, a.note, 1::bigint AS n FROM sensors s CROSS JOIN LATERAL
  (SELECT r.serial, r.id FROM readings r WHERE r.sensor_id = s.id ORDER BY r.serial DESC LIMIT 1) r_2
  LEFT JOIN alarms a ON a.reading_id = r_2.id WHERE s.site = 'roof' ORDER BY s.id, r_2.serial DESC) t WHERE t.note IS NOT NULL;

-- name: max for each parent
SELECT s.id, s.site, max(r.serial) FROM sensors s LEFT JOIN readings r ON r.sensor_id = s.id GROUP BY s.id;
-- becomes: first-rows-lookup, redundant-group
SELECT s.id, s.site, r_2.serial AS max FROM sensors s LEFT JOIN LATERAL (SELECT r.serial FROM readings r
  WHERE r.sensor_id = s.id ORDER BY r.serial DESC LIMIT 1) r_2 ON true;

-- name: max of all the children of some parents
SELECT max(r.serial) FROM sensors s JOIN readings r ON r.sensor_id = s.id WHERE s.site = 'roof';
-- becomes: first-rows-lookup
SELECT max(r_2.serial) FROM sensors s CROSS JOIN LATERAL (SELECT r.serial FROM readings r WHERE r.sensor_id = s.id
  ORDER BY r.serial DESC LIMIT 1) r_2 WHERE s.site = 'roof';

-- name: keys in an array, one of them twice
-- args: ["{1,2,1,4,NULL}"]
SELECT * FROM (SELECT id, row_number() OVER (PARTITION BY sensor_id ORDER BY serial DESC) AS n FROM readings WHERE sensor_id = ANY ($1)) t WHERE n < 3;
-- becomes: first-rows-lookup
SELECT t.* FROM (SELECT readings_2.id, row_number() OVER (PARTITION BY readings_2.sensor_id
  ORDER BY readings_2.serial DESC) AS n FROM (SELECT DISTINCT pg_catalog.unnest($1::int4[]) AS value) listed, LATERAL
  (SELECT readings.id, readings.sensor_id, readings.serial FROM readings WHERE readings.sensor_id = listed.value
  ORDER BY readings.serial DESC LIMIT 3) readings_2) t WHERE t.n < 3;

-- name: keys in a list that the reader has
SELECT * FROM (SELECT DISTINCT ON (zone) zone, id FROM readings ORDER BY zone, taken, id) t WHERE zone IN ('a', 'b', 'a');
-- becomes: first-rows-lookup
SELECT t.* FROM (SELECT DISTINCT ON (readings_2.zone) readings_2.zone, readings_2.id FROM
  (SELECT DISTINCT pg_catalog.unnest(ARRAY['a'::"varchar", 'b'::"varchar", 'a'::"varchar"]) AS value) listed, LATERAL
  (SELECT readings.zone, readings.id, readings.taken FROM readings WHERE readings.zone = listed.value
  ORDER BY readings.taken, readings.id LIMIT 1) readings_2 ORDER BY readings_2.zone, readings_2.taken, readings_2.id) t
  WHERE t.zone IN ('a', 'b', 'a');

-- name: keys from a subquery
SELECT sensor_id, min(level) FROM readings WHERE sensor_id IN (SELECT rank FROM authors) GROUP BY sensor_id;
-- becomes: first-rows-lookup, merge-subquery
SELECT readings_2.sensor_id, min(readings_2.level) FROM (SELECT DISTINCT authors.rank AS value
  FROM authors) listed, LATERAL (SELECT readings.sensor_id, readings.level FROM readings
  WHERE readings.sensor_id = listed.value ORDER BY readings.level LIMIT 1) readings_2 GROUP BY readings_2.sensor_id;

-- name: one group
-- args: [2]
SELECT DISTINCT ON (sensor_id) id FROM readings WHERE sensor_id = $1 ORDER BY sensor_id, serial DESC;
-- becomes: first-rows-lookup, redundant-distinct, sort-after-key, melt-layer
SELECT readings.id FROM readings WHERE readings.sensor_id = $1 ORDER BY readings.serial DESC LIMIT 1;

-- name: one group that the reader names
SELECT id FROM (SELECT id, sensor_id, dense_rank() OVER (PARTITION BY sensor_id ORDER BY taken DESC) AS n FROM readings) t WHERE 1 = sensor_id AND n = 1;
-- becomes: plain-spelling, first-rows-lookup
SELECT t.id FROM (SELECT readings_2.id, readings_2.sensor_id, dense_rank() OVER (PARTITION BY readings_2.sensor_id
  ORDER BY readings_2.taken DESC) AS n FROM (SELECT readings.id, readings.sensor_id, readings.taken FROM readings
  WHERE readings.sensor_id = 1 ORDER BY readings.taken DESC FETCH FIRST 1 ROWS WITH TIES) readings_2) t WHERE t.sensor_id = 1
  AND t.n = 1;

-- name: DISTINCT ON of the whole table, joined to parents
SELECT s.id, t.level FROM sensors s JOIN (SELECT DISTINCT ON (sensor_id) sensor_id, level FROM readings ORDER BY sensor_id, serial DESC) t
  ON t.sensor_id = s.id WHERE s.site = 'roof' AND t.level > 3;
-- becomes: window-per-parent, first-rows-lookup, redundant-distinct, sort-after-key, melt-layer
SELECT s.id, t.level FROM sensors s JOIN LATERAL (SELECT readings.sensor_id, readings.level FROM readings
  WHERE readings.sensor_id = s.id ORDER BY readings.serial DESC LIMIT 1) t ON t.sensor_id = s.id WHERE s.site = 'roof'
  AND t.level > 3;

-- name: another window
-- declines: another window function needs all the rows
SELECT * FROM (SELECT id, count(*) OVER () AS total, rank() OVER (PARTITION BY sensor_id ORDER BY serial) AS n FROM readings WHERE sensor_id IN (1, 2)) t WHERE n = 1;

-- name: a page of the numbered rows
-- declines: LIMIT or DISTINCT comes after the numbering
SELECT * FROM (SELECT id, rank() OVER (PARTITION BY sensor_id ORDER BY serial) AS n FROM readings WHERE sensor_id IN (1, 2) ORDER BY id DESC LIMIT 5) t WHERE n = 1;

-- name: a whole row
-- declines: a row is read as a whole
SELECT DISTINCT ON (sensor_id) to_json(r) FROM readings r WHERE sensor_id IN (1, 2) ORDER BY sensor_id, serial;

-- name: GROUP BY leans on a key
-- declines: GROUP BY leans on a primary key, which a subquery would hide
SELECT s.spec, max(r.serial) FROM sensors s JOIN readings r ON r.sensor_id >= s.id WHERE s.id IN (1, 2) GROUP BY s.id;

-- name: a volatile view
-- declines: a view or CTE would be read more often
SELECT sensor_id, max(serial) FROM readings WHERE sensor_id IN (1, 2, 3) AND sensor_id IN (SELECT author_id FROM fading WHERE id + serial > 0) GROUP BY sensor_id;

-- name: max of a column with NULLs
-- stays:
SELECT sensor_id, max(level) FROM readings WHERE sensor_id IN (2, 3) GROUP BY sensor_id;

-- name: max of values that are equal but look different
-- stays:
SELECT sensor_id, max(cost) FROM readings WHERE sensor_id IN (1, 3) GROUP BY sensor_id;

-- name: another aggregate
-- stays:
SELECT sensor_id, max(serial), count(*) FROM readings WHERE sensor_id IN (2, 3) GROUP BY sensor_id;

-- name: dense_rank beyond the first
-- stays:
SELECT * FROM (SELECT id, dense_rank() OVER (PARTITION BY sensor_id ORDER BY taken DESC) AS n FROM readings WHERE sensor_id IN (1, 2)) t WHERE n <= 2;

-- name: a filter above the outer join
-- stays:
SELECT DISTINCT ON (s.id) s.id, r.id FROM sensors s LEFT JOIN readings r ON r.sensor_id = s.id WHERE r.valid IS NOT FALSE ORDER BY s.id, r.serial DESC;

-- name: the children of a parent are in several groups
-- stays:
SELECT DISTINCT ON (s.id, r.valid) s.id, r.id FROM sensors s JOIN readings r ON r.sensor_id = s.id ORDER BY s.id, r.valid, r.serial DESC;
-- becomes: foreign-key-join
SELECT DISTINCT ON (r.sensor_id, r.valid) r.sensor_id AS id, r.id FROM readings r ORDER BY r.sensor_id, r.valid, r.serial DESC;

-- name: no index
-- stays:
SELECT DISTINCT ON (a.id) a.id, b.title FROM authors a JOIN books b ON b.author_id = a.id ORDER BY a.id, b.title;
-- becomes: foreign-key-join
SELECT DISTINCT ON (b.author_id) b.author_id AS id, b.title FROM books b ORDER BY b.author_id, b.title;

-- name: equal to the max of a window
SELECT * FROM (SELECT r.id, r.taken, max(r.taken) OVER (PARTITION BY s.id) AS latest FROM sensors s JOIN readings r ON r.sensor_id = s.id
  WHERE s.site = 'roof') t WHERE taken = latest;
-- becomes: first-rows-lookup
SELECT t.* FROM (SELECT r_2.id, r_2.taken, max(r_2.taken) OVER (PARTITION BY s.id) AS latest FROM sensors s
  CROSS JOIN LATERAL (SELECT r.id, r.taken FROM readings r WHERE r.sensor_id = s.id
  ORDER BY r.taken DESC FETCH FIRST 1 ROWS WITH TIES) r_2 WHERE s.site = 'roof') t WHERE t.taken = t.latest;

-- name: a group that a query around the reader names
SELECT s.id FROM sensors s WHERE EXISTS (SELECT FROM (SELECT DISTINCT ON (sensor_id) sensor_id, valid FROM readings ORDER BY sensor_id, serial DESC) t
  WHERE s.id = t.sensor_id AND t.valid);
-- becomes: first-rows-lookup, redundant-distinct, sort-after-key, melt-layer
SELECT s.id FROM sensors s WHERE EXISTS (SELECT FROM (SELECT readings.sensor_id, readings.valid FROM readings
  WHERE readings.sensor_id = s.id ORDER BY readings.serial DESC LIMIT 1) t WHERE s.id = t.sensor_id AND t.valid);

-- name: DISTINCT ON of the numbered rows
-- declines: LIMIT or DISTINCT comes after the numbering
SELECT * FROM (SELECT DISTINCT ON (valid) id, rank() OVER (PARTITION BY sensor_id ORDER BY serial DESC) AS n
  FROM readings WHERE sensor_id IN (1, 2) ORDER BY valid, id DESC) t WHERE n = 1;

-- name: an array of strings is text, and its trailing spaces count
-- stays:
SELECT DISTINCT ON (aisle) id FROM bins WHERE aisle = ANY (ARRAY['a ', 'b']) ORDER BY aisle, id;

-- name: the greatest key of a join
SELECT max(h.id) FROM hidden h JOIN limits l ON l.id = h.other;
-- becomes: first-rows-lookup
SELECT max(h_2.id) FROM (SELECT h.id FROM hidden h JOIN limits l ON l.id = h.other ORDER BY h.id DESC LIMIT 1) h_2;

-- name: the least of listed keys
SELECT min(taken) FROM readings WHERE sensor_id IN (1, 2, 2);
-- becomes: first-rows-lookup, unused-columns
SELECT min(readings_2.taken) FROM (SELECT DISTINCT pg_catalog.unnest(ARRAY[1, 2, 2]) AS value) listed, LATERAL
  (SELECT readings.taken FROM readings WHERE readings.sensor_id = listed.value ORDER BY readings.taken LIMIT 1) readings_2;

-- name: a list that can fail
-- declines: the list of keys or another condition can fail, and they would be checked in another order
SELECT max(taken) FROM readings WHERE NOT EXISTS (SELECT FROM limits WHERE id = 0) AND sensor_id IN (SELECT 6 / id FROM limits);

-- name: a list that guards a division
-- declines: the list of keys or another condition can fail, and they would be checked in another order
SELECT max(taken) FROM readings WHERE sensor_id IN (1, 3) AND 1 / (sensor_id - 2) IS NOT NULL;

-- name: a reader's list that can fail
-- declines: the list of keys or another condition can fail, and they would be checked in another order
SELECT * FROM (SELECT DISTINCT ON (sensor_id) sensor_id, taken FROM readings ORDER BY sensor_id, taken) t WHERE sensor_id IN (SELECT 6 / id FROM authors);
