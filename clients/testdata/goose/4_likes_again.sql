-- +goose Up
INSERT INTO author_likes SELECT DISTINCT author_id, id FROM books;

-- +goose Down
DELETE FROM author_likes a USING author_likes b WHERE a = b AND a.ctid > b.ctid;
