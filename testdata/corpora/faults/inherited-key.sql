-- GROUP BY may lean on the primary key of a table with children, which that key does not cover.

-- name: one-group-with-two-names
SELECT v.id, b.vessel, length(v.name), max(v.built) FROM berths b JOIN vessels v ON v.id = b.vessel AND v.built <= b.newest GROUP BY v.id, b.vessel;
