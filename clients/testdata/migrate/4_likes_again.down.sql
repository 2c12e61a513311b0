DELETE FROM author_likes a USING author_likes b WHERE a = b AND a.ctid > b.ctid;
