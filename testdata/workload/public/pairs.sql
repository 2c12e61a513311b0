-- Slow queries from public reports, each with the report's fix, on setup.sql.
-- They are model-written restatements: only the idea is the report's.

-- From https://junkangworld.com/blog/my-42000x-slower-postgres-a-devs-2025-jobless-secret
-- name: counts-for-all-before-a-page
-- args: [7]
SELECT r.id, r.title, r.posted_at, count(s.id) AS stars
FROM recipes r LEFT JOIN stars s ON s.recipe_id = r.id
WHERE r.member_id = $1 GROUP BY r.id, r.title, r.posted_at ORDER BY r.posted_at DESC LIMIT 20;
-- reference:
SELECT r.id, r.title, r.posted_at, (SELECT count(*) FROM stars s WHERE s.recipe_id = r.id) AS stars
FROM recipes r WHERE r.member_id = $1 ORDER BY r.posted_at DESC LIMIT 20;

-- From Ligase, https://github.com/finogeeks/Ligase/pull/40
-- name: sorted-by-coalesce
-- args: [1]
SELECT coalesce(id, -1) AS oldest FROM feed_entries WHERE member_id = $1 ORDER BY oldest LIMIT 1;
-- reference:
SELECT coalesce(id, -1) AS oldest FROM feed_entries WHERE member_id = $1 ORDER BY id LIMIT 1;

-- From Perma, https://github.com/harvard-lil/perma/issues/3276
-- name: not-exists-of-a-childless-self
SELECT count(*) FROM (
  SELECT DISTINCT members.id, members.surname FROM members
  WHERE NOT EXISTS (SELECT 1 AS a FROM members u0 LEFT JOIN grants u1 ON u0.id = u1.member_id
                    WHERE u1.funder_id IS NULL AND u0.id = members.id LIMIT 1)
    AND members.active
  ORDER BY members.surname) subquery;
-- reference:
SELECT count(*) FROM members WHERE active AND EXISTS (SELECT 1 FROM grants g WHERE g.member_id = members.id);

-- From django-reversion, https://github.com/etianen/django-reversion/pull/774
-- name: cast-key-not-in-a-large-set
-- args: ["grant"]
SELECT g.id FROM grants g WHERE g.id::text NOT IN (SELECT v.object_key FROM snapshots v WHERE v.model = $1);
-- reference:
SELECT g.id FROM grants g WHERE NOT EXISTS (SELECT 1 FROM snapshots v WHERE v.model = $1 AND v.object_key = g.id::text);

-- From OpenProject, https://github.com/opf/openproject/pull/11520
-- name: visible-ids-made-distinct
-- args: [500]
SELECT s.id, s.recipe_id FROM stars s
WHERE s.id < $1 AND s.recipe_id IN (SELECT DISTINCT r.id FROM recipes r JOIN members m ON m.id = r.member_id WHERE m.active);
-- reference:
SELECT s.id, s.recipe_id FROM stars s
WHERE s.id < $1 AND EXISTS (SELECT 1 FROM recipes r JOIN members m ON m.id = r.member_id WHERE m.active AND r.id = s.recipe_id);

-- From Prisma, https://github.com/prisma/orm/issues/23139
-- name: lateral-json-for-every-parent
-- args: [1, 1]
SELECT l.id, links.data FROM ledgers l
LEFT JOIN LATERAL (SELECT coalesce(jsonb_agg(item ORDER BY child_id), '[]') AS data
                   FROM (SELECT jsonb_build_object('child', k.child_id) AS item, k.child_id
                         FROM (SELECT * FROM ledger_links k WHERE k.firm_id = $1 AND l.id = k.parent_id) k) k) links ON true
WHERE l.firm_id = $2;
-- reference:
SELECT l.id, coalesce(jsonb_agg(jsonb_build_object('child', k.child_id) ORDER BY k.child_id) FILTER (WHERE k.child_id IS NOT NULL), '[]') AS data
FROM ledgers l LEFT JOIN ledger_links k ON k.firm_id = $1 AND l.id = k.parent_id WHERE l.firm_id = $2 GROUP BY l.id;

-- From Npgsql, https://github.com/npgsql/efcore.pg/issues/3546
-- name: array-contains-a-wrapped-column
SELECT m.id, (SELECT count(*)::int FROM recipes r WHERE m.cuisines @> ARRAY[r.cuisine]::text[]) FROM menus m;
-- reference:
SELECT m.id, (SELECT count(*)::int FROM recipes r WHERE r.cuisine = ANY (m.cuisines)) FROM menus m;

-- From Npgsql, https://github.com/npgsql/npgsql/issues/5684
-- name: substring-by-position
-- args: ["c4ca42"]
SELECT r.id, r.title FROM recipes r WHERE strpos(r.title, $1) > 0;
-- reference:
SELECT r.id, r.title FROM recipes r WHERE r.title LIKE '%' || $1 || '%';

-- From Npgsql, https://github.com/npgsql/efcore.pg/issues/1200
-- name: condition-inside-coalesce
-- args: ["{11,220,3300,44000}"]
SELECT s.id, s.recipe_id FROM stars s WHERE coalesce(s.id = ANY ($1::int[]), false);
-- reference:
SELECT s.id, s.recipe_id FROM stars s WHERE s.id = ANY ($1::int[]);

-- From Npgsql, https://github.com/npgsql/efcore.pg/issues/3862
-- name: value-in-an-indexed-array
-- args: ["l950"]
SELECT r.id, r.title FROM recipes r WHERE $1 = ANY (r.labels);
-- reference:
SELECT r.id, r.title FROM recipes r WHERE r.labels @> ARRAY[$1::text];

-- From Synapse, https://github.com/matrix-org/synapse/pull/7567
-- name: distinct-last-value-of-each-group
-- args: [100]
SELECT DISTINCT digest, last_value(record_id) OVER (PARTITION BY digest ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) AS record_id
FROM tokens WHERE digest < $1;
-- reference:
SELECT DISTINCT ON (digest) digest, record_id FROM tokens WHERE digest < $1 ORDER BY digest, id DESC;

-- From PostgREST, https://github.com/PostgREST/postgrest/issues/414
-- name: one-cte-for-total-and-page
WITH source AS (SELECT recipes.* FROM recipes ORDER BY id)
SELECT (SELECT count(1) FROM (SELECT * FROM source) everything) AS total, count(page) AS shown, array_to_json(array_agg(row_to_json(page)))::varchar AS body
FROM (SELECT * FROM source LIMIT 5 OFFSET 0) page;
-- reference:
SELECT (SELECT count(1) FROM recipes) AS total, count(page) AS shown, array_to_json(array_agg(row_to_json(page)))::varchar AS body
FROM (SELECT recipes.* FROM recipes ORDER BY id LIMIT 5 OFFSET 0) page;
