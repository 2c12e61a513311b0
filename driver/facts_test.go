package driver_test

import (
	"context"
	"database/sql"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	pgflat "github.com/pgflat/pgflat/driver"
)

const twinTags = "CREATE SCHEMA twin; CREATE TABLE twin.tags AS SELECT 1 AS id, 'a' AS name FROM generate_series(1, 2)"

func TestOwnChangesEndTheLease(t *testing.T) {
	f := newFixture(t, always)
	f.exec(f.bare, twinTags+`; CREATE FUNCTION enter() RETURNS text LANGUAGE sql AS $$ SELECT set_config('search_path', 'twin', false) $$`)
	conn := f.conn()
	for _, change := range [][2]string{
		{"SET search_path = twin", "RESET search_path"},
		{"SELECT set_config('search_path', 'twin', false)", "RESET ALL"},
		{"SELECT enter()", "RESET ALL"},
		{`UPDATE ONLY "pg_settings" SET setting = 'twin' WHERE name = 'search_path'`, "RESET ALL"},
		{"SELECT 1; SET search_path = twin", "RESET ALL"},
		{"DO $$ BEGIN SET search_path = twin; END $$", "RESET ALL"},
		{"/* pgflat:off */ SELECT * INTO TEMP tags FROM twin.tags", "DISCARD TEMP"},
		{"BEGIN; SET LOCAL search_path = twin", "COMMIT"},
	} {
		f.rewritten(conn, tags)
		f.exec(conn, change[0])
		f.returns(1, conn, tags)
		f.wasRewritten(false)
		f.exec(conn, change[1])
	}
}

func TestRolledBackKeyIsForgotten(t *testing.T) {
	const addKey = "DELETE FROM tags; ALTER TABLE tags ADD PRIMARY KEY (id)"
	forEachDriver(t, always, func(f *fixture) {
		f.exec(f.bare, spoilTags)
		tx := f.begin(f.db, nil)
		f.exec(tx, addKey)
		f.returns(0, tx, tags)
		f.wasRewritten(true)
		check(f, tx.Rollback())
		f.asWritten(f.db, tags)

		conn := f.conn()
		for _, statement := range []string{"BEGIN", "SAVEPOINT s", addKey, tags} {
			f.exec(conn, statement)
		}
		f.wasRewritten(true)
		f.exec(conn, "ROLLBACK TO s")
		f.asWritten(conn, tags)
		f.exec(conn, "COMMIT")
	})
}

func TestFactsStayOnTheirConnection(t *testing.T) {
	f := newFixture(t, always)
	f.db.SetMaxOpenConns(2)
	f.exec(f.bare, twinTags)
	first, second := f.conn(), f.conn()
	f.exec(second, "SET search_path = twin")
	for range 3 {
		f.rewritten(first, tags)
		f.returns(1, second, tags)
		f.wasRewritten(false)
	}
}

func TestResetHookThatSwitchesTenants(t *testing.T) {
	f := newDatabase(t, library+twinTags)
	config, err := pgx.ParseConfig(f.dsn)
	check(t, err)
	tenant := "public"
	f.wrap(stdlib.GetConnector(*config, stdlib.OptionResetSession(func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, "SET search_path = "+tenant)
		return err
	})), pgflat.WithSettings(always))
	f.rewritten(f.db, tags)
	tenant = "twin"
	f.returns(1, f.db, tags)
}

func TestAnotherProgramsChangeIsSeenAfterOneLease(t *testing.T) {
	for _, lease := range []time.Duration{0, 50 * time.Millisecond} {
		for _, cost := range []string{"on", "off"} {
			f := newFixture(t, "pgflat=on pgflat_cost="+cost+" pgflat_lease="+lease.String())
			stmt, err := f.db.Prepare(tags)
			check(t, err)
			check(t, ask(stmt).Err)
			f.wasRewritten(true)
			f.exec(f.bare, spoilTags)
			time.Sleep(lease)
			if answer := ask(stmt); len(answer.Rows) != 1 {
				t.Errorf("lease %v, cost %s: %+v", lease, cost, answer)
			}
			f.asWritten(f.db, tags)
			check(t, stmt.Close())
		}
	}
}

func TestLeaseFromAnOldSnapshotDoesNotOutliveIt(t *testing.T) {
	const lease = 300 * time.Millisecond
	f := newFixture(t, "pgflat=on pgflat_cost=off pgflat_lease="+lease.String())
	tx := f.begin(f.db, &sql.TxOptions{Isolation: sql.LevelRepeatableRead})
	f.exec(tx, "SELECT 1")
	f.exec(f.bare, "CREATE TABLE more_tags () INHERITS (tags); INSERT INTO more_tags VALUES (1, 'a')")
	time.Sleep(lease)
	f.returns(1, tx, tags)
	check(t, tx.Commit())
	f.asWritten(f.db, tags)
}

func TestCheapQueryDoesNotRenew(t *testing.T) {
	f := newFixture(t, "pgflat=on pgflat_lease=0")
	conn := f.conn()
	f.rewritten(conn, authorsAbove, 1)
	f.runsAlone(func() { f.asWritten(conn, authorsAbove, 1) })
	for calls := 0; f.stats().Rewritten < 2; calls++ {
		if f.exec(conn, authorsAbove, 1); calls == 100_000 {
			t.Fatal("the time spent on originals never paid for a renewal")
		}
	}
}

func TestCostOffAlwaysRenews(t *testing.T) {
	f := newFixture(t, "pgflat=on pgflat_cost=off pgflat_lease=0")
	conn := f.conn()
	for range 3 {
		f.wire.Reset()
		f.rewritten(conn, authors)
	}
	if trips, parsed := f.wire.RoundTrips(), f.wire.Statements(); trips != 2 || f.sent("pg_class") > 0 {
		t.Errorf("%d round trips that parsed %q, want the renewal and the query, both prepared", trips, parsed)
	}

	f.exec(conn, "BEGIN; DEALLOCATE ALL")
	f.rewritten(conn, tags)
	f.exec(conn, "COMMIT")
}

func TestOriginalNeedsNoLease(t *testing.T) {
	f := newFixture(t, "pgflat=on pgflat_lease=0")
	f.exec(f.bare, spoilTags)
	conn := f.conn()
	f.asWritten(conn, tags)
	f.runsAlone(func() { f.asWritten(conn, tags) })
	f.exec(conn, "DELETE FROM tags; ALTER TABLE tags ADD PRIMARY KEY (id)")
	f.rewritten(conn, tags)
}

func TestSchemaChangeWithinTheLeaseThatBreaksARewrite(t *testing.T) {
	// Merging the layers spells out the columns of the inner star.
	const layered = "SELECT t.a, t.b FROM (SELECT DISTINCT * FROM tags) AS t (a, b)"
	forEachDriver(t, always, func(f *fixture) {
		conn := f.conn()
		f.rewritten(conn, layered)
		f.exec(f.bare, "ALTER TABLE tags RENAME name TO label")
		f.same(conn, layered)
		f.rewritten(conn, layered)
	})
}

func TestForeignKeysThatStopFiringTogether(t *testing.T) {
	for _, stop := range []string{"SET session_replication_role = replica", "ALTER TABLE links DISABLE TRIGGER ALL"} {
		w := newTwins(t, "", everyCall)
		// A checksum that let two changes cancel would do so for some tables only.
		for range 8 {
			const linked = "SELECT l.id FROM links l JOIN authors a ON a.id = l.author_id"
			w.run("CREATE TABLE links (id int PRIMARY KEY, author_id int NOT NULL REFERENCES authors, tag_id int NOT NULL REFERENCES tags)",
				linked, stop, "INSERT INTO links VALUES (1, 99, 1)", linked, "RESET ALL", "DROP TABLE links")
		}
	}
}

func TestChangesThatAKeptSnapshotHides(t *testing.T) {
	const setup = `CREATE TABLE old () INHERITS (tags); INSERT INTO old VALUES (1, 'a'); ALTER TABLE old NO INHERIT tags;
		CREATE SEQUENCE calls; CREATE FUNCTION tick() RETURNS bigint STABLE LANGUAGE sql AS 'SELECT 1::bigint'`
	for change, then := range map[string][]string{
		"ALTER TABLE old INHERIT tags": {tags},
		"ALTER TABLE books DISABLE TRIGGER ALL": {
			"INSERT INTO books VALUES (9, 99, 'x')", "SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id",
		},
		"CREATE OR REPLACE FUNCTION tick() RETURNS bigint LANGUAGE sql AS $$ SELECT nextval('calls') $$": {
			"SELECT x, x AS y FROM (SELECT id, tick() AS x FROM authors) a",
		},
	} {
		w := newTwins(t, setup, everyCall)
		w.run("BEGIN ISOLATION LEVEL REPEATABLE READ", "SELECT 1")
		w.elsewhere(change)
		w.run(append(then, "COMMIT")...)
	}
}

func TestTransformNullEquals(t *testing.T) {
	const childless = "SELECT a.id FROM authors a LEFT JOIN books b ON b.author_id = a.id WHERE b.id = NULL"
	newTwins(t, "", always+" default_query_exec_mode=describe_exec").run(childless, "SET transform_null_equals = on", childless)
}
