package driver_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/lib/pq"
	"github.com/ngrok/sqlmw"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/stats"
)

func TestMain(m *testing.M) {
	pgtest.Main(m)
}

const (
	library = `
CREATE TABLE authors (id int PRIMARY KEY, name varchar(20) NOT NULL, fee numeric(6,2));
CREATE TABLE books (id int PRIMARY KEY, author_id int NOT NULL REFERENCES authors, title text);
INSERT INTO authors VALUES (1, 'Ann', 1.5), (2, 'Bo', NULL), (3, 'Ann', 3);
INSERT INTO books VALUES (1, 1, 'a'), (2, 1, 'b'), (3, 2, NULL);
CREATE TABLE tags (id int PRIMARY KEY, name text);
INSERT INTO tags VALUES (1, 'a');
ANALYZE;`

	// Each of these has a DISTINCT that a key makes needless.
	authors      = "SELECT DISTINCT id, name, fee FROM authors"
	authorsAbove = "SELECT DISTINCT id, name, fee FROM authors WHERE id > $1"
	tags         = "SELECT DISTINCT id, name FROM tags"

	spoilTags = "ALTER TABLE tags DROP CONSTRAINT tags_pkey; INSERT INTO tags VALUES (1, 'a')"
	// always sends every rewrite, on a lease that no test outlasts.
	always    = "pgflat=on pgflat_cost=off pgflat_lease=1h"
	everyCall = "pgflat=on pgflat_cost=off pgflat_lease=0"
)

var execModes = []string{"cache_statement", "cache_describe", "describe_exec", "exec", "simple_protocol"}

// fixture is a database, with a pool of one pgflat connection whose traffic is recorded.
type fixture struct {
	*testing.T
	db   *sql.DB
	bare *sql.DB
	wire *pgtest.Recorder
	dsn  string // through the recorder
}

// innerDriver makes the connector that pgflat wraps.
type innerDriver func(t testing.TB, dsn string) driver.Connector

func overPgx(t testing.TB, dsn string) driver.Connector {
	config, err := pgx.ParseConfig(dsn)
	check(t, err)
	return stdlib.GetConnector(*config)
}

func overPq(t testing.TB, dsn string) driver.Connector {
	connector, err := pq.NewConnector(dsn)
	check(t, err)
	return connector
}

// overHiddenPgx stands for a tracing wrapper that gives no way to the pgx connection.
func overHiddenPgx(t testing.TB, dsn string) driver.Connector {
	connector, err := sqlmw.Driver(stdlib.GetDefaultDriver(), sqlmw.NullInterceptor{}).(driver.DriverContext).OpenConnector(dsn)
	check(t, err)
	return connector
}

// innerDrivers has one driver for each way in which pgflat asks the server.
var innerDrivers = map[string]innerDriver{"pgx": overPgx, "pq": overPq, "hidden pgx": overHiddenPgx}

// forEachDriver runs test over each of them.
func forEachDriver(t *testing.T, settings string, test func(f *fixture)) {
	for name, inner := range innerDrivers {
		t.Run(name, func(t *testing.T) {
			f := newDatabase(t, library)
			f.wrap(inner(t, f.dsn), pgflat.WithSettings(settings))
			test(f)
		})
	}
}

func newDatabase(t *testing.T, setup string) *fixture {
	dsn := pgtest.Database(t, setup)
	f := &fixture{T: t, bare: pgtest.Open(t, "pgx", dsn+"&default_query_exec_mode=describe_exec")}
	f.dsn, f.wire = pgtest.Record(t, dsn)
	return f
}

// newFixture opens the library. settings are URL parameters, separated by spaces.
func newFixture(t *testing.T, settings string, options ...pgflat.Option) *fixture {
	f := newDatabase(t, library)
	f.open(settings, options...)
	return f
}

func (f *fixture) open(settings string, options ...pgflat.Option) {
	db, err := pgflat.Open(strings.Join(append([]string{f.dsn}, strings.Fields(settings)...), "&"), options...)
	check(f, err)
	f.use(db)
}

func (f *fixture) wrap(inner driver.Connector, options ...pgflat.Option) {
	connector, err := pgflat.NewConnector(inner, options...)
	check(f, err)
	f.use(sql.OpenDB(connector))
}

func (f *fixture) use(db *sql.DB) {
	f.db = db
	db.SetMaxOpenConns(1)
	f.Cleanup(func() { check(f, db.Close()) })
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (f *fixture) conn() *sql.Conn {
	conn, err := f.db.Conn(f.Context())
	check(f, err)
	f.Cleanup(func() { _ = conn.Close() })
	return conn
}

func (f *fixture) begin(db *sql.DB, options *sql.TxOptions) *sql.Tx {
	tx, err := db.BeginTx(context.Background(), options)
	check(f, err)
	f.Cleanup(func() { _ = tx.Rollback() })
	return tx
}

func (f *fixture) exec(on compare.Querier, query string, args ...any) {
	f.Helper()
	check(f, compare.Exec(f.Context(), on, query, args...).Err)
}

func ask(stmt *sql.Stmt, args ...any) compare.Answer {
	return compare.Read(stmt.Query(args...)) //nolint:rowserrcheck // Read does
}

// value returns the one value that a query yields.
func (f *fixture) value(on compare.Querier, query string) (value string) {
	f.Helper()
	rows, err := on.QueryContext(f.Context(), query)
	check(f, err)
	defer func() { check(f, rows.Close()) }()
	rows.Next()
	check(f, rows.Err())
	check(f, rows.Scan(&value))
	return value
}

// isAside reports whether sql is pgx's ping, or a part of the savepoint around a guarded statement.
func isAside(sql string) bool {
	return sql == "-- ping" || sql == "SAVEPOINT pgflat_call" || sql == "RELEASE SAVEPOINT pgflat_call"
}

// lastRun returns the last statement that the server was told to run.
func (f *fixture) lastRun() string {
	// A look at the catalog may follow the call, for the sake of later ones.
	executed := slices.DeleteFunc(f.wire.Executed(), func(sql string) bool {
		return isAside(sql) || strings.Contains(sql, "'Identity'") || strings.Contains(sql, "'force_generic_plan'")
	})
	if len(executed) == 0 {
		return ""
	}
	return executed[len(executed)-1]
}

// same checks that a query's answer is the one that bare pgx gets.
func (f *fixture) same(on compare.Querier, query string, args ...any) {
	f.Helper()
	got := compare.Query(f.Context(), on, query, args...)
	check(f, got.Err)
	want := compare.Query(f.Context(), f.bare, query, args...)
	if difference := compare.Diff(want, got, compare.AnyOrder); difference != "" {
		f.Fatalf("%s: %s", query, difference)
	}
}

// rewritten checks a query's answer, and that its DISTINCT did not reach the server.
func (f *fixture) rewritten(on compare.Querier, query string, args ...any) {
	f.Helper()
	f.same(on, query, args...)
	f.wasRewritten(true)
}

// asWritten checks a query's answer, and that it reached the server byte for byte.
func (f *fixture) asWritten(on compare.Querier, query string, args ...any) {
	f.Helper()
	f.same(on, query, args...)
	if sent := f.lastRun(); sent != query {
		f.Fatalf("sent %q, want %q", sent, query)
	}
}

func (f *fixture) wasRewritten(want bool) {
	f.Helper()
	if sent := f.lastRun(); sent == "" || strings.Contains(sent, "DISTINCT") == want {
		f.Fatalf("sent %q, want rewritten = %t; passed through: %v", sent, want, f.stats().PassedThrough)
	}
}

// returns checks the number of a query's rows, where another connection would see other data.
func (f *fixture) returns(rows int, on compare.Querier, query string) {
	f.Helper()
	answer := compare.Query(f.Context(), on, query)
	check(f, answer.Err)
	if len(answer.Rows) != rows {
		f.Fatalf("%s: %d rows, want %d; sent %q", query, len(answer.Rows), rows, f.lastRun())
	}
}

// runsAlone checks that call runs one statement on the server, and no other.
func (f *fixture) runsAlone(call func()) {
	f.Helper()
	f.wire.Reset()
	call()
	if executed := slices.DeleteFunc(f.wire.Executed(), isAside); len(executed) != 1 {
		f.Fatalf("ran %q, want one statement", executed)
	}
}

// sent counts the statements that reached the server and hold part.
func (f *fixture) sent(part string) int {
	return len(slices.DeleteFunc(f.wire.Statements(), func(sql string) bool { return !strings.Contains(sql, part) }))
}

func (f *fixture) stats() stats.Snapshot {
	recorder, err := stats.Of(f.db)
	check(f, err)
	return recorder.Snapshot()
}

func (f *fixture) passed(reason string, want uint64) {
	f.Helper()
	if passed := f.stats().PassedThrough; passed[reason] != want {
		f.Fatalf("passed through: %v, want %d for %q", passed, want, reason)
	}
}
