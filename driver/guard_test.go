package driver_test

import (
	"database/sql"
	"strings"
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

const (
	orphanBook  = "ALTER TABLE books DROP CONSTRAINT books_author_id_fkey; INSERT INTO books VALUES (9, 99, 'x')"
	joinedBooks = "SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id"
	guardMark   = "pgflat_guard"
)

// migrations each make the rewrite of a query wrong.
var migrations = []struct{ name, query, change string }{
	{"key", tags, spoilTags},
	{"page", tags + " ORDER BY id LIMIT 5", spoilTags},
	{"foreign key", joinedBooks, orphanBook},
	{"disabled triggers", joinedBooks, "ALTER TABLE books DISABLE TRIGGER ALL; INSERT INTO books VALUES (9, 99, 'x')"},
	{"not null", joinedBooks, "ALTER TABLE books ALTER author_id DROP NOT NULL; INSERT INTO books VALUES (9, NULL, 'x')"},
	{"child", tags, "CREATE TABLE more_tags () INHERITS (tags); INSERT INTO more_tags VALUES (1, 'a')"},
	{"swap", tags, "ALTER TABLE tags RENAME TO old; CREATE TABLE tags AS SELECT old.* FROM old, generate_series(1, 2)"},
	{"empty result", "SELECT b.id FROM books b WHERE b.id = 1 AND 7 NOT IN (SELECT author_id FROM books) UNION ALL SELECT 0 WHERE false",
		"ALTER TABLE books ALTER author_id DROP NOT NULL; INSERT INTO books VALUES (9, NULL, 'x')"},
}

func TestFirstCallAfterAMigrationIsRight(t *testing.T) {
	for _, m := range migrations {
		t.Run(m.name, func(t *testing.T) {
			forEachDriver(t, always, func(f *fixture) {
				f.db.SetMaxOpenConns(2)
				idle, busy := f.conn(), f.conn()
				for _, conn := range []*sql.Conn{idle, busy} {
					if f.same(conn, m.query); !strings.Contains(f.lastRun(), guardMark) {
						f.Fatalf("sent %q, which has no guard", f.lastRun())
					}
				}
				f.exec(busy, "BEGIN")
				f.exec(f.bare, m.change)
				f.same(busy, m.query)
				f.same(idle, m.query)
				f.exec(busy, "COMMIT")
			})
		})
	}
}

func TestRefusalInEveryExecMode(t *testing.T) {
	for _, mode := range execModes {
		t.Run(mode, func(t *testing.T) {
			f := newFixture(t, always+" default_query_exec_mode="+mode)
			tx := f.begin(f.db, nil)
			f.exec(tx, "INSERT INTO authors VALUES (7, 'Cy')")
			f.exec(tx, "SAVEPOINT mine")
			f.rewritten(tx, tags+" WHERE id > $1", 0)
			f.exec(tx, "ROLLBACK TO mine") // and its locks go
			f.exec(f.bare, spoilTags)
			f.same(tx, tags+" WHERE id > $1", 0)
			f.exec(tx, "RELEASE mine")
			check(t, tx.Commit())
			if f.sent(guardMark) == 0 || f.value(f.bare, "SELECT count(*) FROM authors") != "4" {
				t.Error("the transaction's write was lost")
			}
		})
	}
}

func TestCallThatWaitedForTheMigrationsLock(t *testing.T) {
	forEachDriver(t, always, func(f *fixture) {
		f.same(f.db, joinedBooks)
		migration := f.begin(f.bare, nil)
		f.exec(migration, orphanBook)
		answer := make(chan compare.Answer)
		go func() { answer <- compare.Query(f.Context(), f.db, joinedBooks) }()
		for f.value(f.bare, "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'") == "0" {
			time.Sleep(time.Millisecond)
		}
		check(f, migration.Commit())
		if got := <-answer; got.Err != nil || len(got.Rows) != 3 {
			f.Fatalf("%+v", got)
		}
	})
}

func TestGuardedWrites(t *testing.T) {
	for _, write := range []string{
		"INSERT INTO log SELECT DISTINCT id FROM tags",
		"INSERT INTO log SELECT DISTINCT id FROM tags ON CONFLICT DO NOTHING",
		"INSERT INTO log SELECT DISTINCT id FROM tags LIMIT 9",
		"INSERT INTO log VALUES ((SELECT count(DISTINCT id) FROM tags))",
		"UPDATE log SET n = n + (SELECT count(DISTINCT id) FROM tags)",
		"UPDATE log SET n = n + (SELECT count(DISTINCT id) FROM tags) WHERE n > 0 OR n < -1 -- note",
	} {
		w := newTwins(t, "CREATE TABLE log AS SELECT 1 AS n", always)
		w.run(write)
		w.elsewhere(spoilTags)
		w.run("BEGIN", write, "COMMIT", "SELECT * FROM log")
	}
}

func TestRewriteOnNamesAloneHasNoGuard(t *testing.T) {
	f := newFixture(t, always)
	f.same(f.db, "SELECT t.name FROM (SELECT id, name FROM authors) t")
	if sent := f.lastRun(); strings.Contains(sent, "(") {
		t.Errorf("sent %q", sent)
	}
}

func TestRenamedColumnDoesNotAbortATransaction(t *testing.T) {
	const layered = "SELECT t.a, t.b FROM (SELECT * FROM tags) AS t (a, b)"
	forEachDriver(t, always, func(f *fixture) {
		f.same(f.db, layered)
		tx := f.begin(f.db, nil)
		f.exec(f.bare, "ALTER TABLE tags RENAME name TO label")
		f.same(tx, layered)
		check(f, tx.Commit())
	})
}

func TestUpkeepTripsNoGuard(t *testing.T) {
	f := newFixture(t, always)
	f.rewritten(f.db, tags)
	for _, upkeep := range []string{"ANALYZE tags", "VACUUM FULL pg_attribute", "VACUUM FULL pg_class", "CREATE INDEX ON tags (name)", "GRANT SELECT ON tags TO PUBLIC"} {
		f.exec(f.bare, upkeep)
		f.runsAlone(func() { f.rewritten(f.db, tags) })
	}
}

func TestGuardLeavesAPlanParallel(t *testing.T) {
	f := newFixture(t, always)
	f.exec(f.bare, "INSERT INTO tags SELECT i, 'a' FROM generate_series(2, 20000) i; ANALYZE tags")
	f.same(f.db, "SELECT count(DISTINCT id) FROM tags")
	guarded := f.lastRun()
	tx := f.begin(f.bare, nil)
	f.exec(tx, "SET LOCAL parallel_setup_cost = 0; SET LOCAL parallel_tuple_cost = 0; SET LOCAL min_parallel_table_scan_size = 0; SET LOCAL max_parallel_workers_per_gather = 2")
	if plan := f.value(tx, "EXPLAIN (FORMAT YAML) "+guarded); !strings.Contains(guarded, guardMark) || !strings.Contains(plan, `"Partial"`) {
		t.Errorf("%s:\n%s", guarded, plan)
	}
}

func TestOwnWriteInAKeptSnapshot(t *testing.T) {
	for name, begin := range map[string]func(f *fixture) (compare.Querier, func()){
		"BeginTx": func(f *fixture) (compare.Querier, func()) {
			return f.begin(f.db, &sql.TxOptions{Isolation: sql.LevelRepeatableRead}), func() {}
		},
		"text": func(f *fixture) (compare.Querier, func()) {
			conn := f.conn()
			f.exec(conn, "BEGIN ISOLATION LEVEL REPEATABLE READ")
			return conn, func() { f.exec(conn, "ROLLBACK") }
		},
		"default": func(f *fixture) (compare.Querier, func()) {
			f.exec(f.db, "SET default_transaction_isolation = 'serializable'")
			f.same(f.db, joinedBooks)
			return f.begin(f.db, nil), func() {}
		},
	} {
		for _, write := range []string{"DELETE FROM authors WHERE id = 2", "WITH gone AS (DELETE FROM authors WHERE id = 2) SELECT 1", "SELECT dismiss(2)"} {
			t.Run(name, func(t *testing.T) {
				f := newDatabase(t, library+"CREATE FUNCTION dismiss(int) RETURNS void LANGUAGE sql AS 'DELETE FROM authors WHERE id = $1'")
				f.open(always)
				tx, end := begin(f)
				defer end()
				if f.returns(3, tx, joinedBooks); strings.Contains(f.lastRun(), "JOIN") {
					t.Errorf("before the write, sent %q", f.lastRun())
				}
				f.exec(f.bare, "DELETE FROM books WHERE author_id = 2")
				f.exec(tx, write)
				f.returns(2, tx, joinedBooks)
			})
		}
	}
}

func TestRolledBackAlterDoesNotStopRewrites(t *testing.T) {
	f := newFixture(t, always)
	f.exec(f.bare, "BEGIN; ALTER TABLE tags DROP CONSTRAINT tags_pkey, ALTER name SET NOT NULL; ROLLBACK")
	f.rewritten(f.begin(f.db, &sql.TxOptions{Isolation: sql.LevelRepeatableRead}), tags)
}
