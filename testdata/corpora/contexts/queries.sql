-- name: exists-merge-order
-- ordered:
SELECT t.id FROM (SELECT id FROM o ORDER BY total DESC, id LIMIT 10) t WHERE EXISTS (SELECT FROM (SELECT * FROM p WHERE p.id = t.id) z);
-- name: exists-merge-json-order
SELECT json_agg(t.id) FROM (SELECT id FROM o ORDER BY total DESC, id LIMIT 10) t WHERE EXISTS (SELECT FROM (SELECT * FROM p WHERE p.id = t.id) z);
-- name: exists-fk-order
-- ordered:
SELECT t.id FROM (SELECT id FROM o ORDER BY total DESC, id LIMIT 10) t WHERE EXISTS (SELECT FROM p JOIN c ON c.id = p.cid AND p.id = t.id);
-- name: in-decorrelated-order
-- ordered:
SELECT t.id FROM (SELECT id FROM o ORDER BY total DESC, id LIMIT 10) t WHERE t.id IN (SELECT p.id FROM p LEFT JOIN c ON c.id = t.id);
-- name: view-exists-order
-- ordered:
SELECT id FROM vo WHERE EXISTS (SELECT FROM (SELECT * FROM p WHERE p.id = vo.id) z);
-- name: rn-sibling
SELECT rn FROM (SELECT row_number() OVER (ORDER BY count(DISTINCT o.id) DESC) rn, count(DISTINCT p.id) n FROM c LEFT JOIN o ON o.cid = c.id LEFT JOIN p ON p.cid = c.id GROUP BY c.id) t WHERE rn BETWEEN 2 AND 4 AND n >= 0;
-- name: rn-two-sorts
SELECT rn FROM (SELECT row_number() OVER (ORDER BY s.k) rn FROM (SELECT (SELECT count(*) FROM o i WHERE i.status = o.status AND i.id < 4) k FROM o) s) t WHERE rn BETWEEN 4 AND 6;
-- name: volatile-work
WITH w AS (SELECT work(id) FROM generate_series(1, 5) id) SELECT t.any FROM (SELECT (SELECT count(*) FROM w) > 0 AS any) t;
-- name: volatile-work-check
SELECT count(*) FROM jobs WHERE done;
-- name: volatile-cte-count
WITH w AS (SELECT nextval('seq') FROM o), s AS (SELECT setval('seq', 1)) SELECT (SELECT * FROM s), (SELECT (SELECT count(*) FROM w) > 0), currval('seq');
-- name: volatile-cte-implied
WITH w AS (SELECT nextval('seq') n FROM o), s AS (SELECT setval('seq', 1)) SELECT (SELECT * FROM s), (SELECT count(*) FROM (SELECT FROM w ORDER BY n LIMIT 1) z), currval('seq');
-- name: volatile-sort-cte
SELECT bool_and(ok) FROM (SELECT r >= lag(r) OVER () ok FROM (SELECT (WITH x AS (SELECT random() + c.id * 0 AS v) SELECT v FROM x) AS r FROM (SELECT * FROM (SELECT * FROM c) y) c ORDER BY r) z) w;
-- name: volatile-view-sort
SELECT bool_and(ok) FROM (SELECT r <= lag(r) OVER () ok FROM (SELECT r FROM (SELECT (SELECT n FROM rnd WHERE n < c.id + 1) r FROM c) t ORDER BY -r) z) w;
-- name: array-cast
SELECT t.a::text[] FROM (SELECT ARRAY[d, ts] AS a FROM c WHERE id = 1) t;
-- name: array-cast-round
SELECT t.a::int[] FROM (SELECT ARRAY[2.5, f] AS a FROM c WHERE id = 1) t;
-- name: into-group-array
SELECT y, (SELECT ARRAY[min(i.d), min(i.ts)] FROM c i WHERE i.y = c.y)::text[] FROM c GROUP BY y;
-- name: into-group-row2
SELECT cid, (SELECT ROW(min(i.total), max(i.note)) FROM o i WHERE i.cid = o.cid) = ROW(min(total), max(note)) FROM o GROUP BY cid;
-- name: row-cast-in-list
SELECT t.id FROM (SELECT id, ROW(id, x)::pair AS r FROM c) t WHERE t.r IN (ROW(4, NULL)::pair);
-- name: sibling-collate
SELECT c.id, max(o.status COLLATE "C") < c.pn FROM c LEFT JOIN o ON o.cid = c.id GROUP BY c.id ORDER BY c.id LIMIT 3;
-- name: array-cast-group
SELECT t.a::text[], count(*) FROM (SELECT ARRAY[x, y] AS a FROM c) t GROUP BY t.a;
-- name: row-cast-in-sub
SELECT t.id FROM (SELECT id, ROW(id, x)::pair AS r FROM c) t WHERE t.r IN (SELECT p FROM c);
-- name: row-eq-scalar
SELECT t.id FROM (SELECT id, cid, (SELECT p FROM c WHERE c.y = o.id LIMIT 1) AS r FROM o) t WHERE ROW(t.id, t.id) = t.r;
-- name: row1-singleton
SELECT id FROM o WHERE ROW(id) = (SELECT y FROM c WHERE c.id = o.cid);
-- name: row-to-scalar-row
SELECT o.id FROM o, c WHERE c.id = 3 AND ROW(o.id, o.cid) < c.p;
-- name: into-group-collate
SELECT y, (SELECT max(i.name COLLATE "C") FROM c i WHERE i.y = c.y AND i.y IS NOT NULL) < 'x' COLLATE "POSIX" FROM c GROUP BY y;
-- name: self-in-collate
SELECT id FROM c WHERE (id, name COLLATE "C") IN (SELECT id, name COLLATE "POSIX" FROM c);
-- name: self-in-rowcast
SELECT id FROM c WHERE (id, ROW(id, x)) IN (SELECT id, (SELECT p FROM c k WHERE k.id = 4) FROM c);
-- name: explode-sort-key
SELECT (SELECT (SELECT (SELECT (SELECT (SELECT (SELECT (SELECT (SELECT (SELECT (SELECT z.id FROM (SELECT c.id FROM c) z LIMIT 1) AS x FROM c ORDER BY 1 LIMIT 1) AS x FROM c ORDER BY 1 LIMIT 1) AS x FROM c ORDER BY 1 LIMIT 1) AS x FROM c ORDER BY 1 LIMIT 1) AS x FROM c ORDER BY 1 LIMIT 1) AS x FROM c ORDER BY 1 LIMIT 1) AS x FROM c ORDER BY 1 LIMIT 1) AS x FROM c ORDER BY 1 LIMIT 1) AS x FROM c ORDER BY 1 LIMIT 1) AS x FROM c ORDER BY 1 LIMIT 1;
-- name: neg-sort
-- ordered:
SELECT t.name FROM (SELECT -1 AS k, id, name FROM c) t ORDER BY -t.k, t.id;
-- name: neg-sort-gate
SELECT t.name FROM (SELECT 1 AS k, id, name FROM c) t ORDER BY -t.k, t.id;
-- name: neg-group
SELECT max(t.id) FROM (SELECT 1 AS k, id FROM c) t GROUP BY -t.k;
-- name: neg-template-2
SELECT -t.k FROM (SELECT 2147483648 AS k FROM c WHERE id = 1) t;
-- name: rollup-nested-lone-const
SELECT ARRAY(SELECT 1 FROM tx GROUP BY ROLLUP (t.a)) FROM (SELECT 1 AS a FROM c WHERE id = 1) t;
-- name: coalesce-drops-aggregate
SELECT coalesce((SELECT count(*) FROM o), count(*)) > 0 FROM c;
-- name: agg-level-count
SELECT (SELECT max(CASE WHEN coalesce((SELECT count(*) FROM tx), o.id) > 0 THEN c.id END) FROM o) FROM c;
-- name: into-group-order
SELECT s.status, count(DISTINCT s.id % 7), (SELECT array_agg(i.id) FROM (SELECT id, status FROM o ORDER BY total, id LIMIT 50) i WHERE i.status = s.status) FROM (SELECT id, status FROM o ORDER BY total, id LIMIT 50) s GROUP BY s.status ORDER BY 1;
-- name: first-per-group-order
SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY status ORDER BY status DESC) rn FROM (SELECT * FROM o ORDER BY status DESC, total DESC, id) s) t WHERE rn = 1 ORDER BY id;
-- name: self-in-null-guard
SELECT id FROM c WHERE (id IN (SELECT id FROM c WHERE x > 0) AND 100 / y > 1) OR id = 1;
-- name: in-equals-null-guard
SELECT id FROM c WHERE (id IN (SELECT id FROM o WHERE id = 999) AND 100 / y > 1) OR id = 1;
-- name: cte-where-fails
WITH w AS (SELECT id, y FROM c WHERE 100 / y > 0) SELECT o.id, CASE WHEN o.total < 0 THEN (SELECT y FROM w WHERE w.id = o.cid) END, CASE WHEN o.total < 0 THEN (SELECT count(*) FROM w) END FROM o;
-- name: sibling-on-fails
SELECT c.id FROM c JOIN p ON p.id = c.id AND p.cid IN (2,3) LEFT JOIN o ON o.cid = c.id AND o.total / c.y >= 0 GROUP BY c.id HAVING count(o.id) > 0;
-- name: inline-nested-constant
SELECT 100 / t.k FROM (WITH w AS (SELECT * FROM log) SELECT 0 AS k FROM w) t;
-- name: merge-with-constant
SELECT 100 / t.k FROM (WITH w AS (SELECT * FROM log) SELECT 0 AS k FROM w, w w2) t;
-- name: melt-coalesce-constant
-- args: [0]
SELECT 100 / t.k FROM (SELECT coalesce($1, n) AS k FROM log GROUP BY n) t;
-- name: negative-limit
SELECT o.id, CASE WHEN o.total > 10 THEN (SELECT c.name FROM c WHERE c.id = o.cid AND EXISTS (SELECT FROM tx OFFSET o.total - 10.0)) END FROM o;
-- name: dup-key
SELECT x.a, y.v FROM dup x LEFT JOIN dup y ON y.a = x.a AND y.v > 5;
-- name: nd-distinct-in
SELECT count(*) FROM ut WHERE s COLLATE "C" IN (SELECT DISTINCT s COLLATE nd FROM ut);
-- name: outer-grouping-plain
SELECT id, (SELECT grouping(c.id)) FROM c GROUP BY id;
-- name: outer-grouping-unused
SELECT c.id, count(DISTINCT o.id), (SELECT grouping(c.id)) FROM c LEFT JOIN o ON o.cid = c.id GROUP BY c.id LIMIT 30;
-- name: first-per-group-using
SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY status ORDER BY id, status USING ~<~) rn FROM o) t WHERE rn = 1;
-- name: null-window-insert
INSERT INTO log SELECT NULL, id FROM (SELECT id, row_number() OVER (ORDER BY NULL) rn FROM c) t WHERE rn <= 3;
-- name: citext-text-ops
SELECT count(*) FROM (SELECT DISTINCT e FROM ci) t;
-- name: citext-distinct-in
SELECT count(*) FROM tx WHERE t IN (SELECT DISTINCT t::citext FROM tx);
-- name: srf-group-count-distinct
SELECT unnest(tags) AS tag, count(DISTINCT id) FROM posts GROUP BY 1;
-- name: srf-group-json
SELECT jsonb_array_elements(doc->'items')->>'sku' AS sku, count(DISTINCT id) FROM posts GROUP BY sku;
-- name: distinct-on-set-counted
SELECT count(*) FROM (SELECT DISTINCT ON (id) id, unnest(tags) FROM posts ORDER BY id) t;
-- name: rollup-first-per-group
SELECT * FROM (SELECT shop, count(*) n, row_number() OVER (PARTITION BY shop ORDER BY count(*)) rn FROM sales WHERE shop = 2 GROUP BY ROLLUP (shop)) t WHERE rn = 1;
-- name: rollup-merged-order
-- ordered:
SELECT shop, count(*) FROM (SELECT DISTINCT id, shop FROM sales WHERE shop = 2) t GROUP BY ROLLUP (shop) ORDER BY shop NULLS FIRST;
-- name: cube-merged-order
-- ordered:
WITH t AS (SELECT shop, item FROM sales WHERE shop = 2 GROUP BY id) SELECT shop, item, count(*) FROM t GROUP BY CUBE (shop, item) ORDER BY 1, 2;
-- name: rollup-merged-distinct
SELECT DISTINCT shop FROM (SELECT id, shop FROM sales WHERE shop = 2 AND item = 'a' UNION SELECT id, shop FROM sales WHERE shop = 2 AND item = 'b') t GROUP BY ROLLUP (shop);
-- name: field-call-set
SELECT DISTINCT id, (tags).unnest FROM posts;
-- name: field-call-row-set
SELECT count(*) FROM (SELECT id, (p).tag_list FROM posts p) t;
-- name: field-call-aggregate
SELECT count(*) FROM (SELECT (id).max FROM posts) t;
-- name: sorted-prefix-singleton
-- ordered:
SELECT s.id, (SELECT bio FROM p WHERE p.id = s.id) FROM (SELECT * FROM o ORDER BY status, total DESC LIMIT 20) s ORDER BY s.status;
-- name: sorted-prefix-json
SELECT json_agg(z.id) FROM (SELECT s.id FROM (SELECT * FROM o ORDER BY status, total DESC LIMIT 20) s WHERE (SELECT count(*) FROM p WHERE p.id = s.id) > 0 ORDER BY s.status) z;
-- name: into-group-outer-column-in-on
SELECT o.status, (SELECT count(*) FROM c c2 LEFT JOIN o i ON i.cid = c2.id AND o.status = 'new' WHERE i.status IS NOT DISTINCT FROM o.status) FROM c LEFT JOIN o ON o.cid = c.id AND o.status = 'new' GROUP BY o.status;
-- name: within-group-collate-error
SELECT c.id, mode() WITHIN GROUP (ORDER BY o.t COLLATE "C") < c.t FROM shelves c LEFT JOIN boxes o ON o.shelf_id = c.id GROUP BY c.id ORDER BY c.id LIMIT 2;
-- name: same-ignores-array-seal
SELECT b, d FROM (SELECT ARRAY[f4, 0.1::float8]::text[] b, a::text[] d FROM (SELECT f4, ARRAY[f4, 0.1::float8] a FROM shelves) t ORDER BY f4 LIMIT 1) z WHERE b IS NOT NULL;
-- name: count-in-list
SELECT c.id, c.f4 IN (count(*), 0.1) FROM shelves c LEFT JOIN boxes o ON o.shelf_id = c.id GROUP BY c.id ORDER BY c.id LIMIT 1;
