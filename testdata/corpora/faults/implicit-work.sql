CREATE TABLE readings (id int PRIMARY KEY, user_id int NOT NULL, raw text NOT NULL, slot bigint NOT NULL, slots int[] NOT NULL, owner oid NOT NULL);
INSERT INTO readings VALUES (1, 1, '5', 1, '{7}', 1), (2, 2, 'auto', 9000000000, '{7}', 1);
ANALYZE readings;
-- name: wide-subscript-before-limit
SELECT slots[slot] FROM (SELECT * FROM readings ORDER BY raw LIMIT 1) t;
-- name: bigint-as-oid-before-limit
SELECT owner = slot FROM (SELECT * FROM readings ORDER BY raw LIMIT 1) t;
-- As an EXISTS under OR, the subquery would be read once for all users, into a hash table.
-- name: count-under-or-becomes-hashed-exists
SELECT u.id FROM users u WHERE u.name = 'bob' OR (SELECT count(*) FROM readings r WHERE r.user_id = u.id AND r.raw::int > 0) > 0;
-- The server computes a costly output after the sort, and only for the rows of the page.
-- name: subquery-after-sort-becomes-aggregate
SELECT r.user_id, (SELECT sum(x.raw::int) FROM readings x WHERE x.user_id = r.user_id) FROM readings r GROUP BY r.user_id ORDER BY min(r.slot) LIMIT 1;
-- name: operator-within-in
SELECT u.id FROM users u WHERE u.name = 'bob' OR (SELECT count(*) FROM offers o WHERE o.id = u.id AND o.tier IN (SELECT id FROM posts)) > 0;
