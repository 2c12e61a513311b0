package loopquery_test

import (
	"database/sql/driver"
	"errors"
	"slices"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/ledger/loopquery"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

func TestMain(m *testing.M) {
	pgtest.Main(m)
}

const setup = `
CREATE TABLE books (id int PRIMARY KEY, author int, title text);
INSERT INTO books VALUES (1, 1, 'a'), (2, 1, 'b'), (3, 1, 'c'), (4, 2, 'd'), (5, 3, 'e')`

func query(sql string, args []any, varying ...int) (string, error) {
	var named []driver.NamedValue
	for i, arg := range args {
		named = append(named, driver.NamedValue{Ordinal: i + 1, Value: arg})
	}
	return loopquery.Query(sql, named, func(value int) bool { return slices.Contains(varying, value) })
}

func TestOneQueryAnswersForAllKeys(t *testing.T) {
	db := pgtest.Open(t, "pgx", pgtest.Database(t, setup))
	authors := []any{[]int{1, 2}}
	for _, c := range []struct {
		name, sql string
		args      []any
		varying   []int
		want      string
		keys      []any
		rows      string
	}{
		{"the key joins the outputs", "SELECT title FROM books WHERE author = $1", []any{1}, []int{0},
			"SELECT title, author FROM books WHERE author = ANY($1)", authors,
			"VALUES ('a', 1), ('b', 1), ('c', 1), ('d', 2)"},
		{"an inlined value", "SELECT * FROM books b WHERE title <> 'b' AND 7 = b.author", nil, []int{1},
			"SELECT * FROM books b WHERE title <> 'b' AND b.author = ANY($1)", authors,
			"VALUES (1, 1, 'a'), (3, 1, 'c'), (4, 2, 'd')"},
		{"IN with one cast item", "SELECT author FROM books WHERE author IN ($1::int)", []any{1}, []int{0},
			"SELECT author FROM books WHERE author = ANY($1::int[])", authors,
			"VALUES (1), (1), (1), (2)"},
		{"an aggregate", "SELECT count(*) FROM books WHERE author = $1", []any{1}, []int{0},
			"SELECT count(*), author FROM books WHERE author = ANY($1) GROUP BY author", authors,
			"VALUES (3, 1), (1, 2)"},
		{"the first row", "SELECT * FROM books WHERE author = $2 ORDER BY id DESC LIMIT $1", []any{1, 1}, []int{1},
			"SELECT DISTINCT ON (author) * FROM books WHERE author = ANY($1) ORDER BY author, id DESC", authors,
			"VALUES (3, 1, 'c'), (4, 2, 'd')"},
		{"the first rows", "SELECT title FROM books WHERE author = $1 ORDER BY id LIMIT 2", []any{1}, []int{0},
			"SELECT * FROM unnest($1::bigint[]) batch(key1), LATERAL (SELECT title FROM books WHERE author = batch.key1 ORDER BY id LIMIT 2) found", authors,
			"VALUES (1, 'a'), (1, 'b'), (2, 'd')"},
		{"a key of two columns", "SELECT id FROM books WHERE author = $1 AND title = $2", []any{1, "a"}, []int{0, 1},
			"SELECT * FROM unnest($1::bigint[], $2::text[]) batch(key1, key2), LATERAL (SELECT id FROM books WHERE author = batch.key1 AND title = batch.key2) found",
			[]any{[]int{1, 2}, []string{"b", "d"}}, "VALUES (1, 'b', 2), (2, 'd', 4)"},
		{"a key in a subquery", "SELECT EXISTS (SELECT FROM books WHERE author = $1)", []any{1}, []int{0},
			"SELECT * FROM unnest($1::bigint[]) batch(key1), LATERAL (SELECT EXISTS (SELECT FROM books WHERE author = batch.key1)) found",
			[]any{[]int{1, 9}}, "VALUES (1, true), (9, false)"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := query(c.sql, c.args, c.varying...)
			if err != nil || got != c.want {
				t.Fatalf("got %s, %v\nwant %s", got, err, c.want)
			}
			want, answer := compare.Query(t.Context(), db, c.rows), compare.Query(t.Context(), db, got, c.keys...)
			want.Columns = answer.Columns
			if diff := compare.Diff(want, answer, compare.AnyOrder); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestPagingIsNoLookup(t *testing.T) {
	for _, sql := range []string{
		"SELECT * FROM books WHERE id > $1 ORDER BY id LIMIT 10",
		"SELECT * FROM books WHERE author = 1 ORDER BY id LIMIT 10 OFFSET $1",
		"SELECT * FROM books WHERE id = ANY($1)",
		"SELECT pg_advisory_xact_lock($1)",
	} {
		if got, err := query(sql, []any{1}, 0); !errors.Is(err, loopquery.ErrNoKey) {
			t.Errorf("%s: got %q, %v", sql, got, err)
		}
	}
}
