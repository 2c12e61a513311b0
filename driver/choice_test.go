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

func TestCloseEstimateIsTriedOnTheProgramsOwnCalls(t *testing.T) {
	f := newDatabase(t, parents+fillParents)
	f.open("pgflat=on pgflat_lease=1h")
	query := strings.Replace(fmt.Sprintf(countChildren, "unindexed"), "DISTINCT ", "", 1)
	stmt, err := f.db.Prepare(query)
	check(t, err)
	defer func() { check(t, stmt.Close()) }()
	call := func() {
		if answer := ask(stmt, 2); len(answer.Rows) != 2 {
			t.Fatalf("%+v", answer)
		}
	}
	if call(); f.lastRun() == query {
		t.Error("the rewrite did not go first")
	}
	if f.runsAlone(call); f.lastRun() != query {
		t.Errorf("the second call sent %q, want the original", f.lastRun())
	}
	if shape := f.stats().Shapes[0]; !shape.Measured {
		t.Errorf("%+v", shape)
	}
}

func TestChoiceFollowsTheTablesSize(t *testing.T) {
	f := newDatabase(t, parents+"ANALYZE")
	f.open("pgflat=on pgflat_lease=1h")
	query := fmt.Sprintf(countChildren, "unindexed")
	f.rewritten(f.db, query, 100)
	if fired := f.fired(); !slices.Contains(fired, "aggregate-per-parent") {
		t.Fatalf("on empty tables, fired %v", fired)
	}
	f.exec(f.db, fillParents)
	f.rewritten(f.db, query, 100)
	if fired := f.fired(); slices.Contains(fired, "aggregate-per-parent") {
		t.Errorf("on full tables, fired %v", fired)
	}
}
