-- name: equals the max of its group, with ties
SELECT r.id FROM readings r WHERE r.taken = (SELECT max(x.taken) FROM readings x WHERE x.sensor_id = r.sensor_id);
-- becomes: first-rows-self-join, unused-columns
SELECT r_2.id FROM (SELECT x.id, pg_catalog.rank() OVER (PARTITION BY x.sensor_id ORDER BY x.taken DESC)
  FROM readings x) r_2 WHERE r_2.rank <= 1;

-- name: keys and values with NULLs
SELECT r.id FROM readings r WHERE (SELECT max(x.level) FROM readings x WHERE r.zone = x.zone) = r.level;
-- becomes: first-rows-self-join, unused-columns
SELECT r_2.id FROM (SELECT x.id, pg_catalog.rank() OVER (PARTITION BY x.zone ORDER BY x.level DESC) FROM readings x
  WHERE x.level IS NOT NULL AND x.zone IS NOT NULL) r_2 WHERE r_2.rank <= 1;

-- name: a pair under IN, and a filter that both have
SELECT id FROM readings WHERE valid AND (sensor_id, level) IN (SELECT sensor_id, min(level) FROM readings WHERE valid GROUP BY sensor_id);
-- becomes: first-rows-self-join, unused-columns
SELECT readings_3.id FROM (SELECT readings_2.id, readings_2.valid, pg_catalog.rank() OVER (PARTITION BY readings_2.sensor_id
  ORDER BY readings_2.level) FROM readings readings_2 WHERE readings_2.valid AND readings_2.level IS NOT NULL) readings_3
  WHERE readings_3.valid AND readings_3.rank <= 1;

-- name: the greatest id of each group, NULL among them
SELECT id, zone FROM readings WHERE id IN (SELECT max(id) FROM readings WHERE valid GROUP BY zone);
-- becomes: first-rows-self-join, first-per-group, melt-layer
SELECT DISTINCT ON (readings_2.zone) readings_2.id, readings_2.zone FROM readings readings_2 WHERE readings_2.valid
  ORDER BY readings_2.zone, readings_2.id DESC;

-- name: max joined back, for listed keys
-- args: ["{1,3}"]
SELECT r.id, m.sensor_id, m.top, a.note FROM (SELECT sensor_id, max(serial) AS top FROM readings WHERE sensor_id = ANY ($1::int[]) GROUP BY sensor_id) m
  JOIN readings r ON m.sensor_id = r.sensor_id AND m.top = r.serial LEFT JOIN alarms a ON a.reading_id = r.id;
-- becomes: first-rows-self-join, first-rows-lookup
SELECT r_2.id, r_2.sensor_id, r_2.serial AS top, a.note FROM
  (SELECT readings_2.id, readings_2.sensor_id, readings_2.serial, pg_catalog.row_number() OVER (PARTITION BY readings_2.sensor_id
  ORDER BY readings_2.serial DESC) FROM (SELECT DISTINCT pg_catalog.unnest($1::int[]) AS value) listed, LATERAL
  (SELECT readings.id, readings.sensor_id, readings.serial FROM readings WHERE readings.sensor_id = listed.value
  ORDER BY readings.serial DESC LIMIT 1) readings_2) r_2 LEFT JOIN alarms a ON a.reading_id = r_2.id WHERE r_2.row_number <= 1;

-- name: max drops the type's modifier
WITH m AS (SELECT sensor_id, max(taken) AS taken FROM readings GROUP BY sensor_id) SELECT r.id, m.taken FROM readings r JOIN m USING (sensor_id, taken);
-- becomes: inline-cte, first-rows-self-join, unused-columns
SELECT r_2.id, r_2.taken::"timestamp" FROM (SELECT readings.id, readings.taken, pg_catalog.rank() OVER (PARTITION BY
  readings.sensor_id ORDER BY readings.taken DESC) FROM readings) r_2 WHERE r_2.rank <= 1;

-- name: the id of the newest
SELECT r.id FROM readings r WHERE r.id = (SELECT x.id FROM readings x WHERE x.valid AND x.zone = r.zone ORDER BY x.taken DESC LIMIT 1) ORDER BY r.taken, r.id;
-- becomes: first-rows-self-join, unused-columns, first-per-group
SELECT r_2.id FROM (SELECT DISTINCT ON (x.zone) x.id, x.taken FROM readings x WHERE x.valid AND x.zone IS NOT NULL
  ORDER BY x.zone, x.taken DESC) r_2 ORDER BY r_2.taken, r_2.id;

-- name: among the first two
-- args: [2]
SELECT r.id FROM readings r WHERE r.id IN (SELECT x.id FROM readings x WHERE x.sensor_id = r.sensor_id ORDER BY x.taken, x.id LIMIT $1);
-- becomes: first-rows-self-join, unused-columns
SELECT r_2.id FROM (SELECT x.id, pg_catalog.row_number() OVER (PARTITION BY x.sensor_id ORDER BY x.taken, x.id)
  FROM readings x) r_2 WHERE r_2.row_number <= $1;

-- name: LIMIT picks a NULL
SELECT r.id FROM readings r WHERE r.level = (SELECT x.level FROM readings x WHERE x.sensor_id = r.sensor_id ORDER BY x.level DESC LIMIT 1);
-- becomes: first-rows-self-join, unused-columns
SELECT r_2.id FROM (SELECT x.id, x.level, pg_catalog.rank() OVER (PARTITION BY x.sensor_id ORDER BY x.level DESC)
  FROM readings x) r_2 WHERE r_2.rank <= 1 AND r_2.level IS NOT NULL;

-- name: in the ON of a LEFT JOIN
SELECT s.id, r.level FROM sensors s LEFT JOIN readings r ON r.id = (SELECT x.id FROM readings x WHERE x.sensor_id = s.id ORDER BY x.serial DESC LIMIT 1);
-- becomes: first-rows-self-join, unused-columns, window-per-parent, row-number-page
SELECT s.id, r_2.level FROM sensors s LEFT JOIN LATERAL (SELECT x.level, x.sensor_id FROM readings x
  WHERE x.sensor_id = s.id ORDER BY x.serial DESC LIMIT 1) r_2 ON r_2.sensor_id = s.id;

-- name: NOT EXISTS of a newer row
SELECT r.id FROM readings r WHERE NOT EXISTS (SELECT 1 FROM readings x WHERE x.sensor_id = r.sensor_id AND r.serial < x.serial AND x.id <> r.id);
-- becomes: first-rows-self-join, unused-columns, first-per-group, melt-layer
SELECT DISTINCT ON (x.sensor_id) x.id FROM readings x ORDER BY x.sensor_id, x.serial DESC;

-- name: a NULL has no newer row
SELECT r.id FROM readings r WHERE NOT EXISTS (SELECT 1 FROM readings x WHERE x.zone = r.zone AND x.level > r.level);
-- becomes: first-rows-self-join
SELECT r_2.id FROM (SELECT x.id, x.zone, x.level, pg_catalog.rank() OVER (PARTITION BY x.zone
  ORDER BY x.level DESC NULLS LAST) FROM readings x) r_2 WHERE r_2.rank <= 1 OR r_2.zone IS NULL OR r_2.level IS NULL;

-- name: NULL keys that match, and a comparison of rows
SELECT r.id FROM readings r WHERE NOT EXISTS (SELECT 1 FROM readings x WHERE x.zone IS NOT DISTINCT FROM r.zone AND (x.taken, x.id) > (r.taken, r.id));
-- becomes: first-rows-self-join, unused-columns, first-per-group, melt-layer
SELECT DISTINCT ON (x.zone) x.id FROM readings x ORDER BY x.zone, x.taken DESC, x.id DESC;

-- name: an anti-join that breaks ties, beneath a LEFT JOIN
SELECT s.id, r.id FROM sensors s LEFT JOIN readings r ON r.sensor_id = s.id
  LEFT JOIN readings x ON x.sensor_id = s.id AND (r.taken < x.taken OR (r.taken = x.taken AND r.id > x.id)) WHERE x.id IS NULL;
-- becomes: first-rows-self-join, unused-columns, window-per-parent, row-number-page
SELECT s.id, r_2.id FROM sensors s LEFT JOIN LATERAL (SELECT x.id, x.sensor_id FROM readings x WHERE x.sensor_id = s.id
  ORDER BY x.taken DESC, x.id LIMIT 1) r_2 ON r_2.sensor_id = s.id;

-- name: fewer than two ahead
SELECT r.id FROM readings r WHERE (SELECT count(*) FROM readings x WHERE x.sensor_id = r.sensor_id AND x.taken > r.taken) <= 1;
-- becomes: first-rows-self-join, unused-columns
SELECT r_2.id FROM (SELECT x.id, pg_catalog.rank() OVER (PARTITION BY x.sensor_id ORDER BY x.taken DESC)
  FROM readings x) r_2 WHERE r_2.rank <= 2;

-- name: at least as new as all
SELECT r.id FROM readings r WHERE r.taken >= ALL (SELECT x.taken FROM readings x WHERE x.sensor_id = r.sensor_id);
-- becomes: first-rows-self-join, unused-columns
SELECT r_2.id FROM (SELECT x.id, pg_catalog.rank() OVER (PARTITION BY x.sensor_id ORDER BY x.taken DESC)
  FROM readings x) r_2 WHERE r_2.rank <= 1;

-- name: the max of another group
-- declines: the columns that are compared are no key of the table
SELECT id FROM readings WHERE taken IN (SELECT min(taken) FROM readings GROUP BY zone);

-- name: a row that is left out ties
-- declines: a row that the subquery leaves out may tie with the first
SELECT r.id FROM readings r WHERE r.taken = (SELECT max(x.taken) FROM readings x WHERE x.sensor_id = r.sensor_id AND x.valid);

-- name: a join repeats a rival
-- declines: a join in the subquery may repeat a row
SELECT r.id FROM readings r WHERE r.id IN (SELECT x.id FROM readings x JOIN alarms a ON a.reading_id = x.id WHERE x.sensor_id = r.sensor_id ORDER BY x.id DESC LIMIT 2);

-- name: an outer join hangs on the max
-- declines: another join hangs on the subquery
SELECT r.id, a.note FROM (SELECT sensor_id, max(id) AS id FROM readings GROUP BY sensor_id) m LEFT JOIN alarms a ON a.reading_id = m.id JOIN readings r ON r.id = m.id;
-- becomes: unused-columns
SELECT r.id, a.note FROM (SELECT max(readings.id) AS id FROM readings GROUP BY readings.sensor_id) m
  LEFT JOIN alarms a ON a.reading_id = m.id JOIN readings r ON r.id = m.id;

-- name: a count is read too
-- declines: an output of the subquery is read that the first row cannot supply
SELECT r.id, m.n FROM readings r JOIN (SELECT max(id) AS id, count(*) AS n FROM readings GROUP BY sensor_id) m ON r.id = m.id;

-- name: ties that differ from their max
-- declines: an output of the subquery is read that the first row cannot supply
SELECT r.id, m.cost FROM readings r JOIN (SELECT sensor_id, max(cost) AS cost FROM readings GROUP BY sensor_id) m ON r.sensor_id = m.sensor_id AND r.cost = m.cost;
-- becomes: aggregate-per-parent
SELECT r.id, m.cost FROM readings r JOIN LATERAL (SELECT readings.sensor_id, max(readings.cost) AS cost FROM readings
  WHERE readings.sensor_id = r.sensor_id GROUP BY readings.sensor_id) m ON r.sensor_id = m.sensor_id AND r.cost = m.cost;

-- name: a NULL breaks no tie
-- declines: a column that breaks ties may be NULL
SELECT r.id FROM readings r WHERE NOT EXISTS (SELECT 1 FROM readings x WHERE x.valid = r.valid AND (x.taken, x.level) > (r.taken, r.level))
  AND NOT EXISTS (SELECT 1 FROM readings x WHERE x.sensor_id = r.sensor_id AND (x.sensor_id, x.level) > (r.sensor_id, r.level));

-- name: the row is no rival
-- declines: the row need not meet the conditions on its rivals
SELECT r.id FROM readings r WHERE NOT EXISTS (SELECT 1 FROM readings x WHERE x.sensor_id = r.sensor_id AND x.serial > r.serial AND x.valid);

-- name: the outer join leaves out the first
-- declines: the outer join may find rows of which none is the first
SELECT s.id, r.id FROM sensors s LEFT JOIN readings r ON r.sensor_id = s.id AND r.valid
  LEFT JOIN readings x ON x.sensor_id = r.sensor_id AND x.serial > r.serial WHERE x.id IS NULL;
-- becomes: anti-join-column
SELECT s.id, r.id FROM sensors s LEFT JOIN readings r ON r.sensor_id = s.id AND r.valid
  LEFT JOIN readings x ON x.sensor_id = r.sensor_id AND x.serial > r.serial WHERE x.sensor_id IS NULL;

-- name: a whole row
-- declines: a row is read as a whole
SELECT to_json(r) FROM readings r WHERE r.id IN (SELECT max(id) FROM readings GROUP BY sensor_id);

-- name: GROUP BY leans on the key
-- declines: GROUP BY leans on a primary key, which a subquery would hide
SELECT r.raw, count(*) FROM readings r JOIN alarms a ON a.reading_id = r.id WHERE r.id IN (SELECT max(id) FROM readings GROUP BY sensor_id) GROUP BY r.id;

-- name: a volatile view
-- declines: a view or CTE would be read more often
SELECT r.id FROM readings r WHERE r.id = (SELECT max(x.id) FROM readings x JOIN fading f ON f.author_id = x.sensor_id WHERE x.sensor_id = r.sensor_id);

-- name: one row
-- stays:
SELECT r.id FROM readings r WHERE r.id = 7 AND r.serial = (SELECT max(x.serial) FROM readings x WHERE x.sensor_id = r.sensor_id);

-- name: a newer or equal row
-- stays:
SELECT r.id FROM readings r WHERE NOT EXISTS (SELECT 1 FROM readings x WHERE x.sensor_id = r.sensor_id AND x.taken >= r.taken AND x.id <> r.id);

-- name: among the ids that DISTINCT ON picks
SELECT r.id FROM readings r WHERE r.valid AND r.id IN (SELECT DISTINCT ON (zone) id FROM readings ORDER BY zone, taken DESC, id);
-- becomes: first-rows-self-join, first-per-group, unused-columns
SELECT r_2.id FROM (SELECT DISTINCT ON (readings.zone) readings.id, readings.valid FROM readings
  ORDER BY readings.zone, readings.taken DESC, readings.id) r_2 WHERE r_2.valid;

-- name: joined to the first of its own group
SELECT r.id, t.id FROM readings r JOIN LATERAL (SELECT x.id FROM readings x WHERE x.zone = r.zone ORDER BY x.serial DESC LIMIT 1) t ON t.id = r.id;
-- becomes: first-rows-self-join, unused-columns, first-per-group, melt-layer
SELECT DISTINCT ON (x.zone) x.id, x.id FROM readings x WHERE x.zone IS NOT NULL ORDER BY x.zone, x.serial DESC;

-- name: a value among the first two
-- declines: the columns that are compared are no key of the table
SELECT r.id FROM readings r WHERE r.valid IN (SELECT x.valid FROM readings x WHERE x.sensor_id = r.sensor_id ORDER BY x.valid DESC LIMIT 2);

-- name: a value of the newest row
-- declines: the columns that are compared are no key of the table
SELECT r.id FROM readings r WHERE r.level = (SELECT x.level FROM readings x WHERE x.sensor_id = r.sensor_id ORDER BY x.serial DESC LIMIT 1);

-- name: a join repeats the rows that tie
-- declines: a row that the subquery leaves out may tie with the first
SELECT r.id FROM readings r WHERE r.taken = (SELECT max(x.taken) FROM readings x JOIN alarms a ON a.id > x.sensor_id WHERE x.sensor_id = r.sensor_id);

-- name: the column that an anti-join tests may be NULL
-- stays:
SELECT r.id FROM readings r LEFT JOIN readings x ON x.sensor_id = r.sensor_id AND x.serial > r.serial WHERE x.zone IS NULL;

-- name: the other extreme is read too
-- declines: an output of the subquery is read that the first row cannot supply
SELECT r.id, m.first FROM readings r
JOIN (SELECT sensor_id, min(taken) AS first, max(taken) AS last FROM readings GROUP BY sensor_id) m ON m.sensor_id = r.sensor_id AND m.last = r.taken;
-- becomes: aggregate-per-parent
SELECT r.id, m.first FROM readings r JOIN LATERAL
  (SELECT readings.sensor_id, min(readings.taken) AS first, max(readings.taken) AS last FROM readings
  WHERE readings.sensor_id = r.sensor_id GROUP BY readings.sensor_id) m ON m.sensor_id = r.sensor_id AND m.last = r.taken;
