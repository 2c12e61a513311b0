-- name: sum beside its group
SELECT b.author_id, (SELECT sum(i.pages) FROM books i WHERE i.author_id = b.author_id) FROM books b GROUP BY b.author_id;
-- becomes: aggregate-into-group
SELECT b.author_id, sum(b.pages) FROM books b GROUP BY b.author_id;
