-- name: Book :one
SELECT * FROM books WHERE id = $1;

-- name: CountBooks :one
SELECT count(*) FROM books b JOIN authors a ON a.id = b.author_id;

-- name: BooksOf :many
SELECT DISTINCT * FROM books WHERE author_id = ANY(@authors::bigint[]) ORDER BY id;

-- name: BooksAfter :many
SELECT * FROM books WHERE title > @title OR (title = @title AND id > @id) ORDER BY title, id LIMIT 20;

-- name: CreateAuthor :one
INSERT INTO authors (name, email) VALUES ($1, $2) RETURNING *;

-- name: RenameIdle :execrows
UPDATE authors SET name = $1 WHERE id NOT IN (SELECT DISTINCT author_id FROM books);
