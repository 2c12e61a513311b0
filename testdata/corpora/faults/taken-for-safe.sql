-- name: to-jsonb-of-json-before-limit
SELECT to_jsonb(prefs) FROM (SELECT * FROM users ORDER BY name LIMIT 1) t;
-- name: user-operator-before-limit
SELECT tier = 1 FROM (SELECT * FROM offers ORDER BY -id DESC LIMIT 1) t;
-- name: row-with-json-before-limit
SELECT jsonb_build_object('prefs', prefs) FROM (SELECT * FROM users ORDER BY name LIMIT 1) t;
-- name: narrower-numeric-before-limit
SELECT x::numeric(1) FROM (SELECT (id * 9)::numeric(3) AS x FROM users ORDER BY name LIMIT 1) t;
