package driver_test

import (
	"bytes"
	"context"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	pg "github.com/pganalyze/pg_query_go/v5"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/stats"
)

func TestObserve(t *testing.T) {
	f := newFixture(t, "pgflat=observe pgflat_lease=0")
	conn := f.conn()
	f.asWritten(conn, authors)
	f.runsAlone(func() { f.asWritten(conn, authors) })
	f.passed("observe mode", 2)
	shape := f.stats().Shapes[0]
	if shape.EstimatedGain <= 1 || shape.Measured || shape.Original.Timed != 2 || !slices.Contains(shape.Fired, "redundant-distinct") {
		t.Errorf("%+v", shape)
	}
}

func TestVerify(t *testing.T) {
	forEachDriver(t, "pgflat=verify pgflat_sample=1", func(f *fixture) {
		f.asWritten(f.db, authorsAbove, 1)
		tx := f.begin(f.db, nil)
		f.asWritten(tx, authorsAbove, 0)
		f.exec(tx, "UPDATE books SET title = title || '!' WHERE author_id IN (SELECT DISTINCT id FROM authors)")
		check(f, tx.Commit())
		if title := f.value(f.bare, "SELECT title FROM books WHERE id = 1"); title != "a!" {
			f.Errorf("the update left %q", title)
		}
		if stats := f.stats(); stats.Verified != 2 || stats.Mismatches+stats.Rewritten != 0 {
			f.Errorf("%+v", stats)
		}
	})
}

func TestVerifyTakesTheFirstCallAndThenASample(t *testing.T) {
	f := newFixture(t, "pgflat=verify pgflat_sample=1e-12 pgflat_lease=0")
	conn := f.conn()
	f.asWritten(conn, authors)
	f.runsAlone(func() { f.asWritten(conn, authors) })
	if stats := f.stats(); stats.Verified != 1 || !stats.Shapes[0].Measured {
		t.Errorf("%+v", stats)
	}
}

func TestVerifyLeavesVolatileQueriesAlone(t *testing.T) {
	f := newFixture(t, "pgflat=verify pgflat_sample=1")
	f.exec(f.bare, "CREATE SEQUENCE calls")
	f.returns(3, f.db, "SELECT nextval('calls'), a.* FROM ("+authors+") a")
	if last := f.value(f.bare, "SELECT last_value FROM calls"); last != "3" || f.stats().Verified != 0 {
		t.Errorf("the sequence is at %s", last)
	}
}

func TestVerifyCatchesAnUnsoundRule(t *testing.T) {
	var log bytes.Buffer
	recorder := stats.New(stats.WithLogger(slog.New(slog.NewTextHandler(&log, nil))))
	f := newFixture(t, "pgflat=verify pgflat_sample=1", onDistinct(func(*pg.SelectStmt) {}), pgflat.WithStats(recorder))
	conn := f.conn()
	const names = "SELECT DISTINCT name FROM authors WHERE name <> 'secret' AND name <> $1"
	f.asWritten(conn, names, "hidden")
	f.runsAlone(func() { f.asWritten(conn, names, "hidden") })
	f.passed("answers differed", 1)
	logged := log.String()
	if !strings.Contains(logged, "2 rows became 3") || !strings.Contains(logged, "careless") ||
		strings.Contains(logged, "secret") || strings.Contains(logged, "hidden") {
		t.Errorf("logged %q", logged)
	}
}

func TestVerifyAmidWrites(t *testing.T) {
	f := newFixture(t, "pgflat=verify pgflat_sample=1 pgflat_lease=1h")
	stop, stopped := make(chan struct{}), make(chan error)
	go func() {
		for {
			select {
			case <-stop:
				stopped <- nil
				return
			default:
			}
			if _, err := f.bare.Exec("UPDATE tags SET name = md5(name)"); err != nil {
				stopped <- err
				return
			}
		}
	}()
	const calls = 20
	for range calls {
		f.returns(1, f.db, tags)
	}
	outside := f.stats().Verified
	tx := f.begin(f.db, nil)
	for range calls {
		f.returns(1, tx, tags)
	}
	close(stop)
	if check(t, <-stopped); outside != calls || f.stats().Mismatches != 0 {
		t.Errorf("%d verified outside a transaction, %d mismatches", outside, f.stats().Mismatches)
	}
}

func TestNPlusOneIsFound(t *testing.T) {
	for name, within := range map[string]func(*fixture) compare.Querier{
		"BeginTx": func(f *fixture) compare.Querier { return f.begin(f.db, nil) },
		"BEGIN": func(f *fixture) compare.Querier {
			conn := f.conn()
			f.exec(conn, "BEGIN")
			return conn
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, "pgflat=on")
			loop := func(on compare.Querier) {
				for id := range 12 {
					f.same(on, "SELECT name FROM authors WHERE id = $1", id)
				}
			}
			if loop(f.db); len(f.stats().NPlusOne) != 0 {
				t.Fatal("a finding outside any transaction")
			}
			loop(within(f))
			if found := f.stats().NPlusOne; len(found) != 1 || found[0].Calls != 12 {
				t.Errorf("%+v", found)
			}
		})
	}
}

func TestVerifyAllowsForAnOriginalThatVaries(t *testing.T) {
	f := newDatabase(t, library+"CREATE VIEW dice AS SELECT random() AS roll")
	f.open("pgflat=verify pgflat_cost=off")
	f.returns(3, f.db, "SELECT DISTINCT id, statement_timestamp() FROM authors")
	f.returns(3, f.db, "SELECT DISTINCT id, (SELECT roll FROM dice) FROM authors")
	if mismatches, runs := f.stats().Mismatches, f.sent("SELECT authors.id, statement_timestamp()"); mismatches > 0 || runs == 0 {
		t.Errorf("%d mismatches, and the rewrite was sent %d times", mismatches, runs)
	}
}

func TestVerifyKeepsAShorterTimeout(t *testing.T) {
	// Only under the session's timeout does the division fail, and then nothing is verified.
	const query = "SELECT DISTINCT id, 1 / (current_setting('statement_timeout') <> '7s')::int FROM authors"
	forEachDriver(t, "pgflat=verify pgflat_cost=off", func(f *fixture) {
		ctx, cancel := context.WithTimeout(f.Context(), time.Hour)
		defer cancel()
		conn := f.conn()
		f.exec(conn, "SET statement_timeout = '7s'")
		check(f, compare.Query(ctx, conn, authors).Err)
		if state := compare.Query(ctx, conn, query).SQLState(); state != "22012" || f.stats().Verified != 1 {
			f.Errorf("SQLSTATE %q, and %d verified", state, f.stats().Verified)
		}
	})
}
