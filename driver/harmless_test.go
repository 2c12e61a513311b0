package driver_test

import (
	"strings"
	"testing"

	pg "github.com/pganalyze/pg_query_go/v5"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// onDistinct returns a rule that drops any DISTINCT, rightly or not, and then does more.
func onDistinct(more func(*pg.SelectStmt)) pgflat.Option {
	return pgflat.WithRules(rewrite.Rule{Name: "careless", Triggers: rewrite.Distinct, Apply: func(q *scope.Query) rewrite.Outcome {
		if !q.IsDistinct() {
			return rewrite.NoMatch
		}
		q.Select.DistinctClause = nil
		more(q.Select)
		return rewrite.Applied
	}})
}

func TestPanicSendsTheOriginal(t *testing.T) {
	f := newFixture(t, always, onDistinct(func(*pg.SelectStmt) { panic("oops") }))
	tx := f.begin(f.db, nil)
	f.asWritten(tx, authors)
	f.runsAlone(func() { f.asWritten(tx, authors) })
	check(t, tx.Commit())
	if caught := f.stats().Caught; caught.Panic != 2 {
		t.Errorf("caught %+v", caught)
	}
}

func TestDescribeGate(t *testing.T) {
	const query = "SELECT DISTINCT name, fee FROM authors WHERE id > $1"
	retarget := func(expression string) func(*pg.SelectStmt) {
		tree, err := pgast.Parse("SELECT " + expression)
		check(t, err)
		return func(s *pg.SelectStmt) {
			target := s.TargetList[1].GetResTarget()
			cast := pgast.Clone(tree.GetSelectStmt().TargetList[0].GetResTarget().Val)
			cast.GetTypeCast().Arg, target.Val, target.Name = target.Val, cast, "fee"
		}
	}
	for fault, spoil := range map[string]func(*pg.SelectStmt){
		"type":     retarget("NULL::float8"),
		"modifier": retarget("NULL::numeric"),
		"invalid":  retarget("NULL::no_such_type"),
	} {
		for name, inner := range map[string]innerDriver{"pgx": overPgx, "pq": overPq} {
			t.Run(fault+" "+name, func(t *testing.T) {
				f := newDatabase(t, library)
				f.wrap(inner(t, f.dsn), pgflat.WithSettings(always), onDistinct(spoil))
				tx := f.begin(f.db, nil)
				f.asWritten(tx, query, 0)
				f.runsAlone(func() { f.asWritten(tx, query, 1) })
				check(t, tx.Commit())
				if stats := f.stats(); stats.Caught.DescribeGate != 2 {
					t.Errorf("passed through: %v", stats.PassedThrough)
				}
			})
		}
	}
}

func TestSessionIsLeftAsItWas(t *testing.T) {
	const state = `SELECT concat_ws(' ', current_setting('lock_timeout'), current_setting('statement_timeout'),
		current_setting('transaction_read_only'), current_setting('transaction_isolation'), current_setting('plan_cache_mode'),
		(SELECT count(*) FROM pg_prepared_statements WHERE name !~ '^(stmtcache|pgflat_catalog)_'), (SELECT count(*) FROM pg_cursors WHERE name <> ''),
		(SELECT count(*) FROM books)) /* pgflat:off */`
	for _, mode := range []string{"on", "verify"} {
		forEachDriver(t, "pgflat="+mode, func(f *fixture) {
			conn := f.conn()
			f.exec(conn, "SET lock_timeout = '7s'")
			unchangedBy := func(query string) {
				before := f.value(conn, state)
				f.same(conn, query, 1)
				if after := f.value(conn, state); after != before {
					f.Fatalf("the session went from %q to %q", before, after)
				}
			}
			unchangedBy(authorsAbove)
			f.exec(conn, "BEGIN")
			f.exec(conn, "DELETE FROM books")
			unchangedBy(authorsAbove + " AND id < 9")
			f.exec(conn, "ROLLBACK")
			unchangedBy(authorsAbove + " AND id <> 9")
			if books := f.value(conn, "SELECT count(*) FROM books"); books != "3" {
				f.Fatalf("%s books after the rollback", books)
			}
			if stats := f.stats(); stats.Rewritten+stats.Verified != 3 {
				f.Fatalf("passed through: %v", stats.PassedThrough)
			}
		})
	}
}

func TestFailedTransaction(t *testing.T) {
	forEachDriver(t, always, func(f *fixture) {
		conn := f.conn()
		f.exec(conn, "BEGIN")
		for _, query := range []string{"SELECT 1 / 0", authors} {
			if state := compare.Query(f.Context(), conn, query).SQLState(); state != "22012" && state != "25P02" {
				f.Fatalf("%s: SQLSTATE %q", query, state)
			}
		}
		f.exec(conn, "ROLLBACK")
		f.rewritten(conn, authors)
	})
}

func TestRefusedCatalogRead(t *testing.T) {
	forEachDriver(t, always, func(f *fixture) {
		f.exec(f.bare, "REVOKE SELECT ON pg_catalog.pg_index FROM PUBLIC; GRANT SELECT ON authors TO pg_monitor")
		tx := f.begin(f.db, nil)
		f.exec(tx, "SET LOCAL ROLE pg_monitor")
		f.asWritten(tx, authors)
		f.passed("catalog read refused", 1)
		check(f, tx.Commit())
		f.rewritten(f.db, authors)
	})
}

func TestLockedTableIsWaitedForOnce(t *testing.T) {
	forEachDriver(t, always, func(f *fixture) {
		migration := f.begin(f.bare, nil)
		f.exec(migration, "LOCK TABLE authors")
		done := make(chan error)
		go func() { done <- compare.Query(f.Context(), f.db, authors).Err }()
		// No timeout is set, so the program's own statement only comes to wait if ours gave way.
		const waiting = `SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query = '` + authors + `'
			AND clock_timestamp() - query_start > '100ms'`
		for f.value(f.bare, waiting) == "0" || f.stats().Calls == 0 {
			select {
			case err := <-done:
				f.Fatalf("the query did not wait: %v", err)
			default:
			}
		}
		check(f, migration.Commit())
		check(f, <-done)
		f.passed("check interrupted", 1)
		f.rewritten(f.db, authors)
	})
}

func TestReplicaAndReadOnlyRole(t *testing.T) {
	primary := pgtest.Dedicated(t)
	dsn, err := primary.CreateDatabase(t.Context(), library+"CREATE ROLE reader; GRANT SELECT ON authors TO reader")
	check(t, err)
	replica, err := primary.StartReplica(t.Context())
	check(t, err)
	t.Cleanup(func() { check(t, replica.Stop()) })
	check(t, primary.AwaitReplica(t.Context(), replica))
	replicaDSN, err := replica.DSNOn(dsn)
	check(t, err)
	for _, inner := range []innerDriver{overPgx, overPq} {
		for _, mode := range []string{"on", "verify"} {
			f := &fixture{T: t, bare: pgtest.Open(t, "pgx", dsn)}
			f.dsn, f.wire = pgtest.Record(t, replicaDSN)
			f.wrap(inner(t, f.dsn+"&role=reader"), pgflat.WithSettings("pgflat="+mode))
			f.same(f.db, authorsAbove, 1)
			if stats := f.stats(); stats.Rewritten+stats.Verified != 1 || strings.Contains(f.lastRun(), "DISTINCT") != (mode == "verify") {
				t.Errorf("%s: passed through: %v", mode, stats.PassedThrough)
			}
		}
	}
}
