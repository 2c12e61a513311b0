package clients_test

import (
	"database/sql"
	"database/sql/driver"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	pg "github.com/pganalyze/pg_query_go/v5"
	"github.com/uptrace/bun/driver/pgdriver"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// overPgdriver opens one connection of bun's driver, which is bare if settings is empty.
func overPgdriver(t testing.TB, dsn, settings string, options ...pgflat.Option) *sql.DB {
	var connector driver.Connector = pgdriver.NewConnector(pgdriver.WithDSN(dsn), pgdriver.WithReadTimeout(time.Minute))
	if settings != "" {
		connector = must(pgflat.NewConnector(connector, append(options, pgflat.WithSettings(strings.ReplaceAll(settings, "&", " ")))...))
	}
	db := sql.OpenDB(connector)
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { check(t, db.Close()) })
	return db
}

const everyRewrite = "pgflat_cost=off pgflat_lease=1h"

func TestBunOnPgdriver(t *testing.T) {
	program := bunProgram
	program.connect = func(t testing.TB, dsn, settings string) *sql.DB { return overPgdriver(t, dsn, settings) }
	program.test(t)
}

// sameAsBare checks an answer, and whether the call was rewritten.
func sameAsBare(t *testing.T, bare, flat *sql.DB, on compare.Querier, rewritten bool, query string, args ...any) {
	t.Helper()
	before := snapshot(flat).Rewritten
	got, want := compare.Query(t.Context(), on, query, args...), compare.Query(t.Context(), bare, query, args...)
	check(t, want.Err)
	if difference := compare.Diff(want, got, compare.SameOrder); difference != "" || snapshot(flat).Rewritten > before != rewritten {
		t.Errorf("%s with %v, want rewritten = %t: %s %v", query, args, rewritten, difference, snapshot(flat).PassedThrough)
	}
}

func TestPgdriverPastesArguments(t *testing.T) {
	dsn := newLibrary()
	bare, flat := overPgdriver(t, dsn, ""), overPgdriver(t, dsn, everyRewrite)
	const echo = "SELECT DISTINCT id, '$1', ($1)::text, pg_typeof($1)::text FROM books WHERE id = $2 -- $9"
	for _, value := range []any{nil, true, -7, 1 << 40, 2.5, `O'Brien \ $2`, []byte{0, 1}, time.Date(2020, 1, 2, 3, 4, 5, 6000, time.Local)} {
		sameAsBare(t, bare, flat, flat, true, echo, value, 1)
	}
	for _, odd := range []any{math.NaN(), "a\x00b", time.Time{}} {
		sameAsBare(t, bare, flat, flat, false, echo, odd, 1)
	}
	for column := 1; column <= 2; column++ {
		sameAsBare(t, bare, flat, flat, true, "SELECT * FROM (SELECT DISTINCT id, -id AS back FROM books) b ORDER BY $1 LIMIT 3", column)
	}
}

func TestPgdriverKeepsTrackOfTransactions(t *testing.T) {
	dsn := newLibrary()
	bare, flat := overPgdriver(t, dsn, ""), overPgdriver(t, dsn, everyRewrite)
	conn := must(flat.Conn(t.Context()))
	defer func() { check(t, conn.Close()) }()
	logged := len(must(os.ReadFile(server.LogFile())))
	for _, control := range []string{"SELECT 1; SELECT 2", "BEGIN", "SELECT 1; SELECT 2", "COMMIT"} {
		must(conn.ExecContext(t.Context(), control))
		sameAsBare(t, bare, flat, conn, true, distinctBooks, 1)
	}
	if log := string(must(os.ReadFile(server.LogFile()))[logged:]); strings.Contains(log, "ERROR") || strings.Contains(log, "WARNING") {
		t.Errorf("the server logged %s", log)
	}
}

func TestPgdriverInAFailedTransaction(t *testing.T) {
	dsn := newLibrary()
	for _, savepoint := range []string{"SELECT 1", "SAVEPOINT mine"} {
		var errs []string
		for _, settings := range []string{"", everyRewrite} {
			tx := must(overPgdriver(t, dsn, settings).BeginTx(t.Context(), nil))
			must(tx.ExecContext(t.Context(), savepoint))
			_, _ = tx.ExecContext(t.Context(), "SELECT 1 / 0")
			errs = append(errs, compare.Query(t.Context(), tx, distinctBooks, 1).Err.Error())
			_ = tx.Rollback() // the driver has closed the connection
		}
		if errs[0] != errs[1] {
			t.Errorf("after %s: got %q, want %q", savepoint, errs[1], errs[0])
		}
	}
}

func TestPgdriverAfterAMigration(t *testing.T) {
	const joined = "SELECT count(*) FROM books b JOIN authors a ON a.id = b.author_id"
	for _, first := range []string{"SELECT 1", "BEGIN"} {
		dsn := newLibrary()
		bare, flat := overPgdriver(t, dsn, ""), overPgdriver(t, dsn, everyRewrite)
		sameAsBare(t, bare, flat, flat, true, joined)
		must(bare.Exec("ALTER TABLE books DROP CONSTRAINT books_author_id_fkey; INSERT INTO books VALUES (0, '', 0, 0)"))
		must(flat.Exec(first))
		sameAsBare(t, bare, flat, flat, true, joined) // counted, and then refused
		sameAsBare(t, bare, flat, flat, false, joined)
	}
}

func TestPgdriverNoticesAnotherOutputType(t *testing.T) {
	retype := rewrite.Rule{Name: "retype", Apply: func(q *scope.Query) rewrite.Outcome {
		constant := q.Select.GetTargetList()[0].GetResTarget().GetVal().GetAConst()
		if constant.GetBoolval() == nil {
			return rewrite.NoMatch
		}
		constant.Val = &pg.A_Const_Ival{Ival: &pg.Integer{Ival: 1}}
		return rewrite.Applied
	}}
	dsn := newLibrary()
	flat := overPgdriver(t, dsn, everyRewrite, pgflat.WithRules(retype))
	sameAsBare(t, overPgdriver(t, dsn, ""), flat, flat, false, "SELECT true AS yes, id FROM books ORDER BY id LIMIT 1")
	if caught := snapshot(flat).Caught; caught.DescribeGate != 1 {
		t.Errorf("caught %+v", caught)
	}
}
