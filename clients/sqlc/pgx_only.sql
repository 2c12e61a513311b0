-- name: BooksOfEach :batchmany
SELECT DISTINCT * FROM books WHERE author_id = $1 ORDER BY id;

-- name: CopyBooks :copyfrom
INSERT INTO books (title, pages, author_id) VALUES ($1, $2, $3);
