package clients_test

import (
	"context"
	"database/sql"
	"fmt"
	"log"
	"slices"
	"testing"

	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
	"github.com/pgflat/pgflat/stats"
)

// server is shared with the examples, which have no testing.T. Its databases go when it stops.
var server *pgserver.Server

func TestMain(m *testing.M) {
	server = must(pgserver.Start(context.Background()))
	m.Run()
	if err := server.Stop(); err != nil {
		log.Fatal(err)
	}
}

// libraryTables is the schema that each ORM also makes in its own way.
const libraryTables = `
CREATE TABLE IF NOT EXISTS authors (id bigserial PRIMARY KEY, name text NOT NULL, email text NOT NULL UNIQUE);
CREATE TABLE IF NOT EXISTS books (id bigserial PRIMARY KEY, title text NOT NULL, pages bigint NOT NULL,
  author_id bigint NOT NULL REFERENCES authors);
CREATE INDEX IF NOT EXISTS books_author_id ON books (author_id);
CREATE INDEX IF NOT EXISTS books_title ON books (title);
CREATE TABLE IF NOT EXISTS author_likes (author_id bigint REFERENCES authors, book_id bigint REFERENCES books,
  PRIMARY KEY (author_id, book_id));`

const distinctBooks = "SELECT DISTINCT id, title FROM books WHERE author_id = $1 ORDER BY id"

const (
	testAuthors      = 300
	benchmarkAuthors = 10_000
)

// libraryRows makes ten books for each author. Names and titles repeat, and the last tenth of the authors wrote nothing.
func libraryRows(authors int) string {
	return fmt.Sprintf(`
INSERT INTO authors (name, email) SELECT 'Author ' || i %% 97, i || '@example.com' FROM generate_series(1, %[1]d) i;
INSERT INTO books (title, pages, author_id)
  SELECT 'Title ' || i * 7 %% 997, 50 + i * 13 %% 900, 1 + i * 31 %% (%[1]d * 9 / 10) FROM generate_series(1, %[1]d * 10) i;
INSERT INTO author_likes (author_id, book_id) SELECT 1 + i %% (%[1]d / 2), i FROM generate_series(1, %[1]d * 10, 3) i;
ANALYZE authors, books, author_likes;`, authors)
}

func newDatabase(setup string) (dsn string) {
	return must(server.CreateDatabase(context.Background(), setup))
}

func newLibrary() (dsn string) { return newDatabase(libraryTables + libraryRows(testAuthors)) }

func must[T any](value T, err error) T {
	exitOn(err)
	return value
}

func exitOn(err error) {
	if err != nil {
		panic(err)
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func snapshot(db *sql.DB) stats.Snapshot { return must(stats.Of(db)).Snapshot() }

// rulesSent names the rules whose rewrites reached the server.
func rulesSent(s stats.Snapshot) (rules []string) {
	for _, shape := range s.Shapes {
		if shape.Rewritten.Calls > 0 {
			rules = append(rules, shape.Fired...)
		}
	}
	slices.Sort(rules)
	return slices.Compact(rules)
}

func requireNoFault(t testing.TB, s stats.Snapshot) {
	t.Helper()
	if s.Caught == (stats.Caught{}) && s.Mismatches == 0 {
		return
	}
	t.Errorf("the gates caught %+v, and verify found %d mismatches", s.Caught, s.Mismatches)
	for _, shape := range s.Shapes {
		if shape.PassReason != "" {
			t.Logf("%s %s: %s", shape.PassReason, shape.Difference, shape.Original.SQL)
		}
	}
}

func requireRewrites(t testing.TB, s stats.Snapshot) {
	t.Helper()
	requireNoFault(t, s)
	if s.Rewritten+s.Verified == 0 {
		t.Errorf("nothing was rewritten; passed through: %v", s.PassedThrough)
	}
}
