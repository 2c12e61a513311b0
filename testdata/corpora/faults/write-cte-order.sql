-- The count makes the DELETE finish before the INSERT starts. Without it, the new row conflicts, and is then deleted.
-- name: write-cte-unread-count
WITH gone AS (DELETE FROM tags WHERE user_id = 1 RETURNING 1)
INSERT INTO tags SELECT 1, t FROM unnest(ARRAY['y']) t, (SELECT count(*) FROM gone) wait ON CONFLICT DO NOTHING;
-- name: write-cte-unread-count, the table afterwards
SELECT * FROM tags;
-- name: write-cte-read-shortened
WITH gone AS (DELETE FROM tags WHERE user_id = 1 RETURNING 1),
  put AS (INSERT INTO tags SELECT 1, 'y' WHERE (SELECT count(*) FROM gone) >= 0 ON CONFLICT DO NOTHING RETURNING 1)
SELECT 1 FROM (SELECT count(*) FROM put) t, users;
-- name: write-cte-read-shortened, the table afterwards
SELECT * FROM tags;
