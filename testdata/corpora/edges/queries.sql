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

-- name: count-guards-division
SELECT c.id FROM customers c WHERE (SELECT count(*) FROM orders o WHERE o.customer_id = c.id) > 0 AND (SELECT coalesce(sum(total), 0) / count(*) FROM orders o WHERE o.customer_id = c.id) > 20;

-- name: count-guards-division-above
SELECT * FROM (SELECT c.id, (SELECT count(*) FROM orders o WHERE o.customer_id = c.id) n FROM customers c WHERE (SELECT count(*) FROM orders o WHERE o.customer_id = c.id) > 0) t WHERE 100 / n > 5;

-- name: having-count-guards-average
SELECT t.id, p.bio FROM (SELECT c.id, count(o.id) n, coalesce(sum(o.total), 0) s FROM customers c LEFT JOIN orders o ON o.customer_id = c.id GROUP BY c.id HAVING count(o.id) > 0) t LEFT JOIN profiles p ON p.id = t.id WHERE t.s / t.n > 20;

-- name: first-per-group-output-fails
SELECT id, r FROM (SELECT id, 100 / total r, row_number() OVER (PARTITION BY customer_id ORDER BY total DESC, id) rn FROM orders) t WHERE rn = 1;

-- name: row-number-page-sorts-twice
SELECT rn FROM (SELECT row_number() OVER (PARTITION BY c.name ORDER BY o.status) rn FROM orders o, customers c WHERE c.id = 3) t WHERE rn BETWEEN 4 AND 6;

-- name: row-number-page-sorts-twice-per-parent
SELECT c.id, t.rn FROM customers c JOIN (SELECT x.id, row_number() OVER (PARTITION BY x.id, x.name ORDER BY o.status) rn FROM orders o JOIN customers x ON x.id <= o.customer_id) t ON t.id = c.id WHERE t.rn BETWEEN 4 AND 6 AND c.id < 3;

-- name: default-if-empty-keeps-order
-- ordered:
SELECT t.id, l.bio FROM (SELECT id FROM orders ORDER BY total DESC, id LIMIT 10) t CROSS JOIN LATERAL (SELECT p.bio FROM (SELECT 1) d LEFT JOIN profiles p ON p.id = t.id) l;

-- name: lateral-with-keeps-order
-- ordered:
SELECT t.id, l.bio FROM (SELECT id FROM orders ORDER BY total DESC, id LIMIT 10) t LEFT JOIN LATERAL (WITH p AS (SELECT * FROM profiles WHERE id = t.id) SELECT bio FROM p) l ON true;

-- name: exists-with-keeps-order
-- ordered:
SELECT t.id FROM (SELECT id FROM orders ORDER BY total DESC, id LIMIT 10) t WHERE EXISTS (WITH p AS (SELECT * FROM profiles) SELECT FROM p WHERE p.id = t.id);

-- name: union-to-or-guards-division
SELECT * FROM (SELECT id, total FROM orders WHERE total > 40 UNION SELECT id, total FROM orders WHERE total IN (1, 2) UNION SELECT id, total FROM orders WHERE total = 7) u WHERE 100 / total > 1;

-- name: foreign-key-join-guards-division
SELECT o.id FROM orders o JOIN customers c ON c.id = o.customer_id WHERE (o.total > 40 OR o.total = 1 OR o.status = 'void') AND c.id / o.total >= 0;

-- name: repeated-join-guards-division
SELECT x.id FROM orders x JOIN orders y ON y.id = x.id AND (y.total > 40 OR y.total = 1 OR y.status = 'void') WHERE x.id / y.total > 0;

-- name: singleton-guards-division
SELECT o.id FROM orders o WHERE (SELECT name FROM customers c WHERE c.id = o.customer_id) <> 'n6' AND 100 / (SELECT sum(x.total) FROM orders x, orders y WHERE x.id = o.id) >= 0;

-- name: exists-becomes-join-guards-division
SELECT o.id FROM orders o WHERE EXISTS (SELECT FROM items i WHERE i.order_id = o.id GROUP BY i.line HAVING count(*) > 0) AND 100 / (SELECT count(*) FROM orders n WHERE n.id <= 2 AND n.id + 0 = o.id) > 1;

-- name: json-operator-fails
SELECT js ->> 'a' FROM (SELECT id, js FROM docs ORDER BY id + 0 LIMIT 1) t;

-- name: duplicate-columns-volatile-view
SELECT a = b FROM (SELECT (SELECT n FROM ticket) a, (SELECT n FROM ticket) b LIMIT 1) u;

-- name: unread-view-unpopulated
SELECT DISTINCT c.city FROM customers c LEFT JOIN over_unfilled v ON v.id = c.id;

-- name: lateral-keeps-order-of-ties
-- ordered:
SELECT t.id, l.bio FROM (SELECT id, status FROM orders ORDER BY status, total DESC, id LIMIT 10) t LEFT JOIN LATERAL (SELECT bio FROM profiles WHERE id = t.id LIMIT 1) l ON true ORDER BY t.status;
