-- name: frees a filtering join
SELECT DISTINCT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.pages > 200;
-- becomes: outer-to-inner, join-to-exists
SELECT DISTINCT a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id AND b.pages > 200);

-- name: IS NULL keeps the padding
-- stays:
SELECT DISTINCT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.pages IS NULL;
-- becomes: outer-join-to-exists
SELECT DISTINCT a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id
  AND b.pages IS NULL) OR NOT EXISTS (SELECT FROM books b_2 WHERE b_2.author_id = a.id);

-- name: OR keeps the padding
-- stays:
-- off: or-to-union
SELECT DISTINCT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.pages > 200 OR a.rank = 0;
-- becomes: outer-join-to-exists
SELECT DISTINCT a.name FROM authors a WHERE a.rank = 0 OR EXISTS (SELECT FROM books b WHERE b.author_id = a.id AND b.pages > 200);

-- name: COALESCE keeps the padding
-- stays:
SELECT DISTINCT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE coalesce(b.pages, 0) = 0;
-- becomes: outer-join-to-exists
SELECT DISTINCT a.name FROM authors a WHERE EXISTS (SELECT FROM (SELECT) one LEFT JOIN books b ON b.author_id = a.id
  WHERE COALESCE(b.pages, 0) = 0);
