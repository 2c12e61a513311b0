-- name: LEFT JOIN to one row
-- ordered:
SELECT b.title, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id ORDER BY b.id LIMIT 3;
-- becomes: page-first
SELECT page.title, a.name FROM (SELECT b.title, b.editor_id, b.id FROM books b ORDER BY b.id LIMIT 3) page
  LEFT JOIN authors a ON a.id = page.editor_id ORDER BY page.id;

-- name: foreign key, by parameters
-- ordered:
-- args: [2, 1]
SELECT b.title, a.name FROM books b JOIN authors a ON a.id = b.author_id WHERE b.pages > 0 ORDER BY b.id DESC LIMIT $1 OFFSET $2;
-- becomes: page-first
SELECT page.title, a.name FROM (SELECT b.title, b.author_id, b.id FROM books b WHERE b.pages > 0
  ORDER BY b.id DESC LIMIT $1 OFFSET $2) page JOIN authors a ON a.id = page.author_id ORDER BY page.id DESC;

-- name: composite foreign key
-- ordered:
SELECT t.id, e.kind FROM tickets t JOIN events e ON e.id = t.event_id AND t.year = e.year ORDER BY t.id LIMIT 2;
-- becomes: page-first
SELECT page.id, e.kind FROM (SELECT t.id, t.event_id, t.year FROM tickets t
  ORDER BY t.id LIMIT 2) page JOIN events e ON e.id = page.event_id AND page.year = e.year ORDER BY page.id;

-- name: lateral aggregate
-- ordered:
SELECT a.*, t.titles FROM authors a, LATERAL (SELECT json_agg(b.title ORDER BY b.id) AS titles FROM books b
  WHERE b.author_id = a.id) t ORDER BY a.handle LIMIT 2;
-- becomes: page-first
SELECT page.*, t.titles FROM (SELECT a.* FROM authors a ORDER BY a.handle LIMIT 2) page CROSS JOIN LATERAL
  (SELECT json_agg(b.title ORDER BY b.id) AS titles FROM books b WHERE b.author_id = page.id) t ORDER BY page.handle;

-- name: lateral first row
-- ordered:
SELECT a.name, t.title FROM authors a LEFT JOIN LATERAL (SELECT b.title FROM books b WHERE b.author_id = a.id
  ORDER BY b.id LIMIT 1) t ON true ORDER BY a.id DESC LIMIT 3;
-- becomes: page-first
SELECT page.name, t.title FROM (SELECT a.name, a.id FROM authors a ORDER BY a.id DESC LIMIT 3) page LEFT JOIN LATERAL
  (SELECT b.title FROM books b WHERE b.author_id = page.id ORDER BY b.id LIMIT 1) t ON true ORDER BY page.id DESC;

-- name: subquery that OFFSET skips
-- ordered:
SELECT a.name, (SELECT count(*) FROM books b WHERE b.author_id = a.id) FROM authors a ORDER BY a.id LIMIT 2 OFFSET 2;
-- becomes: page-first
SELECT page.name, (SELECT count(*) FROM books b WHERE b.author_id = page.id) FROM (SELECT a.name, a.id FROM authors a
  ORDER BY a.id LIMIT 2 OFFSET 2) page ORDER BY page.id;

-- name: filtering join stays inside
-- ordered:
SELECT r.id, a.name FROM reviews r JOIN books b ON b.id = r.book_id LEFT JOIN authors a ON a.id = r.author_id
  WHERE b.pages > 100 ORDER BY r.id LIMIT 3;
-- becomes: page-first
SELECT page.id, a.name FROM (SELECT r.id, r.author_id FROM reviews r JOIN books b ON b.id = r.book_id WHERE b.pages > 100
  ORDER BY r.id LIMIT 3) page LEFT JOIN authors a ON a.id = page.author_id ORDER BY page.id;

-- name: WITH TIES
SELECT b.id, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id ORDER BY b.pages FETCH FIRST 2 ROWS WITH TIES;
-- becomes: page-first
SELECT page.id, a.name FROM (SELECT b.id, b.editor_id, b.pages FROM books b
  ORDER BY b.pages FETCH FIRST 2 ROWS WITH TIES) page LEFT JOIN authors a ON a.id = page.editor_id ORDER BY page.pages;

-- name: whole row of a table
-- ordered:
SELECT row_to_json(b), b IS NULL, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id ORDER BY b.id LIMIT 3;
-- becomes: page-first
SELECT row_to_json(page.b), page.b IS NULL, a.name FROM (SELECT COALESCE(b.*) AS b, b.editor_id, b.id FROM books b
  ORDER BY b.id LIMIT 3) page LEFT JOIN authors a ON a.id = page.editor_id ORDER BY page.id;

-- name: whole row of a subquery
-- declines: a row is read as a whole
SELECT row_to_json(t) FROM (SELECT author_id, count(*) AS n FROM books GROUP BY author_id) t ORDER BY t.author_id LIMIT 2;

-- name: JSON that is read before the sort
-- ordered:
SELECT name, bio ->> 'a' AS a FROM authors ORDER BY handle DESC LIMIT 2;
-- becomes: page-first
SELECT page.name, page.bio ->> 'a' AS a FROM (SELECT authors.name, authors.bio, authors.handle FROM authors
  ORDER BY authors.handle DESC LIMIT 2) page ORDER BY page.handle DESC;

-- name: function of the rows that OFFSET skips
-- ordered:
-- args: [2, 1]
SELECT json_build_object('title', title) FROM books WHERE pages > 0 ORDER BY id LIMIT $1 OFFSET $2;
-- becomes: page-first
SELECT json_build_object('title', page.title) FROM (SELECT books.title, books.id FROM books WHERE books.pages > 0
  ORDER BY books.id LIMIT $1 OFFSET $2) page ORDER BY page.id;

-- name: costly sort key
-- stays:
SELECT md5(handle) FROM authors ORDER BY md5(handle) LIMIT 2;

-- name: cheap outputs
-- stays:
SELECT lower(name), rank + 1 FROM authors ORDER BY handle LIMIT 2;

-- name: nullable foreign key
-- stays:
SELECT b.title, a.name FROM books b JOIN authors a ON a.id = b.editor_id ORDER BY b.id LIMIT 3;

-- name: to-many join
-- stays:
SELECT a.id, b.author_id FROM authors a LEFT JOIN books b ON b.author_id = a.id ORDER BY a.id LIMIT 3;

-- name: sorted by the joined table
-- stays:
SELECT b.id FROM books b LEFT JOIN authors a ON a.id = b.editor_id ORDER BY a.name, b.id LIMIT 3;

-- name: window
-- stays:
SELECT a.name, count(*) OVER () FROM books b LEFT JOIN authors a ON a.id = b.editor_id ORDER BY b.id LIMIT 3;

-- name: no LIMIT
-- stays:
SELECT b.id, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id ORDER BY b.id;

-- name: one row
-- stays:
-- only:
SELECT b.id, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id WHERE b.id = 10 ORDER BY b.title LIMIT 1;

-- name: no ORDER BY
-- stays:
SELECT b.id, a.name FROM books b LEFT JOIN authors a ON a.id = b.editor_id LIMIT 30;

-- name: USING
-- ordered:
SELECT b.title, p.city FROM books b LEFT JOIN profiles p USING (author_id) ORDER BY b.id LIMIT 2;
-- becomes: page-first
SELECT page.title, p.city FROM (SELECT b.title, b.author_id, b.id FROM books b ORDER BY b.id LIMIT 2) page
  LEFT JOIN profiles p ON page.author_id = p.author_id ORDER BY page.id;

-- name: to a GROUP BY
-- ordered:
SELECT a.name, t.n FROM authors a LEFT JOIN (SELECT author_id, count(*) AS n FROM books
  GROUP BY author_id) t ON t.author_id = a.id ORDER BY a.id LIMIT 2;
-- becomes: aggregate-per-parent, page-first
SELECT page.name, t.n FROM (SELECT a.name, a.id FROM authors a ORDER BY a.id LIMIT 2) page LEFT JOIN LATERAL
  (SELECT books.author_id, count(*) AS n FROM books WHERE books.author_id = page.id
  GROUP BY books.author_id) t ON t.author_id = page.id ORDER BY page.id;

-- name: comma join
SELECT b.title, a.name FROM books b, authors a WHERE a.id = b.author_id ORDER BY b.id LIMIT 2;
-- becomes: page-first
SELECT page.title, a.name FROM (SELECT b.title, b.author_id, b.id FROM books b
  ORDER BY b.id LIMIT 2) page JOIN authors a ON a.id = page.author_id ORDER BY page.id;

-- name: parent written first
SELECT b.title, a.name FROM authors a JOIN books b ON a.id = b.author_id AND b.pages > 0 ORDER BY b.id LIMIT 2;
-- becomes: page-first
SELECT page.title, a.name FROM (SELECT b.title, b.author_id, b.id FROM books b WHERE b.pages > 0
  ORDER BY b.id LIMIT 2) page JOIN authors a ON a.id = page.author_id ORDER BY page.id;

-- name: parent of a parent
SELECT r.stars, b.title, a.name FROM authors a, books b, reviews r WHERE a.id = b.author_id AND b.id = r.book_id ORDER BY r.id LIMIT 2;
-- becomes: page-first, unobserved-sort, merge-subquery
SELECT page_2.stars, b.title, a.name FROM (SELECT r.stars, r.id, r.book_id FROM reviews r
  ORDER BY r.id LIMIT 2) page_2 JOIN books b ON b.id = page_2.book_id JOIN authors a ON a.id = b.author_id ORDER BY page_2.id;

-- name: a filter rules out NULL
SELECT b.title, a.name FROM books b JOIN authors a ON a.id = b.editor_id WHERE b.editor_id > 0 ORDER BY b.id LIMIT 2;
-- becomes: page-first
SELECT page.title, a.name FROM (SELECT b.title, b.editor_id, b.id FROM books b WHERE b.editor_id > 0
  ORDER BY b.id LIMIT 2) page JOIN authors a ON a.id = page.editor_id ORDER BY page.id;

-- name: ties
-- declines: rows that tie could be on two pages, or on none
-- advice: end the ORDER BY with a unique column
SELECT s.n, a.name FROM sixty s LEFT JOIN authors a ON a.id = s.n ORDER BY s.odd LIMIT 5 OFFSET 5;
