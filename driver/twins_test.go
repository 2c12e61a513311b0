package driver_test

import (
	"database/sql"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// twins plays one script on pgflat and on bare pgx, each in a database of its own, so that the script may write.
type twins struct {
	*fixture
	flat, plain *sql.Conn
	plainPool   *sql.DB
}

// newTwins runs setup after the library's. Those settings that are pgx's apply to both sides.
func newTwins(t *testing.T, setup, settings string) *twins {
	w := &twins{fixture: newDatabase(t, library+setup)}
	w.open(settings)
	dsn := pgtest.Database(t, library+setup)
	for setting := range strings.FieldsSeq(settings) {
		if !strings.HasPrefix(setting, "pgflat") {
			dsn += "&" + setting
		}
	}
	var err error
	w.flat, w.plainPool = w.conn(), pgtest.Open(t, "pgx", dsn)
	w.plain, err = w.plainPool.Conn(t.Context())
	check(t, err)
	t.Cleanup(func() { check(t, w.plain.Close()) })
	return w
}

// run checks that each statement succeeds, with the same answer on both sides.
func (w *twins) run(statements ...string) {
	w.Helper()
	for _, statement := range statements {
		w.call(statement)
	}
}

func (w *twins) call(statement string, args ...any) {
	w.Helper()
	w.fail("", statement, args...)
}

func (w *twins) fail(state, statement string, args ...any) {
	w.Helper()
	send := compare.Exec
	if strings.HasPrefix(statement, "SELECT") {
		send = compare.Query
	}
	want, got := send(w.Context(), w.plain, statement, args...), send(w.Context(), w.flat, statement, args...)
	if want.SQLState() != state {
		w.Fatalf("%s: bare pgx gets %v, want SQLSTATE %q", statement, want.Err, state)
	}
	if difference := compare.Diff(want, got, compare.AnyOrder); difference != "" {
		w.Fatalf("%s: %s; sent %q", statement, difference, w.lastRun())
	}
}

// elsewhere runs a statement as another program would.
func (w *twins) elsewhere(statement string) {
	w.Helper()
	w.exec(w.bare, statement)
	w.exec(w.plainPool, statement)
}
