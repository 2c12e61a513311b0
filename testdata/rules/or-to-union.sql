-- name: across a join
SELECT b.title FROM books b JOIN authors a ON a.id = b.author_id WHERE a.born = 1950 OR b.pages = 100;
-- becomes: or-to-union, melt-layer
SELECT b_2.title FROM books b_2 JOIN authors a_2 ON a_2.id = b_2.author_id WHERE a_2.born = 1950 UNION ALL SELECT b_3.title
  FROM books b_3 JOIN authors a_3 ON a_3.id = b_3.author_id WHERE (a_3.born = 1950) IS NOT TRUE AND b_3.pages = 100;
