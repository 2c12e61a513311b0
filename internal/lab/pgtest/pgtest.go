// Package pgtest gives tests a real PostgreSQL.
package pgtest

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"regexp"
	"sync"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib" // for Open(t, "pgx", dsn)

	"github.com/pgflat/pgflat/internal/lab/wiretap"
	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
)

var (
	started     *pgserver.Server
	startShared = sync.OnceValue(func() (err error) {
		started, err = pgserver.Start(context.Background())
		return err
	})
)

// Each package has a server of its own, so that none sees another's transactions, roles or checkpoints.
func init() { pgserver.Hurry() }

// Main runs the tests, and then stops the server that they share. Call it from TestMain.
func Main(m *testing.M) {
	code := m.Run()
	if started != nil {
		if err := started.Stop(); err != nil {
			fmt.Fprintln(os.Stderr, "stopping PostgreSQL:", err)
			code = max(code, 1)
		}
	}
	os.Exit(code)
}

// Server returns the server that the tests of this package share, and starts it at first use.
func Server(t testing.TB) *pgserver.Server {
	t.Helper()
	if err := startShared(); err != nil {
		t.Fatal(err)
	}
	return started
}

// Dedicated starts a server for this test alone, to configure, restart or replicate.
func Dedicated(t testing.TB, options ...pgserver.Option) *pgserver.Server {
	t.Helper()
	server, err := pgserver.Start(t.Context(), append(options, pgserver.Dedicated())...)
	if err != nil {
		t.Fatal(err)
	}
	cleanUp(t, server.Stop)
	return server
}

// Database makes a fresh database on the shared server, and drops it when the test ends.
// It is a copy: each setupSQL runs once, and the counters of pg_stat_user_tables start from zero.
// The DSN is a URL with a query part, so "&pgflat=on" can be appended.
func Database(t testing.TB, setupSQL string) (dsn string) {
	t.Helper()
	server := Server(t)
	dsn, err := copyOfTemplate(t.Context(), server, setupSQL)
	if err != nil {
		t.Fatal(err)
	}
	cleanUp(t, func() error { return server.DropDatabase(t.Context(), dsn) })
	return dsn
}

var (
	templatesMu sync.Mutex
	templates   = map[string]string{} // the DSN for each setup
	// A copy has neither its template's name, nor its settings and grants.
	concernsDatabase = regexp.MustCompile(`(?i)database`)
)

func copyOfTemplate(ctx context.Context, server *pgserver.Server, setupSQL string) (dsn string, err error) {
	if setupSQL == "" || concernsDatabase.MatchString(setupSQL) {
		return server.CreateDatabase(ctx, setupSQL)
	}
	templatesMu.Lock()
	defer templatesMu.Unlock()
	if templates[setupSQL] == "" {
		if templates[setupSQL], err = server.CreateDatabase(ctx, setupSQL); err != nil {
			return "", err
		}
	}
	return server.CopyDatabase(ctx, templates[setupSQL])
}

// Open opens a pool that is closed when the test ends.
func Open(t testing.TB, driverName, dsn string) *sql.DB {
	t.Helper()
	db, err := sql.Open(driverName, dsn)
	if err != nil {
		t.Fatal(err)
	}
	cleanUp(t, db.Close)
	return db
}

// Recorder lists the SQL that reaches a server.
type Recorder = wiretap.Recorder

// Record puts a proxy on loopback before the server of dsn, and returns the DSN that leads through it.
func Record(t testing.TB, dsn string) (proxiedDSN string, recorder *Recorder) {
	t.Helper()
	tap, err := wiretap.Start(dsn)
	if err != nil {
		t.Fatal(err)
	}
	cleanUp(t, tap.Close)
	return tap.DSN, &tap.Recorder
}

func cleanUp(t testing.TB, undo func() error) {
	t.Cleanup(func() {
		if err := undo(); err != nil {
			t.Errorf("cleaning up: %v", err)
		}
	})
}
