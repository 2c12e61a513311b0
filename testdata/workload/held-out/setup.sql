-- Tables for pairs.sql: a parcel carrier, with deterministic data.
-- They are model-written restatements: only the idea is the report's.

CREATE TABLE depots (id int PRIMARY KEY, town text NOT NULL, region int NOT NULL);
INSERT INTO depots SELECT g, 'Town ' || g, g % 8 FROM generate_series(1, 200) g;

CREATE TABLE vans (id int PRIMARY KEY, depot_id int NOT NULL REFERENCES depots, plate text NOT NULL UNIQUE);
INSERT INTO vans SELECT g, 1 + g % 200, 'V-' || (1000 + g) FROM generate_series(1, 400) g;

CREATE TABLE parcels (
  id int PRIMARY KEY,
  depot_id int NOT NULL,
  barcode text NOT NULL,
  grams int NOT NULL,
  lost boolean NOT NULL,
  booked_at timestamp NOT NULL,
  extras jsonb NOT NULL
);
INSERT INTO parcels
SELECT g, 1 + g * 37 % 200, md5('parcel' || g), 50 + g * 131 % 20000, g % 499 = 0,
       timestamp '2024-01-01' + g / 3 * interval '10 minutes',
       jsonb_build_object('batch', 'B' || g % 5003, 'service', (ARRAY['economy', 'express', 'night'])[1 + g % 3])
FROM generate_series(1, 140000) g;
ALTER TABLE parcels ADD FOREIGN KEY (depot_id) REFERENCES depots;
CREATE INDEX ON parcels (booked_at, id);
CREATE INDEX ON parcels (id) WHERE lost;
CREATE INDEX ON parcels USING gin (extras jsonb_path_ops);

CREATE TABLE charges (id int PRIMARY KEY, parcel_id int NOT NULL, tariff int NOT NULL, cents int NOT NULL);
INSERT INTO charges SELECT g, 1 + g * 7919 % 140000, g % 40, 100 + g * 17 % 900 FROM generate_series(1, 50000) g;
ALTER TABLE charges ADD FOREIGN KEY (parcel_id) REFERENCES parcels;
CREATE INDEX ON charges (tariff);

CREATE TABLE pings (id int PRIMARY KEY, van_id int NOT NULL, heard_at timestamp NOT NULL, cell int NOT NULL, fuel int NOT NULL);
INSERT INTO pings
SELECT g, 1 + g % 400,
       timestamp '2024-06-01' + g * interval '20 seconds', g * 613 % 1499, g * 7 % 101
FROM generate_series(1, 260000) g;
ALTER TABLE pings ADD FOREIGN KEY (van_id) REFERENCES vans;
CREATE INDEX ON pings (van_id, heard_at);
CREATE INDEX ON pings (heard_at);

CREATE TABLE quotes (id int PRIMARY KEY, depot_id int NOT NULL, cents int NOT NULL);
INSERT INTO quotes SELECT g, 1 + g % 200, 300 + g * 41 % 5000 FROM generate_series(1, 60000) g;
ALTER TABLE quotes ADD FOREIGN KEY (depot_id) REFERENCES depots;
CREATE INDEX ON quotes (depot_id, id);

CREATE TABLE claims (id int PRIMARY KEY, filed_at timestamp NOT NULL, subject text NOT NULL, story text NOT NULL);
INSERT INTO claims
SELECT g, timestamp '2024-01-01' + g * 997 % 1511 * interval '1 hour', 'Claim ' || g, repeat(md5('claim' || g), 56)
FROM generate_series(1, 1500) g;

CREATE TABLE claim_readers (claim_id int NOT NULL REFERENCES claims, team int NOT NULL, PRIMARY KEY (claim_id, team));
INSERT INTO claim_readers SELECT c, (c + t) % 24 FROM generate_series(1, 1500) c, generate_series(1, 16) t;

CREATE TABLE label_designs (code text PRIMARY KEY, retired boolean NOT NULL);
INSERT INTO label_designs SELECT md5('design' || g), g % 10 = 0 FROM generate_series(1, 120) g;

CREATE TABLE printouts (id int PRIMARY KEY, design_code text NOT NULL);
INSERT INTO printouts SELECT g, md5('design' || (1 + g % 75)) FROM generate_series(1, 110000) g;
ALTER TABLE printouts ADD FOREIGN KEY (design_code) REFERENCES label_designs;
CREATE INDEX ON printouts (design_code);

CREATE TABLE handovers (id int PRIMARY KEY, receipt jsonb NOT NULL);
INSERT INTO handovers SELECT g, jsonb_build_object('locker', 'L' || g % 2003, 'signed', g % 4 > 0) FROM generate_series(1, 45000) g;
CREATE INDEX ON handovers ((receipt ->> 'locker'));

VACUUM ANALYZE;
