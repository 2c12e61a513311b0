package driver_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const (
	parents = `
CREATE TABLE parents (id int PRIMARY KEY);
CREATE TABLE children (id int PRIMARY KEY, parent_id int NOT NULL, unindexed int NOT NULL);
CREATE INDEX ON children (parent_id);`
	fillParents = `
INSERT INTO parents SELECT generate_series(1, 100);
INSERT INTO children SELECT i, i % 100, i % 100 FROM generate_series(1, 30000) i;
ANALYZE;`

	// Counting for each parent wins for a few parents and an index, and loses badly without.
	countChildren = `SELECT DISTINCT p.id, g.n FROM parents p
LEFT JOIN (SELECT %[1]s, count(*) AS n FROM children GROUP BY %[1]s) g ON g.%[1]s = p.id WHERE p.id <= $1`
)

func (f *fixture) fired() []string { return f.stats().Shapes[0].Fired }

func TestLosingRuleLeavesTheOthersGains(t *testing.T) {
	f := newDatabase(t, parents+fillParents)
	f.open("pgflat=on")
	query := fmt.Sprintf(countChildren, "unindexed")
	f.rewritten(f.db, query, 100)
	if fired := f.fired(); slices.Contains(fired, "aggregate-per-parent") {
		t.Errorf("fired %v", fired)
	}
	f.open("pgflat=on pgflat_cost=off")
	f.rewritten(f.db, query, 100)
	if fired := f.fired(); !slices.Contains(fired, "aggregate-per-parent") {
		t.Errorf("with pgflat_cost=off, fired %v", fired)
	}
}

// settle calls a query until it goes out rewritten several times in a row.
func (f *fixture) settle(call func()) {
	f.Helper()
	for calls, run := 0, 0; run < 5; calls++ {
		before := f.stats().Rewritten
		if call(); f.stats().Rewritten > before {
			run++
		} else if run = 0; calls > 300 {
			f.Fatalf("the statement did not come to be rewritten: %v", f.stats().PassedThrough)
		}
	}
}

func TestRiskyRewriteAuditionsBeforeItAnswers(t *testing.T) {
	for name, inner := range innerDrivers {
		t.Run(name, func(t *testing.T) {
			f := newDatabase(t, parents+fillParents)
			f.wrap(inner(t, f.dsn))
			query := strings.Replace(fmt.Sprintf(countChildren, "parent_id"), "DISTINCT ", "", 1)
			f.asWritten(f.db, query, 2)
			if f.sent("statement_timeout") > 0 {
				t.Error("the first call had an audition too")
			}
			f.settle(func() { f.same(f.db, query, 2) })
			if shape := f.stats().Shapes[0]; !shape.Measured || f.sent("statement_timeout") == 0 {
				t.Errorf("%d auditions for %+v", f.sent("statement_timeout"), shape)
			}
		})
	}
}

func TestRiskyRewriteOfAWriteIsNeverTried(t *testing.T) {
	f := newDatabase(t, parents+fillParents+"CREATE TABLE counts (id int, n int)")
	f.open("pgflat=on")
	insert := "INSERT INTO counts " + strings.Replace(fmt.Sprintf(countChildren, "parent_id"), "DISTINCT ", "", 1)
	for range 6 {
		f.exec(f.db, insert, 2)
	}
	if rows, stats := f.value(f.bare, "SELECT count(*) FROM counts"), f.stats(); rows != "12" || stats.Rewritten > 0 || len(stats.Shapes) != 1 {
		t.Errorf("%s rows, %d calls rewritten", rows, stats.Rewritten)
	}
}

func TestChoiceFollowsTheTablesSize(t *testing.T) {
	f := newDatabase(t, parents+"ANALYZE")
	f.open("pgflat=on pgflat_lease=1h")
	query := fmt.Sprintf(countChildren, "unindexed")
	f.rewritten(f.db, query, 100)
	f.exec(f.db, fillParents)
	f.wire.Reset()
	for calls := 0; f.sent("EXPLAIN") == 0; calls++ {
		if f.same(f.db, query, 100); calls == 3 {
			t.Fatal("the statement was not planned again")
		}
	}
}
