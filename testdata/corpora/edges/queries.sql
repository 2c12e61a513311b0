-- name: lateral-limit-keeps-order
-- ordered:
SELECT o.id, c.name FROM (SELECT * FROM orders ORDER BY total DESC, id LIMIT 5) o LEFT JOIN LATERAL (SELECT name FROM customers WHERE id = o.customer_id LIMIT 1) c ON true;
-- name: lateral-limit-keeps-json-order
SELECT json_agg(json_build_array(o.id, c.data)) FROM (SELECT * FROM orders ORDER BY total DESC, id LIMIT 5) o LEFT JOIN LATERAL (SELECT json_build_array(c.id, c.name) AS data FROM (SELECT * FROM customers c WHERE c.id = o.customer_id LIMIT 1) c) c ON true;
-- name: lateral-distinct-keeps-order
SELECT json_agg(json_build_array(o.id, c.name)) FROM (SELECT * FROM orders ORDER BY total DESC, id LIMIT 5) o LEFT JOIN LATERAL (SELECT DISTINCT id, name FROM customers WHERE id = o.customer_id) c ON true;
-- name: lateral-sort-keeps-order
SELECT json_agg(json_build_array(o.id, x.name)) FROM (SELECT * FROM orders ORDER BY total DESC, id LIMIT 5) o, LATERAL (SELECT name FROM customers c WHERE c.id = o.customer_id ORDER BY name) x;

-- name: repeated-join-bare-boolean
SELECT o.id FROM orders o JOIN customers a ON a.id = o.customer_id JOIN customers b ON b.id = o.customer_id AND b.active WHERE a.city = 'c1';

-- name: rollup-coalesce-not-in
SELECT id FROM customers WHERE name NOT IN (SELECT coalesce(city, 'none') FROM customers GROUP BY ROLLUP (coalesce(city, 'none')));
-- name: rollup-coalesce-count
SELECT count(DISTINCT city) FROM (SELECT coalesce(city, '-') AS city FROM customers GROUP BY ROLLUP (1) UNION SELECT 'x') r;

-- name: lift-order-over-set
-- ordered:
SELECT * FROM (SELECT name, unnest(tags) AS tag FROM customers ORDER BY name) s;

-- name: scalar-star-name-in-json
SELECT row_to_json(t) FROM (SELECT (SELECT * FROM settings) AS settings, c.id FROM (SELECT * FROM customers) c) t;
-- name: scalar-star-name
WITH total AS (SELECT count(*) FROM orders) SELECT c.id, (SELECT * FROM total) AS total FROM (SELECT * FROM customers) c WHERE c.id < (SELECT * FROM total);

-- name: distinct-on-untyped-insert
INSERT INTO log (customer_id, day) SELECT DISTINCT ON (customer_id) customer_id, '2024-01-01' FROM (SELECT * FROM orders WHERE total > 5) o;
-- name: distinct-on-untyped-union
SELECT DISTINCT ON (customer_id) customer_id, NULL AS n FROM (SELECT * FROM orders) o UNION ALL SELECT 1, 2;

-- name: aggregate-into-group-outer-filter
SELECT (SELECT (SELECT count(*) FROM orders i WHERE i.status = o.status AND c.active) FROM orders o GROUP BY o.status ORDER BY o.status LIMIT 1) FROM customers c;

-- name: aggregate-into-group-grouped-reader
SELECT t.customer_id, count(*), (SELECT sum(i.total) FROM orders i WHERE i.customer_id = t.customer_id) FROM (SELECT customer_id FROM orders GROUP BY customer_id) t JOIN customers c ON c.id >= t.customer_id GROUP BY t.customer_id;

-- name: inline-cte-volatile-view
WITH t AS (SELECT n FROM ticket) SELECT count(DISTINCT (SELECT t.n + c.id * 0 FROM t)) FROM customers c;

-- name: volatile-loses-correlation
SELECT count(DISTINCT x.n) FROM customers c, LATERAL (SELECT gen_random_uuid() AS n FROM (SELECT c.id) y) x;

-- name: values-first-branch-sort
SELECT * FROM (VALUES (0) UNION ALL SELECT id FROM customers ORDER BY 1 DESC LIMIT 2) s;

-- name: having-true
SELECT s.x FROM (SELECT 2 AS x, count(*) FROM orders HAVING true) s;

-- name: distinct-aggregate-sorted-by-subquery
SELECT string_agg(DISTINCT (SELECT max(name) FROM customers c WHERE c.id = o.customer_id), ',' ORDER BY (SELECT max(name) FROM customers c WHERE c.id = o.customer_id)) FROM (SELECT * FROM orders) o;

-- name: count-folds-to-error
SELECT id, 100 / (count(*) - 1) FROM customers WHERE id < 0 GROUP BY id;

-- name: composite-key-from-two-cte-reads
WITH n AS (SELECT * FROM notes) SELECT x.order_id, x.line FROM (SELECT DISTINCT a.order_id, b.line FROM n a, n b) x JOIN items i ON i.order_id = x.order_id AND i.line = x.line;

-- name: or-to-union-inherited-key
SELECT a.id, count(*), length(a.name) FROM animals a JOIN orders o ON o.customer_id = a.owner WHERE a.id = 1 OR o.total = 13 GROUP BY a.id;

-- name: or-to-union-distinct-on
SELECT DISTINCT ON (c.name) c.id FROM customers c JOIN orders o ON o.customer_id = c.id WHERE c.city = 'c1' OR o.total = 13 GROUP BY c.id HAVING count(*) > 0;

-- name: distinct-on-holds-the-aggregate
SELECT DISTINCT ON (max(id)) 1 FROM orders;

-- name: unpopulated-view
SELECT DISTINCT c.name FROM customers c LEFT JOIN unfilled u ON u.id = c.id;

-- name: lift-whole-row-key
SELECT s.id FROM (SELECT c.id, count(*) OVER () FROM customers c ORDER BY c) s WHERE s.count > 1;

-- name: sibling-aggregate-in-distinct-on
SELECT DISTINCT ON (count(DISTINCT o.id)) 1 FROM customers c LEFT JOIN orders o ON o.customer_id = c.id LEFT JOIN log l ON l.customer_id = c.id GROUP BY c.id HAVING count(DISTINCT l.n) >= 0 ORDER BY count(DISTINCT o.id);

-- name: singleton-in-direct-argument
SELECT c.id, percentile_disc((SELECT 0.5 FROM orders x WHERE x.id = c.id)) WITHIN GROUP (ORDER BY o.total) FROM customers c JOIN orders o ON o.customer_id = c.id GROUP BY c.id;

-- name: aggregate-level-after-pruning
SELECT c.id, (SELECT max(c.id + CASE WHEN EXISTS (SELECT 1 FROM (SELECT o.id, rate FROM settings LIMIT 1) z) THEN 1 END) FROM orders o) FROM customers c;

-- name: varchar-parameter
-- args: ["k1"]
SELECT s.id FROM (SELECT id, code = $1 AS hit FROM customers WHERE code = $1::varchar) s;

-- name: scalar-without-column
SELECT (SELECT FROM customers c WHERE c.id = o.customer_id) FROM orders o;

-- name: offline-order-by-name-in-star
-- ordered:
SELECT o.* FROM orders o JOIN (SELECT id FROM customers WHERE active) c ON c.id = o.customer_id ORDER BY id LIMIT 5;
