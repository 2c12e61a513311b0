TRUNCATE author_likes;
