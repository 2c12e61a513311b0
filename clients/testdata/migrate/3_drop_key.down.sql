DELETE FROM books a USING books b WHERE a.id = b.id AND a.ctid > b.ctid;
ALTER TABLE books ADD PRIMARY KEY (id);
