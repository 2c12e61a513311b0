-- name: two counts
SELECT b.id, count(DISTINCT r.id), count(DISTINCT t.tag) FROM books b LEFT JOIN reviews r ON r.book_id = b.id
  LEFT JOIN tags t ON t.book_id = b.id GROUP BY b.id;
-- becomes: sibling-aggregates, distinct-aggregate
SELECT b.id, (SELECT count(*) FROM reviews r_2 WHERE r_2.book_id = b.id), (SELECT count(DISTINCT t_2.tag) FROM tags t_2
  WHERE t_2.book_id = b.id) FROM books b;
