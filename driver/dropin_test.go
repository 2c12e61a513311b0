package driver_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/lib/pq"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

func TestRawReachesPgx(t *testing.T) {
	f := newFixture(t, always)
	conn := f.conn()
	f.rewritten(conn, tags)
	check(t, conn.Raw(func(driverConn any) error {
		raw := driverConn.(*pgflat.Conn).Conn()
		if _, err := raw.Exec(t.Context(), "ALTER TABLE tags DROP CONSTRAINT tags_pkey; LISTEN news; NOTIFY news"); err != nil {
			return err
		}
		if _, err := raw.WaitForNotification(t.Context()); err != nil {
			return err
		}
		if _, ok := driverConn.(*pgflat.Conn).Unwrap().(*stdlib.Conn); !ok {
			t.Error("Unwrap does not yield pgx's connection")
		}
		_, err := raw.CopyFrom(t.Context(), pgx.Identifier{"tags"}, []string{"id", "name"}, pgx.CopyFromRows([][]any{{1, "a"}}))
		return err
	}))
	f.asWritten(conn, tags)
}

func TestCopyThroughPq(t *testing.T) {
	f := newDatabase(t, library)
	f.wrap(overPq(t, f.dsn), pgflat.WithSettings(always))
	tx := f.begin(f.db, nil)
	stmt, err := tx.Prepare("COPY tags (id, name) FROM STDIN")
	check(t, err)
	_, err = stmt.Exec(2, "b")
	check(t, err)
	_, err = stmt.Exec()
	check(t, errors.Join(err, stmt.Close()))
	f.returns(2, tx, tags)
	f.wasRewritten(true)
}

type suffixRewriter struct{ calls *int }

func (r suffixRewriter) RewriteQuery(_ context.Context, _ *pgx.Conn, sql string, args []any) (string, []any, error) {
	*r.calls++
	return sql + " WHERE id = 2", args, nil
}

func TestPgxArguments(t *testing.T) {
	f := newFixture(t, always)
	const named = "SELECT DISTINCT id, name FROM authors WHERE id = @id OR id = @id + 1 AND name = @name"
	for id := range 3 {
		f.rewritten(f.db, named, pgx.NamedArgs{"id": id, "name": "Ann"})
	}
	f.rewritten(f.db, named, pgx.QueryExecModeSimpleProtocol, pgx.StrictNamedArgs{"id": 2, "name": "Ann"})
	if err := compare.Query(t.Context(), f.db, named, pgx.StrictNamedArgs{"id": 2}).Err; err == nil {
		t.Error("a missing strict argument was let through")
	}
	f.asWritten(f.db, "SELECT DISTINCT id, name FROM authors WHERE id = @id") // an absolute value
	f.rewritten(f.db, authorsAbove, pgx.QueryExecModeExec, 1)
	f.rewritten(f.db, authors+" WHERE id = ANY($1)", []int32{1, 3})
	f.rewritten(f.db, authors+" WHERE name = $1", sql.NullString{})

	calls := 0
	f.same(f.db, authors, suffixRewriter{&calls})
	if f.wasRewritten(false); calls != 2 {
		t.Errorf("the rewriter ran %d times, want once for each driver", calls)
	}
}

func positionOf(err error) string {
	if pgErr := (*pgconn.PgError)(nil); errors.As(err, &pgErr) && pgErr.Position != 0 {
		return "set"
	}
	if pqErr := pq.As(err); pqErr != nil && pqErr.Position != "" {
		return "set"
	}
	return ""
}

func TestErrorsAreTheOriginals(t *testing.T) {
	forEachDriver(t, always, func(f *fixture) {
		const invalid = "SELECT id FROM (SELECT DISTINCT id, name + 1 AS unused FROM authors) t"
		for range 2 {
			answer := compare.Query(f.Context(), f.db, invalid)
			if answer.SQLState() != "42883" || positionOf(answer.Err) == "" {
				f.Fatalf("invalid original: %v", answer.Err)
			}
		}
		f.rewritten(f.db, authors+" WHERE id = '1'")
		answer := compare.Query(f.Context(), f.db, authors+" WHERE id = 'one'")
		if answer.SQLState() != "22P02" || positionOf(answer.Err) != "" {
			f.Fatalf("a bad literal in a known shape: %#v", answer.Err)
		}
		answer = compare.Query(f.Context(), f.db, "SELECT DISTINCT id, 1 / (3 - id) FROM authors")
		if f.wasRewritten(true); answer.SQLState() != "22012" {
			f.Fatalf("an error among the rows: %v", answer.Err)
		}
	})
}

func TestCancellation(t *testing.T) {
	f := newFixture(t, always)
	const slow = "SELECT DISTINCT id, (SELECT count(*) FROM generate_series(1, 30000) a, generate_series(1, 30000) b) FROM authors"
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if err := compare.Query(ctx, f.db, slow).Err; !errors.Is(err, context.DeadlineExceeded) {
		t.Fatal(err)
	}
	// These run out at every stage of the first call.
	for delay := 50 * time.Microsecond; delay < 20*time.Millisecond; delay += delay / 2 {
		check(t, f.db.Ping())
		ctx, cancel := context.WithTimeout(t.Context(), delay)
		err := compare.Query(ctx, f.db, tags).Err
		cancel()
		if err != nil && !errors.Is(err, context.DeadlineExceeded) && !errors.Is(err, driver.ErrBadConn) {
			t.Fatalf("after %v: %v", delay, err)
		}
	}
	f.rewritten(f.db, tags)
}

func TestDeadConnectionIsReplaced(t *testing.T) {
	f := newFixture(t, always)
	conn := f.conn()
	f.rewritten(conn, authors)
	f.exec(f.bare, "SELECT pg_terminate_backend($1, 5000)", f.value(conn, "SELECT pg_backend_pid()"))
	if compare.Query(t.Context(), conn, authors).Err == nil {
		t.Fatal("a dead connection answered")
	}
	_ = conn.Close()
	if open := f.db.Stats().OpenConnections; open != 0 {
		t.Errorf("%d dead connections went back to the pool", open)
	}
	f.rewritten(f.db, authors)

	// Here our own statement is the one that finds the connection dead.
	f.exec(f.bare, "SELECT pg_terminate_backend($1, 5000)", f.value(f.db, "SELECT pg_backend_pid()"))
	f.rewritten(f.db, tags)
}

type closingConnector struct {
	driver.Connector
	closed *bool
}

func (c closingConnector) Close() error {
	*c.closed = true
	return nil
}

func TestClosingClosesTheWrappedConnector(t *testing.T) {
	f, closed := newDatabase(t, ""), false
	f.wrap(closingConnector{overPgx(t, f.dsn), &closed})
	if check(t, f.db.Close()); !closed {
		t.Error("the wrapped connector is still open")
	}
}

func TestPrepareWithoutContextIsRewritten(t *testing.T) {
	f := newFixture(t, always)
	check(t, f.conn().Raw(func(driverConn any) error {
		stmt, err := driverConn.(driver.Conn).Prepare(authors)
		check(t, err)
		_, err = stmt.(driver.StmtExecContext).ExecContext(t.Context(), nil)
		f.wasRewritten(true)
		return errors.Join(err, stmt.Close())
	}))
}

func TestTwoOpenResultsOnOneConnection(t *testing.T) {
	f := newFixture(t, always)
	tx := f.begin(f.db, nil)
	empty, err := tx.Query(authorsAbove, 9)
	check(t, err)
	f.rewritten(tx, tags)
	check(t, errors.Join(empty.Err(), empty.Close()))

	unread, err := tx.Query(authors)
	check(t, err)
	if compare.Query(t.Context(), tx, authors+" WHERE id < 3").Err == nil {
		t.Error("a busy connection answered")
	}
	check(t, errors.Join(unread.Err(), unread.Close()))
}

func TestClosingRowsAgainLeavesTheNextQueryAlone(t *testing.T) {
	check(t, newFixture(t, always).conn().Raw(func(raw any) error {
		conn := raw.(driver.QueryerContext)
		first, err := conn.QueryContext(t.Context(), authors, nil)
		check(t, err)
		check(t, first.Close())
		second, err := conn.QueryContext(t.Context(), authors, nil)
		check(t, err)
		check(t, first.Close())
		for range 3 {
			check(t, second.Next(make([]driver.Value, 3)))
		}
		return second.Close()
	}))
}

func TestErrorThatLooksLikeARefusalRunsOnce(t *testing.T) {
	const setup = "CREATE SEQUENCE calls; UPDATE tags SET name = 'not a type'"
	w := newTwins(t, setup, always+" pgflat_params=on")
	w.fail("42601", "SELECT nextval('calls'), name::regtype FROM tags WHERE id IN (SELECT DISTINCT id FROM authors)")
	w.fail("42601", "SELECT nextval('calls'), name::regtype FROM tags WHERE id = 1")
	w.run("SELECT last_value FROM calls")
}

func TestStatementsThatShareARewriteSurviveANewColumn(t *testing.T) {
	const first = "SELECT * FROM authors WHERE id = 1 ORDER BY name LIMIT "
	newTwins(t, "", always).run(first+"5", "BEGIN", "ALTER TABLE authors ADD x int", first+"6")
}

func TestStatementsThatShareARewriteFollowAColumnsType(t *testing.T) {
	const first = "SELECT id FROM events WHERE id = $1 AND at < $2 ORDER BY at LIMIT "
	w := newTwins(t, "CREATE TABLE events (id int PRIMARY KEY, at date); INSERT INTO events VALUES (1, '2020-01-02')", always)
	at := time.Date(2020, 1, 2, 10, 0, 0, 0, time.UTC)
	w.call(first+"5", 1, at)
	w.run("ALTER TABLE events ALTER at TYPE timestamp")
	for range 40 { // enough for the connection to repeat its decision
		w.call(first+"6", 1, at)
	}
}

func TestRefusedRewriteIsResentWithAMapArgument(t *testing.T) {
	const query = "SELECT t.a, t.b FROM (SELECT DISTINCT * FROM notes) AS t (a, b, c) WHERE t.c @> $1"
	w := newTwins(t, `CREATE TABLE notes (id int PRIMARY KEY, name text, body jsonb); INSERT INTO notes VALUES (1, 'a', '{"a": 1}')`, always)
	w.call(query, map[string]any{"a": 1})
	w.elsewhere("ALTER TABLE notes RENAME name TO label")
	w.call(query, map[string]any{"a": 1})
}
