package faults

import (
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/pgflat/pgflat/catalog"
)

const (
	roles = `
CREATE ROLE keyed; CREATE ROLE loose; CREATE ROLE fenced; CREATE ROLE barred;
CREATE ROLE program LOGIN NOINHERIT IN ROLE keyed, loose, fenced, barred`

	// The view lets each answer tell which text the server ran. marks takes a row from each transaction.
	witnesses = `
CREATE VIEW sent AS SELECT current_query() AS text;
CREATE TABLE marks (id bigint NOT NULL);
GRANT ALL ON sent, marks TO PUBLIC;`

	witness = "(SELECT text FROM public.sent)"
	// unwitnessed takes its place where both forms must give the same answer.
	unwitnessed = "unknown"

	tables = `
CREATE TABLE tags (id int CONSTRAINT tag_key PRIMARY KEY, name text);
CREATE TABLE shelves (id int PRIMARY KEY);
CREATE TABLE boxes (shelf_id int NOT NULL);
CREATE TABLE authors (id int PRIMARY KEY);
CREATE TABLE books (id int PRIMARY KEY, author_id int NOT NULL CONSTRAINT book_author REFERENCES authors);
INSERT INTO tags VALUES (1, 'a'), (2, 'b');
INSERT INTO shelves VALUES (1), (2);
INSERT INTO boxes VALUES (1), (2);
INSERT INTO authors VALUES (1), (2);
INSERT INTO books VALUES (1, 1), (2, 1), (3, 2);
ANALYZE tags, shelves, boxes, authors, books;
GRANT SELECT ON tags, shelves, boxes, authors, books TO program, keyed, loose, fenced;`
)

// question is a query whose rewrite rests on one fact. spoil takes the fact
// away and adds rows that change the rewrite's answer, but not the query's.
type question struct {
	fact string
	from string
	// tables are in the order in which the query locks them.
	tables      string
	spoil, mend string
}

var questions = []question{
	{
		fact:   "key",
		from:   "(SELECT DISTINCT id, name FROM tags) t WHERE t.id > $1",
		tables: "tags",
		spoil:  "ALTER TABLE tags DROP CONSTRAINT tag_key; INSERT INTO tags VALUES (2, 'b')",
		mend:   "DELETE FROM tags WHERE id = 2; INSERT INTO tags VALUES (2, 'b'); ALTER TABLE tags ADD CONSTRAINT tag_key PRIMARY KEY (id)",
	},
	{
		fact:   "not null",
		from:   "shelves t WHERE t.id > $1 AND t.id NOT IN (SELECT shelf_id FROM boxes)",
		tables: "shelves, boxes",
		spoil:  "ALTER TABLE boxes ALTER shelf_id DROP NOT NULL; INSERT INTO boxes VALUES (NULL); INSERT INTO shelves VALUES (9)",
		mend:   "DELETE FROM boxes WHERE shelf_id IS NULL; DELETE FROM shelves WHERE id = 9; ALTER TABLE boxes ALTER shelf_id SET NOT NULL",
	},
	{
		fact:   "foreign key",
		from:   "books t JOIN authors a ON a.id = t.author_id WHERE t.id > $1",
		tables: "books, authors",
		spoil:  "ALTER TABLE books DROP CONSTRAINT book_author; INSERT INTO books VALUES (9, 9)",
		mend:   "DELETE FROM books WHERE id = 9; ALTER TABLE books ADD CONSTRAINT book_author FOREIGN KEY (author_id) REFERENCES authors",
	},
}

// promises states the questions' facts, so that they outlast the constraints.
var promises = catalog.Declared{
	Keys:    []catalog.DeclaredKey{{Table: catalog.Name{Name: "tags"}, Columns: []string{"id"}}},
	NotNull: []catalog.DeclaredNotNull{{Table: catalog.Name{Name: "boxes"}, Columns: []string{"shelf_id"}}},
	ForeignKeys: []catalog.DeclaredForeignKey{
		{Table: catalog.Name{Name: "books"}, Columns: []string{"author_id"}, Parent: catalog.Name{Name: "authors"}, ParentColumns: []string{"id"}},
	},
}

// text returns the query, which takes the argument 0. Each alias makes another shape.
func (q question) text(alias string) string {
	return fmt.Sprintf("SELECT sum(t.id), %s AS %s FROM %s", witness, alias, q.from)
}

// migration returns a change as one transaction that cannot deadlock with the query.
func (q question) migration(change string) string { return "LOCK " + q.tables + "; " + change }

var aliases atomic.Int64

// newAlias makes a shape that has yet to pass the gates.
func newAlias() string { return fmt.Sprint("shape_", aliases.Add(1), "_") }

func spoilAll() string {
	var statements []string
	for _, q := range questions {
		statements = append(statements, q.spoil)
	}
	return strings.Join(statements, "; ")
}
