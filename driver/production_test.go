package driver_test

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
)

const (
	slowLibrary = library + `
CREATE FUNCTION doze(seconds float8) RETURNS int STABLE LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(seconds); RETURN 1; END $$;`

	risky = `SELECT DISTINCT a.id, a.name FROM authors a JOIN books r ON r.author_id = a.id
WHERE a.id = $1 AND (SELECT count(*) FROM books b WHERE b.author_id = a.id) > 0`
	nothingToGain = "SELECT b.title, a.name FROM books b JOIN authors a ON a.id = b.author_id WHERE b.id > $1"
)

// slowQuery returns a query that takes so long as written, and next to no time rewritten.
func slowQuery(took time.Duration) string {
	return fmt.Sprintf("SELECT a.id FROM (SELECT DISTINCT id, doze(%g) AS unread FROM authors WHERE id = 1) a WHERE a.id > $1", took.Seconds())
}

func (f *fixture) trips(call func()) int {
	f.wire.Reset()
	call()
	return f.wire.RoundTrips()
}

func (f *fixture) query(on compare.Querier, query string, args ...any) {
	f.Helper()
	check(f, compare.Query(f.Context(), on, query, args...).Err)
}

// firstCall counts the round trips of a new pool's first call. It tries again if a busy machine kept the rules from ending in time.
func firstCall(t *testing.T, inner string, inTransaction bool, query string) (f *fixture, trips int) {
	for range 10 {
		f = newDatabase(t, library)
		f.wrap(innerDrivers[inner](t, f.dsn))
		var on compare.Querier = f.conn()
		if inTransaction {
			f.exec(on, "BEGIN")
		}
		if trips = f.trips(func() { f.query(on, query, 1) }); f.stats().PassedThrough["not planned yet"] == 0 {
			break
		}
	}
	return f, trips
}

func TestRoundTripsOfANewShape(t *testing.T) {
	const bare = 2
	for name, extra := range map[string]int{"pgx": 2, "pq": 8} {
		for _, inTransaction := range []bool{false, true} {
			for _, query := range []string{nothingToGain, authorsAbove, risky} {
				f, trips := firstCall(t, name, inTransaction, query)
				if trips > bare+extra || query != nothingToGain && f.sent("EXPLAIN") == 0 {
					t.Errorf("%s, in a transaction %t: %d round trips and %v for %s", name, inTransaction, trips, f.stats().PassedThrough, query)
				}
			}
		}
	}
}

func TestNewLengthOfAListTakesNoRoundTrip(t *testing.T) {
	for _, marks := range []bool{false, true} {
		for _, query := range []string{slowQuery(20*time.Millisecond) + " AND a.id IN (%s)", nothingToGain + " AND a.id IN (%s)"} {
			f := newDatabase(t, slowLibrary)
			f.open("pgflat=on pgflat_lease=1h")
			conn := f.conn()
			for length := 2; length < 12; length++ {
				items, args := make([]string, length), []any{0}
				for i := range items {
					if items[i] = fmt.Sprint(i); marks {
						items[i], args = fmt.Sprint("$", i+2), append(args, i)
					}
				}
				list := strings.Join(items, ", ")
				trips := f.trips(func() { f.same(conn, fmt.Sprintf(query, list), args...) })
				// On a busy machine a rewrite may lose by bad luck, and get an audition. That is not for the new length.
				if auditions := f.sent("statement_timeout"); length > 2 && trips-auditions != 2 {
					t.Errorf("%d round trips for %d items: %q", trips, length, f.wire.Statements())
				}
			}
			if stats := f.stats(); strings.Contains(query, "doze") && stats.Rewritten < 5 {
				t.Errorf("%d calls rewritten: %v", stats.Rewritten, stats.PassedThrough)
			}
		}
	}
}

func TestStatementPreparedForOneCall(t *testing.T) {
	const bare = 3
	for _, name := range []string{"pgx", "pq"} {
		f := newDatabase(t, slowLibrary)
		f.wrap(innerDrivers[name](t, f.dsn), pgflat.WithSettings("pgflat_lease=1h"))
		conn := f.conn()
		call := func() {
			stmt, err := conn.PrepareContext(t.Context(), slowQuery(20*time.Millisecond))
			check(t, err)
			check(t, ask(stmt, 0).Err)
			check(t, stmt.Close())
		}
		f.settle(call)
		if trips := f.trips(call); trips > bare {
			t.Errorf("%s: %d round trips: %q", name, trips, f.wire.Statements())
		}
	}
}

// within makes a call with a deadline.
func (f *fixture) within(deadline time.Duration, query string, args ...any) error {
	ctx, cancel := context.WithTimeout(f.Context(), deadline)
	defer cancel()
	return compare.Query(ctx, f.db, query, args...).Err
}

// The clock decides nothing here: what counts is that the program's statement is the first that the server gets.
func TestNothingComesBeforeACallWithANearDeadline(t *testing.T) {
	for _, mode := range []string{"on", "observe", "verify"} {
		forEachDriver(t, "pgflat="+mode, func(f *fixture) {
			check(f, f.db.Ping())
			f.wire.Reset()
			if err := f.within(900*time.Millisecond, risky, 1); err != nil {
				f.Log(err)
			}
			if first := f.wire.Statements(); first[0] != risky && first[1] != risky {
				f.Fatalf("sent %q", first)
			}
			for calls := 0; len(f.stats().Shapes) == 0 || mode == "verify" && f.stats().Verified == 0; calls++ {
				if _ = f.within(900*time.Millisecond, risky, 1); calls == 100 {
					f.Fatalf("the statement was never planned: %v", f.stats().PassedThrough)
				}
			}
		})
	}
}

func TestSlowShapeWithTightDeadlinesComesToBeRewritten(t *testing.T) {
	const took = 400 * time.Millisecond
	for name, deadline := range map[string]time.Duration{"met": took * 3 / 2, "never met": took * 4 / 5} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := newDatabase(t, slowLibrary)
			f.open("pgflat=on")
			f.settle(func() { _ = f.within(deadline, slowQuery(took), 0) })
		})
	}
}

func TestLongStatementIsRewrittenOffTheCall(t *testing.T) {
	f := newFixture(t, "pgflat=on")
	query := authors + " WHERE id IN (" + strings.Repeat("1234, ", 60_000) + "1)"
	tx := f.begin(f.db, nil)
	f.runsAlone(func() { f.asWritten(tx, query) })
	check(t, tx.Commit())
	f.passed("not planned yet", 1)
}

func TestGainsArriveOnEveryKindOfConnection(t *testing.T) {
	query := slowQuery(150 * time.Millisecond) // a cold backend on a busy machine is slow to read the catalog
	inTransaction := func(level sql.IsolationLevel, first string) func(*fixture) {
		return func(f *fixture) {
			tx := f.begin(f.db, &sql.TxOptions{Isolation: level})
			f.exec(tx, first)
			f.query(tx, query, 0)
			check(f, tx.Commit())
		}
	}
	plain := func(f *fixture) { f.query(f.db, query, 0) }
	for name, c := range map[string]struct {
		open func(*fixture)
		call func(*fixture)
	}{
		"SET LOCAL":       {nil, inTransaction(sql.LevelDefault, "SET LOCAL app.tenant = 7")},
		"search_path":     {nil, inTransaction(sql.LevelDefault, "SET LOCAL search_path = public")},
		"REPEATABLE READ": {nil, inTransaction(sql.LevelRepeatableRead, "SELECT 1")},
		"short-lived":     {func(f *fixture) { f.open("pgflat=on"); f.db.SetMaxIdleConns(0) }, plain},
		"pgxpool": {func(f *fixture) {
			pool, err := pgxpool.New(f.Context(), f.dsn)
			check(f, err)
			f.Cleanup(pool.Close)
			f.wrap(stdlib.GetPoolConnector(pool))
			f.db.SetMaxIdleConns(0)
		}, plain},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := newDatabase(t, slowLibrary)
			if c.open != nil {
				c.open(f)
			} else {
				f.open("pgflat=on")
			}
			f.settle(func() { c.call(f) })
			if explained := f.sent("EXPLAIN"); explained != 2 {
				t.Errorf("%d estimates, want the pool's first two alone", explained)
			}
		})
	}
}

func TestProbesLeaveNoLiteralAndNoError(t *testing.T) {
	server := pgtest.Dedicated(t, pgserver.Setting("shared_preload_libraries", "pg_stat_statements"), pgserver.Setting("pg_stat_statements.track", "all"))
	dsn, err := server.CreateDatabase(t.Context(), library+"CREATE EXTENSION pg_stat_statements")
	check(t, err)
	for name, inner := range innerDrivers {
		for _, mode := range []string{"on", "observe", "verify"} {
			f := &fixture{T: t, bare: pgtest.Open(t, "pgx", dsn)}
			f.dsn, f.wire = pgtest.Record(t, dsn)
			f.wrap(inner(t, f.dsn), pgflat.WithSettings("pgflat="+mode))
			f.exec(f.bare, "SELECT pg_stat_statements_reset()")
			for range 3 {
				f.query(f.db, risky+" AND a.name <> 'hunter2'", 1)
				tx := f.begin(f.db, nil)
				f.query(tx, authors+" WHERE name <> 'hunter2'")
				f.exec(tx, "UPDATE books SET title = 'hunter2' WHERE id IN (SELECT DISTINCT id FROM (SELECT * FROM tags) t)")
				check(t, tx.Rollback())
			}
			if leaked := f.value(f.bare, "SELECT coalesce(string_agg(query, '; '), '') FROM pg_stat_statements WHERE query ~ 'hunte[r]2'"); leaked != "" || f.sent("EXPLAIN") == 0 {
				t.Errorf("%s, %s: pg_stat_statements holds %s", name, mode, leaked)
			}
		}
	}
	log, err := os.ReadFile(server.LogFile())
	check(t, err)
	for line := range strings.Lines(string(log)) {
		// On a busy machine an audition may run out of time.
		if (strings.Contains(line, "ERROR") || strings.Contains(line, "WARNING")) && !strings.Contains(line, "statement timeout") {
			t.Error(line)
		}
	}
}
