-- Sensor 4 has no reading. Two of sensor 1 tie in their time, and one of sensor 2 has no level.
CREATE TABLE sensors (id int PRIMARY KEY, site text NOT NULL, spec json);
INSERT INTO sensors VALUES (2, 'roof', '{}'), (1, 'roof', NULL), (4, 'yard', '[]'), (3, 'yard', '{}');
CREATE TABLE readings (
    id int PRIMARY KEY, sensor_id int NOT NULL REFERENCES sensors, serial int NOT NULL, taken timestamp(0) NOT NULL,
    level int, zone varchar(8), valid bool NOT NULL, cost numeric NOT NULL, raw json, UNIQUE (sensor_id, serial)
);
CREATE INDEX ON readings (zone, taken, level, cost);
INSERT INTO readings VALUES
    (5, 1, 3, '2024-01-03', 7,    'b',  false, 2.0,  '{}'),
    (1, 1, 1, '2024-01-01', 9,    'a',  true,  1,    NULL),
    (8, 3, 1, '2024-01-02', NULL, NULL, false, 1,    '{}'),
    (3, 1, 2, '2024-01-03', 4,    'a',  true,  2.00, '[]'),
    (2, 2, 1, '2024-01-01', NULL, NULL, true,  3,    NULL),
    (7, 2, 3, '2024-01-05', 2,    'b',  true,  0,    '{}'),
    (4, 2, 2, '2024-01-04', 2,    NULL, false, 5,    '{}');
CREATE TABLE alarms (id int PRIMARY KEY, reading_id int NOT NULL REFERENCES readings, note text);
INSERT INTO alarms VALUES (1, 7, 'x'), (2, 7, 'y'), (3, 4, 'x'), (4, 1, NULL), (5, 2, 'z');
ANALYZE sensors, readings, alarms;

-- A char(n) ignores trailing spaces, unless it is compared as text.
CREATE TABLE bins (id int PRIMARY KEY, aisle char(3) NOT NULL, floor int NOT NULL, label varchar(3) UNIQUE, note text UNIQUE);
CREATE INDEX ON bins (aisle, id);
INSERT INTO bins VALUES (2, 'a', 1, 'a ', 'a '), (1, 'a', 2, 'a', 'a'), (4, 'b', 1, NULL, NULL), (3, 'b', 3, NULL, NULL);
ANALYZE bins;
