DROP TABLE author_likes, books, authors;
