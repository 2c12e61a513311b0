package formfinder_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/engine/formfinder"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestExamine(t *testing.T) {
	dsn, wire := pgtest.Record(t, pgtest.Database(t, `
		CREATE TABLE items (id int PRIMARY KEY, n int); INSERT INTO items SELECT i, i FROM generate_series(1, 1000) i; ANALYZE`))
	conn, err := pgtest.Open(t, "pgx", dsn).Conn(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()

	const update = "UPDATE items SET n = 0 WHERE n = (SELECT count(DISTINCT id) FROM items WHERE n > $1);"
	const query = "SELECT DISTINCT id, n FROM items WHERE n > $1"
	for _, args := range [][]any{nil, {5}} {
		report, err := formfinder.Examine(t.Context(), conn, query, rules.All(), args...)
		if err != nil || report.Verdict != formfinder.Rewrite || report.After <= 0 || report.After >= report.Before {
			t.Errorf("with %v: %+v, %v", args, report, err)
		}
		if report, err = formfinder.Examine(t.Context(), conn, update, rules.All(), args...); err != nil || !report.Result.Changed {
			t.Errorf("an update with %v: %+v, %v", args, report, err)
		}
	}
	if report, err := formfinder.Examine(t.Context(), conn, "SELECT DISTINCT n FROM items", rules.All()); err != nil || report.Result.Changed {
		t.Errorf("nothing to do: %+v, %v", report, err)
	}
	if _, err := formfinder.Examine(t.Context(), conn, "SELECT DISTINCT n + 'x'::text FROM items", rules.All()); sidequery.SQLState(err) != "42883" {
		t.Errorf("an invalid statement: %v", err)
	}
	var skip *rewriter.Skip
	if _, err := formfinder.Examine(t.Context(), conn, "SELECT FROM FROM", rules.All()); !errors.As(err, &skip) {
		t.Errorf("a syntax error: %v", err)
	}

	if slices.ContainsFunc(wire.Executed(), func(sql string) bool {
		return strings.Contains(sql, "items") && !strings.HasPrefix(sql, "EXPLAIN") && !strings.HasPrefix(sql, "PREPARE")
	}) {
		t.Errorf("ran %q", wire.Executed())
	}
	var left int
	if err := conn.QueryRowContext(t.Context(), "SELECT count(*) FROM pg_prepared_statements WHERE from_sql").Scan(&left); err != nil || left != 0 {
		t.Errorf("%d prepared statements left, %v", left, err)
	}
}
