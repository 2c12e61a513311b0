-- Twelve more slow queries from public reports, each with the report's fix, on setup.sql.
-- They are model-written restatements: only the idea is the report's.

-- From Unleash, https://github.com/Unleash/unleash/pull/9369
-- name: count-distinct-of-few-names
SELECT count(DISTINCT agent) FROM visits;
-- reference:
SELECT count(*) FROM (SELECT agent FROM visits GROUP BY agent) agents;

-- From Npgsql, https://github.com/npgsql/efcore.pg/issues/28
-- name: key-not-distinct-from-a-value
-- args: [4711]
SELECT v.id, v.agent FROM visits v WHERE v.id IS NOT DISTINCT FROM $1;
-- reference:
SELECT v.id, v.agent FROM visits v WHERE v.id = $1;

-- From go-odata, https://github.com/NLstn/go-odata/pull/826
-- name: nulls-last-on-a-column-without-nulls
SELECT v.id, v.seen_at FROM visits v ORDER BY v.seen_at DESC NULLS LAST LIMIT 25;
-- reference:
SELECT v.id, v.seen_at FROM visits v ORDER BY v.seen_at DESC LIMIT 25;

-- From Postico, https://github.com/jakob/Postico/issues/184
-- name: uuid-compared-as-text
-- args: ["c4ca4238-a0b9-2382-0dcc-509a6f75849b"]
SELECT v.id, v.agent FROM visits v WHERE v.ticket::text = $1;
-- reference:
SELECT v.id, v.agent FROM visits v WHERE v.ticket = $1::text::uuid;

-- From Espresso, https://github.com/EspressoSystems/espresso-network/pull/4251
-- name: max-over-a-join
-- args: [90000]
SELECT max(v.id) FROM visits v JOIN tokens t ON t.id = v.token_id WHERE v.id < $1;
-- reference:
SELECT v.id AS max FROM visits v JOIN tokens t ON t.id = v.token_id WHERE v.id < $1 ORDER BY v.id DESC LIMIT 1;

-- From TimescaleDB, https://github.com/timescale/timescaledb/issues/2840
-- name: first-and-last-of-listed-keys
-- args: ["{3,4}"]
SELECT min(taken_at) AS first, max(taken_at) AS last FROM samples WHERE probe_id = ANY ($1::int[]);
-- reference:
SELECT min((SELECT min(taken_at) FROM samples WHERE probe_id = k)) AS first, max((SELECT max(taken_at) FROM samples WHERE probe_id = k)) AS last
FROM unnest($1::int[]) k;

-- From Rails, https://github.com/rails/rails/pull/40466
-- name: min-beside-an-unread-join
SELECT min(r.id) FROM recipes r LEFT OUTER JOIN stars s ON s.recipe_id = r.id;
-- reference:
SELECT min(r.id) FROM recipes r;

-- From Frappe, https://github.com/frappe/frappe/pull/38336
-- name: coalesced-column-in-a-list
SELECT v.id FROM visits v WHERE coalesce(v.referrer, '') IN ('', 'site 12');
-- reference:
SELECT v.id FROM visits v WHERE v.referrer IN ('', 'site 12') OR v.referrer IS NULL;

-- From Kinto, https://github.com/Kinto/kinto/pull/3646
-- name: json-field-equals-a-scalar
-- args: ["\"c77\""]
SELECT v.id FROM visits v WHERE v.details -> 'campaign' = $1::jsonb;
-- reference:
SELECT v.id FROM visits v WHERE v.details @> jsonb_build_object('campaign', $1::jsonb);

-- From Home Assistant, https://github.com/home-assistant/core/pull/133752
-- name: which-listed-keys-are-in-use
SELECT DISTINCT probe_id FROM samples WHERE probe_id IN (1, 2, 3, 5, 8, 13, 21, 34);
-- reference:
SELECT k AS probe_id FROM unnest(ARRAY[1, 2, 3, 5, 8, 13, 21, 34]) k
WHERE (SELECT s.taken_at FROM samples s WHERE s.probe_id = k ORDER BY s.taken_at LIMIT 1) IS NOT NULL;

-- From Guacamole, https://github.com/apache/guacamole-client/pull/711
-- name: last-activity-by-join-and-max
-- args: ["m3", "m5"]
SELECT m.id, m.handle, m.surname, max(s.taken_at) AS last_active
FROM members m LEFT JOIN samples s ON s.probe_id = m.id WHERE m.handle IN ($1, $2) GROUP BY m.id;
-- reference:
SELECT m.id, m.handle, m.surname, (SELECT s.taken_at FROM samples s WHERE s.probe_id = m.id ORDER BY s.taken_at DESC LIMIT 1) AS last_active
FROM members m WHERE m.handle IN ($1, $2);

-- From Gel, https://github.com/geldata/gel/pull/3327
-- name: join-to-a-table-with-an-overlay
-- args: [40]
SELECT r.id, links.member_id FROM recipes r
JOIN (SELECT s.recipe_id, s.member_id FROM stars s
      UNION ALL SELECT g.id, m.id FROM grants g JOIN members m ON m.id = g.member_id WHERE m.active) links ON links.recipe_id = r.id
WHERE r.member_id = $1;
-- reference:
SELECT r.id, links.member_id FROM recipes r
CROSS JOIN LATERAL (SELECT s.member_id FROM stars s WHERE s.recipe_id = r.id
                    UNION ALL SELECT m.id FROM grants g JOIN members m ON m.id = g.member_id WHERE m.active AND g.id = r.id) links
WHERE r.member_id = $1;
