-- name: under DISTINCT
SELECT DISTINCT a.id, a.name FROM authors a JOIN books b ON b.author_id = a.id WHERE b.pages > 50;
-- becomes: join-to-exists, redundant-distinct
SELECT a.id, a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id AND b.pages > 50);

-- name: comma join and a parameter
-- args: [2]
SELECT DISTINCT b.* FROM reviews r, books b WHERE b.id = r.book_id AND r.stars > $1;
-- becomes: join-to-exists, redundant-distinct
SELECT b.* FROM books b WHERE EXISTS (SELECT FROM reviews r WHERE b.id = r.book_id AND r.stars > $1);

-- name: chain of joins
SELECT DISTINCT a.id FROM authors a JOIN books b ON b.author_id = a.id JOIN reviews r ON r.book_id = b.id WHERE r.stars = 5
  AND b.pages > 0;
-- becomes: foreign-key-join, join-to-exists
SELECT DISTINCT b.author_id AS id FROM books b WHERE b.pages > 0 AND EXISTS (SELECT FROM reviews r WHERE r.book_id = b.id
  AND r.stars = 5);

-- name: USING
SELECT DISTINCT e.year FROM editions e JOIN tags t USING (book_id);
-- becomes: join-to-exists
SELECT DISTINCT e.year FROM editions e WHERE EXISTS (SELECT FROM tags t WHERE e.book_id = t.book_id);

-- name: under GROUP BY
SELECT a.name, max(a.born) FROM authors a JOIN books b ON b.author_id = a.id GROUP BY a.name;
-- becomes: join-to-exists
SELECT a.name, max(a.born) FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id) GROUP BY a.name;

-- name: under count(DISTINCT)
SELECT count(DISTINCT a.name) FROM authors a JOIN books b ON b.author_id = a.id WHERE b.pages > 0;
-- becomes: join-to-exists
SELECT count(DISTINCT a.name) FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id AND b.pages > 0);

-- name: left side of an outer join
-- declines: an outer join hangs on the filtering table
SELECT DISTINCT a.name, p.age FROM books b LEFT JOIN profiles p ON p.age > 99 JOIN authors a ON a.id = b.author_id;

-- name: a join filter that can fail stays one
SELECT DISTINCT a.name FROM authors a JOIN books b ON b.author_id = a.id WHERE 100 / (a.rank + b.id - b.id) > 0;
-- becomes: join-to-exists
SELECT DISTINCT a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id
  AND 100 / (a.rank + b.id - b.id) > 0);

-- name: repeats are counted
-- declines: the join may repeat a row, and repeats count
SELECT a.name, count(*) FROM authors a JOIN books b ON b.author_id = a.id WHERE b.pages > 0 GROUP BY a.name;

-- name: to one row
-- stays:
SELECT DISTINCT b.title FROM books b JOIN authors a ON a.id = b.author_id WHERE a.rank > 0;

-- name: no table is read
-- stays:
SELECT DISTINCT 1 FROM books b JOIN tags t ON t.book_id = b.id WHERE b.pages > 0;
