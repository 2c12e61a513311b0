-- Held-out slow queries from public reports, each with the report's fix, on setup.sql.
-- They are model-written restatements: only the idea is the report's.
-- They were chosen without reading or running the rewriter.

-- From django-wiki, https://github.com/django-wiki/django-wiki/pull/714
-- name: distinct-over-wide-rows
SELECT DISTINCT c.id, c.filed_at, c.subject, c.story
FROM claims c JOIN claim_readers r ON r.claim_id = c.id
WHERE r.team < 20 ORDER BY c.filed_at DESC, c.id LIMIT 30;
-- reference:
SELECT c.id, c.filed_at, c.subject, c.story
FROM claims c JOIN claim_readers r ON r.claim_id = c.id
WHERE r.team < 20 GROUP BY c.id ORDER BY c.filed_at DESC, c.id LIMIT 30;

-- From Heath Henley's blog, https://heathhenley.dev/tags/postgres
-- name: cursor-spelled-with-or
-- args: ["2024-11-10 08:00:00", 135792]
SELECT id, barcode, booked_at FROM parcels
WHERE booked_at > $1 OR (booked_at = $1 AND id > $2) ORDER BY booked_at, id LIMIT 50;
-- reference:
SELECT id, barcode, booked_at FROM parcels
WHERE (booked_at, id) > ($1, $2) ORDER BY booked_at, id LIMIT 50;

-- From the PostgresAI blog, https://postgres.ai/blog/tags/postgres-insights
-- name: exists-on-the-common-side-of-a-flag
SELECT c.tariff, sum(c.cents) AS cents FROM charges c
WHERE c.tariff IN (3, 11, 26, 31) AND EXISTS (SELECT 1 FROM parcels p WHERE p.id = c.parcel_id AND NOT p.lost)
GROUP BY c.tariff ORDER BY c.tariff;
-- reference:
SELECT c.tariff, sum(c.cents) AS cents FROM charges c
WHERE c.tariff IN (3, 11, 26, 31) AND NOT EXISTS (SELECT 1 FROM parcels p WHERE p.id = c.parcel_id AND p.lost)
GROUP BY c.tariff ORDER BY c.tariff;

-- From OpenMetadata, https://github.com/open-metadata/OpenMetadata/issues/31332
-- name: history-ranked-for-its-newest-rows
-- args: [2]
SELECT van_id, heard_at, fuel
FROM (SELECT van_id, heard_at, fuel, row_number() OVER (PARTITION BY van_id ORDER BY heard_at DESC, id DESC) AS place
      FROM pings WHERE van_id IN (SELECT v.id FROM vans v JOIN depots d ON d.id = v.depot_id WHERE d.region = $1)) ranked
WHERE place <= 3 ORDER BY van_id, heard_at, fuel;
-- reference:
SELECT n.van_id, n.heard_at, n.fuel
FROM vans v JOIN depots d ON d.id = v.depot_id
CROSS JOIN LATERAL (SELECT van_id, heard_at, fuel FROM pings WHERE van_id = v.id ORDER BY heard_at DESC, id DESC LIMIT 3) n
WHERE d.region = $1 ORDER BY n.van_id, n.heard_at, n.fuel;

-- From Artemis, https://github.com/ls1intum/Artemis/pull/13526
-- name: newest-as-none-newer
-- args: [4]
SELECT d.town, q.id, q.cents FROM depots d JOIN quotes q ON q.depot_id = d.id
WHERE d.region < $1 AND NOT EXISTS (SELECT 1 FROM quotes later WHERE later.depot_id = d.id AND later.id > q.id)
ORDER BY q.id;
-- reference:
SELECT d.town, q.id, q.cents FROM depots d JOIN quotes q ON q.depot_id = d.id
WHERE d.region < $1 AND q.id = (SELECT max(later.id) FROM quotes later WHERE later.depot_id = d.id)
ORDER BY q.id;

-- From Codigo Fonte, https://codigofonte.org/?p=16870
-- name: integer-key-against-a-decimal
SELECT id, van_id, fuel FROM pings WHERE id = 81234.0;
-- reference:
SELECT id, van_id, fuel FROM pings WHERE id = 81234;

-- From Marble, https://github.com/checkmarble/marble-backend/pull/1321
-- name: count-of-distinct-values
-- args: [10]
SELECT count(DISTINCT design_code) AS designs FROM printouts WHERE id > $1;
-- reference:
SELECT count(*) AS designs FROM (SELECT DISTINCT design_code FROM printouts WHERE id > $1) d;

-- From playbook-dispatcher, https://github.com/RedHatInsights/playbook-dispatcher/pull/345
-- name: json-field-beside-a-gin-index
SELECT id, barcode, booked_at FROM parcels WHERE extras ->> 'batch' = 'B417' ORDER BY booked_at DESC, id LIMIT 50;
-- reference:
SELECT id, barcode, booked_at FROM parcels WHERE extras @> '{"batch": "B417"}' ORDER BY booked_at DESC, id LIMIT 50;

-- From Coder, https://github.com/coder/coder/pull/29109
-- name: interval-added-to-the-column
-- args: ["2024-06-03 00:00:00", "2024-06-03 06:00:00"]
SELECT count(*) AS pings, min(fuel) AS least_fuel FROM pings
WHERE heard_at >= $1 AND heard_at + interval '5 minutes' <= $2;
-- reference:
SELECT count(*) AS pings, min(fuel) AS least_fuel FROM pings
WHERE heard_at >= $1 AND heard_at <= $2::timestamp - interval '5 minutes';

-- From PostgREST, https://github.com/PostgREST/postgrest/pull/2859
-- name: jsonb-converted-to-jsonb
-- args: ["L88"]
SELECT id, receipt FROM handovers WHERE to_jsonb(receipt) ->> 'locker' = $1 ORDER BY id;
-- reference:
SELECT id, receipt FROM handovers WHERE receipt ->> 'locker' = $1 ORDER BY id;

-- From Rails Pulse, https://github.com/railspulse-org/rails_pulse/issues/253
-- name: not-in-a-list-too-big-to-hash
SELECT d.code FROM label_designs d WHERE d.retired AND d.code NOT IN (SELECT design_code FROM printouts) ORDER BY d.code;
-- reference:
SELECT d.code FROM label_designs d
WHERE d.retired AND NOT EXISTS (SELECT 1 FROM printouts p WHERE p.design_code = d.code) ORDER BY d.code;

-- From OpenProject, https://github.com/opf/openproject/pull/25207
-- name: snapshot-read-twice-for-a-few-rows
-- args: ["2024-04-01 00:00:00"]
WITH known AS (SELECT p.id, p.grams, p.lost, d.town FROM parcels p JOIN depots d ON d.id = p.depot_id WHERE p.booked_at <= $1)
SELECT k.id, k.grams, k.town FROM known k
WHERE k.id IN (12, 499, 5120, 37001, 89000) AND k.id IN (SELECT id FROM known WHERE NOT lost) ORDER BY k.id;
-- reference:
WITH known AS NOT MATERIALIZED (SELECT p.id, p.grams, p.lost, d.town FROM parcels p JOIN depots d ON d.id = p.depot_id WHERE p.booked_at <= $1)
SELECT k.id, k.grams, k.town FROM known k
WHERE k.id IN (12, 499, 5120, 37001, 89000) AND k.id IN (SELECT id FROM known WHERE NOT lost) ORDER BY k.id;
