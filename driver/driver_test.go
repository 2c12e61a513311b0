package driver_test

import (
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/rewrite"
)

// rewritesEveryCall checks the first execution of each kind of call, in and out of a transaction.
func rewritesEveryCall(f *fixture) {
	f.rewritten(f.db, authors)
	f.rewritten(f.db, authorsAbove, 1)
	tx := f.begin(f.db, nil)
	f.rewritten(tx, authorsAbove+" AND name <> $2", 0, "Bo")
	changed := compare.Exec(f.Context(), tx, "UPDATE books SET title = $1 WHERE author_id IN (SELECT DISTINCT id FROM authors WHERE name = $2)", "x", "Ann")
	check(f, changed.Err)
	if f.wasRewritten(true); changed.Affected != 2 {
		f.Fatalf("%d rows changed, want 2", changed.Affected)
	}
	check(f, tx.Commit())

	stmt, err := f.db.Prepare(authorsAbove + " AND id < $2")
	check(f, err)
	if answer := ask(stmt, 1, 3); answer.Err != nil || len(answer.Rows) != 1 {
		f.Fatalf("prepared: %+v", answer)
	}
	f.wasRewritten(true)
	for calls := f.stats().Rewritten; f.stats().Rewritten == calls; {
		_, err = stmt.Exec(1, 3) // the original has its turn too
		check(f, err)
	}
	check(f, stmt.Close())
	if left := f.value(f.db, `SELECT count(*) FROM pg_prepared_statements WHERE name !~ '^(stmtcache|pgflat_catalog)_'`); left != "0" {
		f.Fatalf("%s prepared statements are left", left)
	}
}

func TestRewritesInEveryExecMode(t *testing.T) {
	for _, mode := range execModes {
		t.Run(mode, func(t *testing.T) { rewritesEveryCall(newFixture(t, "pgflat=on default_query_exec_mode="+mode)) })
	}
}

func TestRewritesOverOtherDrivers(t *testing.T) {
	forEachDriver(t, "pgflat_lease=1h", rewritesEveryCall)
}

func TestReturningNeedsPgx(t *testing.T) {
	const update = "UPDATE books SET title = title WHERE author_id IN (SELECT DISTINCT id FROM authors) RETURNING id"
	forEachDriver(t, always, func(f *fixture) {
		f.same(f.db, update)
		f.wasRewritten(strings.HasSuffix(f.Name(), "/pgx"))
	})
}

func TestOffSendsWhatPgxSends(t *testing.T) {
	f := newDatabase(t, library)
	traffic := func(driverName string) []string {
		f.wire.Reset()
		db := pgtest.Open(t, driverName, f.dsn)
		tx := f.begin(db, nil)
		f.same(tx, authorsAbove, 1)
		f.exec(tx, authors)
		check(t, tx.Commit())
		return append(f.wire.Statements(), fmt.Sprint(f.wire.RoundTrips()))
	}
	if want, got := traffic("pgx"), traffic("pgflat"); !slices.Equal(want, got) {
		t.Fatalf("sent %q, want %q", got, want)
	}
}

func TestOptingOut(t *testing.T) {
	f := newFixture(t, always)
	f.rewritten(f.db, authors)
	f.runsAlone(func() { f.asWritten(f.db, "/* pgflat:off */ "+authors) })
	f.runsAlone(func() { f.asWritten(f.db, "/*+ SeqScan(authors) */ "+authors) })
	check(t, compare.Query(pgflat.AsWritten(t.Context()), f.db, authors).Err)
	f.wasRewritten(false)
	f.passed("opted out", 2)

	conn := f.conn()
	check(t, pgflat.SetEnabled(conn, false))
	f.asWritten(conn, authors)
	check(t, conn.Close())
	f.rewritten(f.db, authors)
}

func TestTurningOneConnectionOn(t *testing.T) {
	f := newFixture(t, "pgflat_lease=1h")
	conn := f.conn()
	check(t, pgflat.SetEnabled(conn, true))
	f.rewritten(conn, tags)
	check(t, pgflat.SetEnabled(conn, false))
	f.exec(conn, spoilTags)
	check(t, pgflat.SetEnabled(conn, true))
	f.asWritten(conn, tags)
	check(t, conn.Close())
	f.asWritten(f.db, authors)

	other, err := f.bare.Conn(t.Context())
	check(t, err)
	if err := pgflat.SetEnabled(other, true); err == nil || !strings.Contains(err.Error(), "not opened through pgflat") {
		t.Errorf("on bare pgx: %v", err)
	}
	check(t, other.Close())
}

func TestDisablingARule(t *testing.T) {
	f := newFixture(t, always+" pgflat_disable=redundant-distinct")
	f.asWritten(f.db, authors)
}

func TestEachFormOfConnectionString(t *testing.T) {
	f := newDatabase(t, library)
	config, err := pgx.ParseConfig(f.dsn)
	check(t, err)
	registered := stdlib.RegisterConnConfig(config)
	defer stdlib.UnregisterConnConfig(registered)
	keywords := fmt.Sprintf("host=%s pgflat = 'on' port=%d user=%s password='%s' dbname=%s sslmode=disable pgflat_lease=5s",
		config.Host, config.Port, config.User, config.Password, config.Database)
	for _, dsn := range []string{f.dsn + "&pgflat=on", keywords, registered + "?pgflat=on&pgflat_lease=0", registered + " pgflat=on"} {
		f.db = pgtest.Open(t, "pgflat", dsn)
		f.rewritten(f.db, authors)
	}
	f.db = pgtest.Open(t, "pgflat", registered)
	f.asWritten(f.db, authors)
}

func TestBadConfigurationFailsAtOpen(t *testing.T) {
	if _, err := sql.Open("pgflat", "postgres://u:hunter2@localhost/db?pgflat_disable=nope"); err == nil ||
		!strings.Contains(err.Error(), "redundant-distinct") || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("unknown rule: %v", err)
	}
	for want, option := range map[string]pgflat.Option{
		"name=value":   pgflat.WithSettings("verify"),
		"needs a name": pgflat.WithRules(rewrite.Rule{}),
		"no Apply":     pgflat.WithRules(rewrite.Rule{Name: "mine"}),
		"two rules":    pgflat.WithRules(rewrite.Rule{Name: "redundant-distinct"}),
	} {
		if _, err := pgflat.Open("", option); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
	if _, err := pgflat.NewConnector(nil); err == nil {
		t.Error("a nil connector was taken")
	}
}

func TestSettingInTheWrappedDriverIsExplained(t *testing.T) {
	f := newDatabase(t, "")
	f.wrap(overPgx(t, f.dsn+"&pgflat=on"))
	if err := f.db.Ping(); err == nil || !strings.Contains(err.Error(), "WithSettings") {
		t.Fatal(err)
	}
}

func TestUntrustedSessionsAreLeftAlone(t *testing.T) {
	forEachDriver(t, always, func(f *fixture) {
		conn := f.conn()
		f.rewritten(conn, authors)
		for name, value := range map[string]string{"standard_conforming_strings": "off", "client_encoding": "SJIS"} {
			f.exec(conn, "SET "+name+" = "+value)
			f.asWritten(conn, authors)
			f.exec(conn, "RESET "+name)
			f.rewritten(conn, authors)
		}
	})
}

func TestLookalikeServersAreLeftAlone(t *testing.T) {
	for _, version := range []string{"CockroachDB CCL v24.1.0", "PostgreSQL 13.9 on x86_64, compiled by gcc"} {
		forEachDriver(t, always+" pgflat_params=on", func(f *fixture) {
			f.exec(f.bare, `ALTER FUNCTION pg_catalog.version RENAME TO true_version;
				CREATE FUNCTION pg_catalog.version() RETURNS text RETURN '`+version+`'`)
			conn := f.conn()
			f.asWritten(conn, authors)
			f.runsAlone(func() { f.asWritten(conn, tags+" WHERE id = 1") })
			f.passed("unsupported server or session", 2)
		})
	}
}

func TestOversizedStatementsGoOutAtOnce(t *testing.T) {
	f := newFixture(t, always)
	f.runsAlone(func() { f.asWritten(f.db, authors+" /* "+strings.Repeat("x", 1<<20)+" */") })
	f.passed(string(rewriter.SkipTooLarge), 1)
	f.runsAlone(func() { f.asWritten(f.db, authors+" WHERE id < 1"+strings.Repeat("+1", 2000)) })
	f.passed(string(rewriter.SkipTooDeep), 1)
	f.rewritten(f.db, authors+" WHERE id IN (1"+strings.Repeat(", 2", 65000)+")")
}
