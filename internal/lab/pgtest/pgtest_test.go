package pgtest_test

import (
	"slices"
	"testing"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestRecorderTellsPreparedFromExecuted(t *testing.T) {
	dsn, recorder := pgtest.Record(t, pgtest.Database(t, "CREATE TABLE t (id int); VACUUM t"))
	conn, err := pgtest.Open(t, "pgx", dsn).Conn(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()

	const insert, remove, unused = "INSERT INTO t VALUES ($1)", "DELETE FROM t", "SELECT id FROM t"
	exec := func(query string, args ...any) {
		if _, err := conn.ExecContext(t.Context(), query, args...); err != nil {
			t.Fatal(err)
		}
	}
	exec(insert, 1)
	if got := recorder.Statements(); !slices.Equal(got, []string{insert}) {
		t.Errorf("statements = %q", got)
	}
	recorder.Reset()
	exec(insert, 2)
	exec(remove)
	stmt, err := conn.PrepareContext(t.Context(), unused)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = stmt.Close() }()

	if got := recorder.Statements(); !slices.Equal(got, []string{remove, unused}) {
		t.Errorf("statements = %q", got)
	}
	if got := recorder.Executed(); !slices.Equal(got, []string{insert, remove}) {
		t.Errorf("executed = %q", got)
	}
	if got := recorder.RoundTrips(); got != 3 {
		t.Errorf("round trips = %d, want 3", got)
	}
}
