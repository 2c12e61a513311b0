-- +goose Up
ALTER TABLE books DROP CONSTRAINT books_pkey;
INSERT INTO books VALUES (1, 1);

-- +goose Down
DELETE FROM books a USING books b WHERE a.id = b.id AND a.ctid > b.ctid;
ALTER TABLE books ADD PRIMARY KEY (id);
