INSERT INTO author_likes SELECT DISTINCT author_id, id FROM books;
