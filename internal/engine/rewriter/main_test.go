package rewriter_test

import (
	"database/sql"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

const schema = `
CREATE TABLE authors (id int PRIMARY KEY, name text NOT NULL, born int);
CREATE TABLE books (id int PRIMARY KEY, author_id int NOT NULL REFERENCES authors, title text, pages int)`

func openDatabase(t testing.TB) *sql.DB { return pgtest.Open(t, "pgx", pgtest.Database(t, schema)) }

func parse(t testing.TB, text string) *rewriter.Statement {
	t.Helper()
	statement, err := rewriter.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return statement
}
