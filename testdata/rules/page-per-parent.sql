-- name: the newest of some parents
-- args: ["roof", 3]
SELECT r.id, s.site FROM readings r JOIN sensors s ON s.id = r.sensor_id WHERE s.site = $1 ORDER BY r.taken DESC, r.id LIMIT $2;
-- becomes: page-per-parent
SELECT r_2.id, s.site FROM sensors s CROSS JOIN LATERAL (SELECT r.id, r.taken FROM readings r WHERE s.id = r.sensor_id
  ORDER BY r.taken DESC, r.id LIMIT GREATEST($2::bigint, 0)) r_2 WHERE s.site = $1 ORDER BY r_2.taken DESC, r_2.id LIMIT $2;

-- name: listed keys
SELECT id FROM readings WHERE sensor_id IN (1, 2, 1) AND valid ORDER BY taken DESC, id LIMIT 3;
-- becomes: page-per-parent
SELECT readings_2.id FROM (SELECT DISTINCT pg_catalog.unnest(ARRAY[1, 2, 1]) AS value) listed, LATERAL
  (SELECT readings.id, readings.sensor_id, readings.taken FROM readings WHERE readings.valid
  AND readings.sensor_id = listed.value ORDER BY readings.taken DESC, readings.id LIMIT 3) readings_2
  ORDER BY readings_2.taken DESC, readings_2.id LIMIT 3;

-- name: the first row needs no key
SELECT taken FROM readings WHERE sensor_id IN (SELECT rank FROM authors) ORDER BY taken LIMIT 1;
-- becomes: page-per-parent, merge-subquery, unused-columns
SELECT readings_2.taken FROM (SELECT DISTINCT authors.rank AS value FROM authors) listed, LATERAL (SELECT readings.taken
  FROM readings WHERE readings.sensor_id = listed.value ORDER BY readings.taken LIMIT 1) readings_2
  ORDER BY readings_2.taken LIMIT 1;

-- name: ties
-- declines: rows that tie could be on two pages, or on none
-- advice: end the ORDER BY with a unique column
SELECT id FROM readings WHERE sensor_id IN (2, 1, 3) ORDER BY level LIMIT 1 OFFSET 0;

-- name: a later page
-- stays:
SELECT id FROM readings WHERE sensor_id IN (1, 2) ORDER BY taken DESC, id LIMIT 1 OFFSET 2;

-- name: the children have a filter of their own
-- stays:
SELECT r.id FROM readings r JOIN sensors s ON s.id = r.sensor_id WHERE s.site = 'roof' AND r.zone = 'a' ORDER BY r.taken DESC, r.id LIMIT 3;

-- name: a first page of ties
-- declines: rows that tie could be on two pages, or on none
-- advice: end the ORDER BY with a unique column
SELECT taken FROM readings WHERE sensor_id IN (2, 1, 3) ORDER BY taken LIMIT 3;
