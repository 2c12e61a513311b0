package stats_test

import (
	"context"
	"database/sql"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/stats"
)

func TestMain(m *testing.M) {
	pgtest.Main(m)
}

const setup = `
CREATE TABLE customers (id int PRIMARY KEY, name text);
CREATE TABLE orders (id int PRIMARY KEY, customer_id int);
INSERT INTO customers SELECT i, 'name ' || i FROM generate_series(1, 5000) i;
INSERT INTO orders SELECT i, i FROM generate_series(1, 50) i;
ANALYZE`

func open(t *testing.T, settings string) (*sql.DB, *stats.Recorder) {
	t.Helper()
	db := pgtest.Open(t, "pgflat", pgtest.Database(t, setup)+"&"+settings)
	recorder, err := stats.Of(db)
	if err != nil {
		t.Fatal(err)
	}
	return db, recorder
}

type querier interface {
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// ask returns the line from which it ran the query.
func ask(ctx context.Context, t *testing.T, db querier, query string, args ...any) int {
	var answer string
	_, _, line, _ := runtime.Caller(0)
	if err := db.QueryRowContext(ctx, query, args...).Scan(&answer); err != nil {
		t.Error(err)
	}
	return line + 1
}

func inTransaction(t *testing.T, db *sql.DB, work func(*sql.Tx)) {
	t.Helper()
	tx, err := db.BeginTx(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	work(tx)
	if err := tx.Commit(); err != nil {
		t.Fatal(err)
	}
}

const lookup = "SELECT name FROM customers WHERE id = $1"

func TestLoopInATransactionIsFound(t *testing.T) {
	db, recorder := open(t, "pgflat=on")
	line := 0
	for _, keys := range []int{25, 12, 9} {
		inTransaction(t, db, func(tx *sql.Tx) {
			for id := range keys {
				line = ask(t.Context(), t, tx, lookup, id+1)
				ask(t.Context(), t, tx, "SELECT count(*) FROM orders")
			}
		})
	}
	_, file, _, _ := runtime.Caller(0)
	want := stats.NPlusOne{
		SQL: lookup, Batched: "SELECT name, id FROM customers WHERE id = ANY($1)", Calls: 25, Occurrences: 2,
		Within: "transaction", Function: "github.com/pgflat/pgflat/stats_test.ask", File: file, Line: line,
	}
	if got := recorder.Snapshot().NPlusOne; len(got) != 1 || got[0] != want {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestLoopOfInlinedValuesInARequestIsFound(t *testing.T) {
	db, recorder := open(t, "pgflat=observe")
	db.SetMaxOpenConns(4)
	ctx := stats.MarkRequest(t.Context())
	var group sync.WaitGroup
	for id := range 15 {
		group.Go(func() {
			ask(ctx, t, db, fmt.Sprintf("SELECT id FROM customers WHERE name = 'name %d' AND id > 0 /* span %[1]d */", id+1))
		})
	}
	group.Wait()
	got := recorder.Snapshot().NPlusOne
	if len(got) != 1 || got[0].Calls != 15 || got[0].Within != "request" || got[0].Batched != "SELECT id, name FROM customers WHERE name = ANY($1) AND id > ?" {
		t.Errorf("got %+v", got)
	}
}

func TestOtherRepeatsAreNoFinding(t *testing.T) {
	db, recorder := open(t, "pgflat=on")
	inTransaction(t, db, func(tx *sql.Tx) {
		for id := range 20 {
			ask(t.Context(), t, tx, lookup, 1)
			ask(t.Context(), t, tx, "SELECT name FROM customers WHERE id > $1 ORDER BY id LIMIT 1", id)
			ask(t.Context(), t, tx, "INSERT INTO orders VALUES ($1) RETURNING id", 100+id)
		}
	})
	for id := range 20 {
		ask(t.Context(), t, db, lookup, id+1)
		ask(stats.MarkRequest(t.Context()), t, db, lookup, id+1)
		inTransaction(t, db, func(tx *sql.Tx) { ask(t.Context(), t, tx, lookup, id+1) })
	}
	if got := recorder.Snapshot().NPlusOne; len(got) > 0 {
		t.Errorf("got %+v", got)
	}
}

func TestThresholdIsASetting(t *testing.T) {
	dsn := pgtest.Database(t, setup) + "&pgflat=on"
	for threshold, findings := range map[int]int{3: 1, 13: 0, 0: 0} {
		recorder := stats.New(stats.WithNPlusOneThreshold(threshold))
		db, err := driver.Open(dsn, driver.WithStats(recorder))
		if err != nil {
			t.Fatal(err)
		}
		ctx := stats.MarkRequest(t.Context())
		for id := range 12 {
			ask(ctx, t, db, lookup, id+1)
		}
		if got := recorder.Snapshot().NPlusOne; len(got) != findings || db.Close() != nil {
			t.Errorf("threshold %d: got %+v", threshold, got)
		}
	}
}

func TestEachModeTellsItsPart(t *testing.T) {
	for settings, holds := range map[string]func(stats.Shape) bool{
		"pgflat=observe": func(s stats.Shape) bool {
			return s.Rewritten.Calls == 0 && s.EstimatedGain > 1 && s.Potential == 0 && s.Saved == 0 && !s.Measured
		},
		"pgflat=verify&pgflat_sample=1": func(s stats.Shape) bool { return s.Rewritten.Calls == 0 && s.Verified == 3 && s.Measured },
		"pgflat=on&pgflat_cost=off":     func(s stats.Shape) bool { return s.Rewritten.Calls == 3 && s.Potential == 0 && !s.Measured },
	} {
		db, recorder := open(t, settings)
		for i := range 3 {
			ask(t.Context(), t, db, fmt.Sprintf("SELECT count(*) FROM (SELECT DISTINCT * FROM customers WHERE name <> 'secret %d' ORDER BY name) c", i))
		}
		s := recorder.Snapshot()
		if len(s.Shapes) != 1 || s.Shapes[0].Calls != 3 || len(s.Shapes[0].Fired) == 0 || !holds(s.Shapes[0]) || strings.Contains(recorder.String(), "secret") {
			t.Errorf("%s: %s", settings, recorder)
		}
	}
}

func TestAdviceNamesTheColumn(t *testing.T) {
	db, recorder := open(t, "pgflat=on")
	for range 2 {
		ask(t.Context(), t, db, "SELECT count(*) FROM customers WHERE id NOT IN (SELECT customer_id FROM orders)")
	}
	if got := recorder.Snapshot().Advice; len(got) != 1 || got[0].Calls != 2 || !strings.Contains(got[0].Text, "orders.customer_id") {
		t.Errorf("got %+v", got)
	}
}

func TestOfRefusesAnotherDriversPool(t *testing.T) {
	if _, err := stats.Of(pgtest.Open(t, "pgx", pgtest.Database(t, ""))); err == nil {
		t.Error("no error")
	}
}
