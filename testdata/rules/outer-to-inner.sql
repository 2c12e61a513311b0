-- name: frees a filtering join
SELECT DISTINCT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.pages > 200;
-- becomes: outer-to-inner, join-to-exists
SELECT DISTINCT a.name FROM authors a WHERE EXISTS (SELECT FROM books b WHERE b.author_id = a.id AND b.pages > 200);

-- name: IS NULL keeps the padding
-- stays:
SELECT DISTINCT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.pages IS NULL;

-- name: OR keeps the padding
-- stays:
-- off: or-to-union
SELECT DISTINCT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.pages > 200 OR a.rank = 0;

-- name: COALESCE keeps the padding
-- stays:
SELECT DISTINCT a.name FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE coalesce(b.pages, 0) = 0;
