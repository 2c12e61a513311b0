package pgxflat_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/pgflat/pgflat/driver/pgxflat"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestMain(m *testing.M) {
	pgtest.Main(m)
}

const (
	library = `
CREATE TABLE authors (id int PRIMARY KEY, name text NOT NULL);
INSERT INTO authors VALUES (1, 'Ann'), (2, 'Bo'), (3, 'Ann');
CREATE TABLE tags (id int PRIMARY KEY, name text);
INSERT INTO tags VALUES (1, 'a');
CREATE TABLE log (n int UNIQUE DEFERRABLE INITIALLY DEFERRED);
CREATE SCHEMA other;
CREATE TABLE other.tags AS SELECT tags.* FROM tags, generate_series(1, 2);
CREATE FUNCTION doze(seconds float8) RETURNS int STABLE LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(seconds); RETURN 1; END $$;
ANALYZE;`

	// Each of these has a DISTINCT that a key makes needless.
	authorsAbove = "SELECT DISTINCT id, name FROM authors WHERE id > $1 ORDER BY id"
	tags         = "SELECT DISTINCT id, name FROM tags"

	spoilTags = "ALTER TABLE tags DROP CONSTRAINT tags_pkey; INSERT INTO tags VALUES (1, 'a')"
	oneTag    = "[[1 a]]"
	// always sends every rewrite, on a lease that no test outlasts.
	always = "&pgflat=on&pgflat_cost=off&pgflat_lease=1h"
)

// querier is what pools, connections and transactions have in common, and what sqlc asks of them.
type querier interface {
	Exec(context.Context, string, ...any) (pgconn.CommandTag, error)
	Query(context.Context, string, ...any) (pgx.Rows, error)
	QueryRow(context.Context, string, ...any) pgx.Row
	SendBatch(context.Context, *pgx.Batch) pgx.BatchResults
	CopyFrom(context.Context, pgx.Identifier, []string, pgx.CopyFromSource) (int64, error)
	Begin(context.Context) (pgx.Tx, error)
}

// fixture is a database, with a pool of one connection whose traffic is recorded.
type fixture struct {
	*testing.T
	pool *pgxflat.Pool
	bare *pgxpool.Pool
	wire *pgtest.Recorder
}

func newFixture(t *testing.T, settings string, configure ...func(*pgxpool.Config)) *fixture {
	f, direct := &fixture{T: t}, pgtest.Database(t, library)
	var dsn string
	dsn, f.wire = pgtest.Record(t, direct)
	config, err := pgxpool.ParseConfig(dsn + "&pool_max_conns=1" + settings)
	check(t, err)
	for _, change := range configure {
		change(config)
	}
	f.pool, err = pgxflat.NewWithConfig(t.Context(), config)
	check(t, err)
	t.Cleanup(f.pool.Close)
	f.bare, err = pgxpool.New(t.Context(), direct)
	check(t, err)
	t.Cleanup(f.bare.Close)
	return f
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (f *fixture) begin(on querier) pgx.Tx {
	tx, err := on.Begin(f.Context())
	check(f, err)
	f.Cleanup(func() { _ = tx.Rollback(context.Background()) })
	return tx
}

func (f *fixture) acquire() *pgxflat.Conn {
	conn, err := f.pool.Acquire(f.Context())
	check(f, err)
	f.Cleanup(conn.Release)
	return conn
}

func (f *fixture) exec(on querier, sql string) {
	f.Helper()
	_, err := on.Exec(f.Context(), sql)
	check(f, err)
}

// show prints rows, or their error.
func show(rows pgx.Rows, _ error) string {
	all, err := pgx.CollectRows(rows, pgx.CollectableRow.Values)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(all)
}

func (f *fixture) yields(want string, on querier, sql string, args ...any) {
	f.Helper()
	if got := show(on.Query(f.Context(), sql, args...)); got != want {
		f.Fatalf("%s: got %s, want %s", sql, got, want)
	}
}

// sends checks whether the DISTINCT of the last statement that ran was dropped.
func (f *fixture) sends(rewritten bool) {
	f.Helper()
	executed := slices.DeleteFunc(f.wire.Executed(), func(sql string) bool {
		return sql == "-- ping" || sql == "SAVEPOINT pgflat_call" || sql == "RELEASE SAVEPOINT pgflat_call"
	})
	if last := executed[len(executed)-1]; strings.Contains(last, "DISTINCT") == rewritten {
		f.Fatalf("sent %q, want rewritten = %t; passed through: %v", last, rewritten, f.pool.Stats().Snapshot().PassedThrough)
	}
}

func (f *fixture) rewrites(want string, on querier, sql string, args ...any) {
	f.Helper()
	f.yields(want, on, sql, args...)
	f.sends(true)
}

// everywhere runs test on each thing that takes statements.
func everywhere(t *testing.T, settings string, test func(f *fixture, on querier)) {
	for name, place := range map[string]func(f *fixture) querier{
		"pool":        func(f *fixture) querier { return f.pool },
		"connection":  func(f *fixture) querier { return f.acquire() },
		"transaction": func(f *fixture) querier { return f.begin(f.pool) },
		"savepoint":   func(f *fixture) querier { return f.begin(f.begin(f.acquire())) },
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, settings)
			test(f, place(f))
		})
	}
}
