CREATE TABLE authors (id bigserial PRIMARY KEY, name text NOT NULL, email text NOT NULL UNIQUE);
CREATE TABLE books (id bigserial PRIMARY KEY, title text NOT NULL, pages bigint NOT NULL, author_id bigint NOT NULL REFERENCES authors);
