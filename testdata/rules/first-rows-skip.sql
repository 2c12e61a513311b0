-- name: DISTINCT ON
SELECT DISTINCT ON (sensor_id) id, level FROM readings WHERE valid ORDER BY sensor_id, serial DESC;
-- becomes: first-rows-skip, merge-subquery
WITH RECURSIVE walk AS ((SELECT readings_2.sensor_id FROM readings readings_2 WHERE readings_2.valid
  ORDER BY readings_2.sensor_id LIMIT 1) UNION ALL SELECT after.sensor_id FROM walk before, LATERAL
  (SELECT readings_3.sensor_id FROM readings readings_3 WHERE readings_3.valid AND readings_3.sensor_id > before.sensor_id
  ORDER BY readings_3.sensor_id LIMIT 1) after) SELECT DISTINCT ON (readings_4.sensor_id) readings_4.id, readings_4.level
  FROM walk walked, LATERAL (SELECT readings.id, readings.level, readings.sensor_id, readings.serial FROM readings
  WHERE readings.valid AND readings.sensor_id = walked.sensor_id ORDER BY readings.serial DESC LIMIT 1) readings_4
  ORDER BY readings_4.sensor_id, readings_4.serial DESC;

-- name: NULL is a group too
SELECT * FROM (SELECT id, zone, rank() OVER (PARTITION BY zone ORDER BY taken DESC) AS n FROM readings) t WHERE n <= 2;
-- becomes: first-rows-skip, merge-subquery
SELECT t.* FROM (SELECT readings_4.id, readings_4.zone, rank() OVER (PARTITION BY readings_4.zone
  ORDER BY readings_4.taken DESC) AS n FROM ((WITH RECURSIVE walk AS ((SELECT readings_2.zone FROM readings readings_2
  WHERE readings_2.zone IS NOT NULL ORDER BY readings_2.zone LIMIT 1) UNION ALL SELECT after.zone FROM walk before, LATERAL
  (SELECT readings_3.zone FROM readings readings_3 WHERE readings_3.zone > before.zone
  ORDER BY readings_3.zone LIMIT 1) after) SELECT readings_4_2.id, readings_4_2.zone, readings_4_2.taken
  FROM walk walked, LATERAL (SELECT readings.id, readings.zone, readings.taken FROM readings
  WHERE readings.zone = walked.zone ORDER BY readings.taken DESC FETCH FIRST 2 ROWS WITH TIES) readings_4_2) UNION ALL
  (SELECT readings_5.id, readings_5.zone, readings_5.taken FROM readings readings_5 WHERE readings_5.zone IS NULL
  ORDER BY readings_5.taken DESC FETCH FIRST 2 ROWS WITH TIES)) readings_4) t WHERE t.n <= 2;

-- name: max
SELECT sensor_id, max(taken) FROM readings GROUP BY sensor_id;
-- becomes: first-rows-skip, merge-subquery
WITH RECURSIVE walk AS ((SELECT readings_2.sensor_id FROM readings readings_2 ORDER BY readings_2.sensor_id LIMIT 1)
  UNION ALL SELECT after.sensor_id FROM walk before, LATERAL (SELECT readings_3.sensor_id FROM readings readings_3
  WHERE readings_3.sensor_id > before.sensor_id
  ORDER BY readings_3.sensor_id LIMIT 1) after) SELECT readings_4.sensor_id, max(readings_4.taken)
  FROM walk walked, LATERAL (SELECT readings.sensor_id, readings.taken FROM readings
  WHERE readings.sensor_id = walked.sensor_id ORDER BY readings.taken DESC LIMIT 1) readings_4 GROUP BY readings_4.sensor_id;

-- name: DISTINCT of two columns
SELECT DISTINCT sensor_id, taken FROM readings;
-- becomes: first-rows-skip, merge-subquery
WITH RECURSIVE walk AS ((SELECT readings_2.sensor_id, readings_2.taken FROM readings readings_2
  ORDER BY readings_2.sensor_id, readings_2.taken LIMIT 1) UNION ALL SELECT after.sensor_id, after.taken
  FROM walk before, LATERAL (SELECT readings_3.sensor_id, readings_3.taken FROM readings readings_3
  WHERE (readings_3.sensor_id, readings_3.taken) > (before.sensor_id, before.taken)
  ORDER BY readings_3.sensor_id, readings_3.taken LIMIT 1) after) SELECT DISTINCT readings_4.sensor_id, readings_4.taken
  FROM walk walked, LATERAL (SELECT readings.sensor_id, readings.taken FROM readings
  WHERE readings.sensor_id = walked.sensor_id AND readings.taken = walked.taken LIMIT 1) readings_4;

-- name: count(DISTINCT)
SELECT count(DISTINCT zone) FROM readings;
-- becomes: first-rows-skip, merge-subquery
SELECT count(DISTINCT readings_4.zone) FROM ((WITH RECURSIVE walk AS ((SELECT readings_2.zone FROM readings readings_2
  WHERE readings_2.zone IS NOT NULL ORDER BY readings_2.zone LIMIT 1) UNION ALL SELECT after.zone FROM walk before, LATERAL
  (SELECT readings_3.zone FROM readings readings_3 WHERE readings_3.zone > before.zone
  ORDER BY readings_3.zone LIMIT 1) after) SELECT readings_4_2.zone FROM walk walked, LATERAL (SELECT readings.zone
  FROM readings WHERE readings.zone = walked.zone LIMIT 1) readings_4_2) UNION ALL (SELECT readings_5.zone
  FROM readings readings_5 WHERE readings_5.zone IS NULL LIMIT 1)) readings_4;

-- name: a join leaves no row of a group
SELECT DISTINCT ON (r.sensor_id) r.id FROM readings r JOIN alarms a ON a.reading_id = r.id ORDER BY r.sensor_id, r.serial DESC;
-- becomes: first-rows-skip, merge-subquery
WITH RECURSIVE walk AS ((SELECT r_2.sensor_id FROM readings r_2 ORDER BY r_2.sensor_id LIMIT 1)
  UNION ALL SELECT after.sensor_id FROM walk before, LATERAL (SELECT r_3.sensor_id FROM readings r_3
  WHERE r_3.sensor_id > before.sensor_id ORDER BY r_3.sensor_id LIMIT 1) after) SELECT DISTINCT ON (r_4.sensor_id) r_4.id
  FROM walk walked, LATERAL (SELECT r.id, r.sensor_id, r.serial FROM readings r JOIN alarms a ON a.reading_id = r.id
  WHERE r.sensor_id = walked.sensor_id ORDER BY r.serial DESC LIMIT 1) r_4 ORDER BY r_4.sensor_id, r_4.serial DESC;

-- name: no rows
-- empty:
SELECT DISTINCT sensor_id FROM readings WHERE level > 99;
-- becomes: first-rows-skip, merge-subquery
WITH RECURSIVE walk AS ((SELECT readings_2.sensor_id FROM readings readings_2 WHERE readings_2.level > 99
  ORDER BY readings_2.sensor_id LIMIT 1) UNION ALL SELECT after.sensor_id FROM walk before, LATERAL
  (SELECT readings_3.sensor_id FROM readings readings_3 WHERE readings_3.level > 99
  AND readings_3.sensor_id > before.sensor_id ORDER BY readings_3.sensor_id LIMIT 1) after) SELECT DISTINCT readings_4.sensor_id
  FROM walk walked, LATERAL (SELECT readings.sensor_id FROM readings WHERE readings.level > 99
  AND readings.sensor_id = walked.sensor_id LIMIT 1) readings_4;

-- name: two keys with NULLs
-- declines: one of several keys may be NULL
SELECT DISTINCT zone, level FROM readings;

-- name: another window
-- declines: another window function needs all the rows
SELECT * FROM (SELECT id, count(*) OVER () AS total, rank() OVER (PARTITION BY sensor_id ORDER BY serial) AS n FROM readings) t WHERE n = 1;

-- name: no index
-- stays:
SELECT DISTINCT valid FROM readings;
