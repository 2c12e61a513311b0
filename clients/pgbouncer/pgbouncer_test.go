// Package pgbouncer_test runs pgflat through PgBouncer in transaction and statement mode.
package pgbouncer_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"testing"

	"github.com/lib/pq"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/stats"
)

const (
	clients = 5
	rounds  = 3

	// The tenant's books have no key, so a rewrite that is right for public.books is wrong for them.
	library = `
CREATE TABLE authors (id int PRIMARY KEY, name text NOT NULL);
CREATE TABLE books (id int PRIMARY KEY, author_id int NOT NULL REFERENCES authors);
INSERT INTO authors SELECT i, 'Author ' || i % 7 FROM generate_series(1, 50) i;
INSERT INTO books SELECT i, 1 + i % 40 FROM generate_series(1, 500) i;
CREATE SCHEMA tenant;
CREATE TABLE tenant.books AS SELECT books.* FROM books, generate_series(1, 2);
CREATE ROLE ` + role + ` LOGIN;
GRANT USAGE ON SCHEMA tenant TO ` + role + `;
GRANT SELECT ON ALL TABLES IN SCHEMA public, tenant TO ` + role + `;
ANALYZE;`

	useTenant = "SET LOCAL search_path = tenant, public"
)

var queries = []string{
	"SELECT DISTINCT id, author_id FROM books WHERE author_id = $1 ORDER BY id",
	"SELECT count(DISTINCT b.id) FROM books b JOIN authors a ON a.id = b.author_id WHERE b.id > $1",
	"SELECT id FROM authors WHERE id > $1 AND id NOT IN (SELECT author_id FROM books) ORDER BY id",
	"SELECT name FROM authors WHERE id = $1 AND name <> 'Author 3'",
}

// unnamedModes are the ways in which the bare drivers work without named statements.
var unnamedModes = []string{"cache_describe", "exec", "simple_protocol", "pq"}

// call names one execution, to look up its answer.
type call struct {
	tenant bool
	query  string
	arg    int
}

func TestTransactionMode(t *testing.T) {
	direct, err := pgtest.Dedicated(t).CreateDatabase(t.Context(), library)
	check(t, err)
	answers := directAnswers(t, pgtest.Open(t, "pgx", direct))
	pooled := startPooler(t, direct, "transaction")

	for _, mode := range unnamedModes {
		for _, settings := range []string{
			"pgflat=on",
			"pgflat=on pgflat_cost=off pgflat_lease=1h pgflat_params=on",
			"pgflat=on pgflat_cost=off pgflat_lease=0",
			"pgflat=verify pgflat_sample=1",
		} {
			t.Run(mode+"/"+settings, func(t *testing.T) {
				db := open(t, pooled, mode, settings)
				var running sync.WaitGroup
				for range clients {
					running.Go(func() {
						if err := runClient(t.Context(), db, answers); err != nil {
							t.Error(err)
						}
					})
				}
				running.Wait()
				requireRewrites(t, db)
				requireCleanServers(t, pooled)
			})
		}
	}
}

// PgBouncer in statement mode closes the connection of a client that begins a transaction.
func TestStatementMode(t *testing.T) {
	direct, err := pgtest.Dedicated(t).CreateDatabase(t.Context(), library)
	check(t, err)
	answers := directAnswers(t, pgtest.Open(t, "pgx", direct))
	pooled := startPooler(t, direct, "statement")
	const everyRewrite = "pgflat=on pgflat_cost=off"
	for _, mode := range unnamedModes {
		for _, settings := range []string{"pgflat=on", everyRewrite, "pgflat=observe", "pgflat=verify pgflat_sample=1"} {
			t.Run(mode+"/"+settings, func(t *testing.T) {
				db := open(t, pooled, mode, settings)
				// database/sql hides a lost connection by trying another, but not on one that the program holds.
				conn, err := db.Conn(t.Context())
				check(t, err)
				defer func() { check(t, conn.Close()) }()
				for arg := range 4 * rounds {
					check(t, askEach(t.Context(), conn, answers, false, arg%rounds))
				}
				if settings == everyRewrite {
					requireRewrites(t, db)
				}
			})
		}
	}
}

func open(t *testing.T, dsn, mode, settings string) (db *sql.DB) {
	if mode == "pq" {
		inner, err := pq.NewConnector(dsn + "&binary_parameters=yes")
		check(t, err)
		connector, err := pgflat.NewConnector(inner, pgflat.WithSettings(settings))
		check(t, err)
		db = sql.OpenDB(connector)
	} else {
		var err error
		db, err = pgflat.Open(dsn+"&default_query_exec_mode="+mode, pgflat.WithSettings(settings))
		check(t, err)
	}
	db.SetMaxIdleConns(clients)
	t.Cleanup(func() { check(t, db.Close()) })
	return db
}

func directAnswers(t *testing.T, db *sql.DB) map[call]compare.Answer {
	answers := map[call]compare.Answer{}
	for _, tenant := range []bool{false, true} {
		check(t, inTransaction(t.Context(), db, tenant, func(tx *sql.Tx) error {
			for _, query := range queries {
				for arg := range rounds {
					answer := compare.Query(t.Context(), tx, query, arg)
					check(t, answer.Err)
					answers[call{tenant, query, arg}] = answer
				}
			}
			return nil
		}))
	}
	return answers
}

// runClient asks each query alone, in the tenant's transaction and in a plain one.
func runClient(ctx context.Context, db *sql.DB, answers map[call]compare.Answer) error {
	for arg := range rounds {
		ask := func(on compare.Querier, tenant bool) error { return askEach(ctx, on, answers, tenant, arg) }
		err := errors.Join(
			ask(db, false),
			inTransaction(ctx, db, true, func(tx *sql.Tx) error { return ask(tx, true) }),
			inTransaction(ctx, db, false, func(tx *sql.Tx) error { return ask(tx, false) }))
		if err != nil {
			return err
		}
	}
	return nil
}

func askEach(ctx context.Context, on compare.Querier, answers map[call]compare.Answer, tenant bool, arg int) error {
	for _, query := range queries {
		c := call{tenant, query, arg}
		if difference := compare.Diff(answers[c], compare.Query(ctx, on, query, arg), compare.SameOrder); difference != "" {
			return fmt.Errorf("%+v: %s", c, difference)
		}
	}
	return nil
}

func inTransaction(ctx context.Context, db *sql.DB, tenant bool, work func(*sql.Tx) error) error {
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	if tenant {
		_, err = tx.ExecContext(ctx, useTenant)
	}
	if err == nil {
		err = work(tx)
	}
	return errors.Join(err, tx.Commit())
}

func requireRewrites(t *testing.T, db *sql.DB) {
	recorder, err := stats.Of(db)
	check(t, err)
	s := recorder.Snapshot()
	t.Logf("%d calls, %d rewritten, %d verified; passed through: %v", s.Calls, s.Rewritten, s.Verified, s.PassedThrough)
	if s.Rewritten+s.Verified == 0 || s.Caught != (stats.Caught{}) || s.Mismatches > 0 {
		t.Errorf("want rewrites and no fault; caught %+v, %d mismatches", s.Caught, s.Mismatches)
	}
}

// requireCleanServers holds all the server connections at once, and looks for what pgflat may have left on them.
func requireCleanServers(t *testing.T, dsn string) {
	const leftovers = `SELECT name FROM pg_prepared_statements
		UNION ALL SELECT name FROM pg_cursors
		UNION ALL SELECT name FROM pg_settings WHERE setting <> reset_val AND name ~ 'timeout|search_path|read_only'`
	db := pgtest.Open(t, "pgx", dsn+"&default_query_exec_mode=simple_protocol")
	for range serverConnections {
		tx, err := db.BeginTx(t.Context(), nil)
		check(t, err)
		defer func() { check(t, tx.Rollback()) }()
		if answer := compare.Query(t.Context(), tx, leftovers); answer.Err != nil || len(answer.Rows) > 0 {
			t.Errorf("left on a server connection: %v, %v", answer.Rows, answer.Err)
		}
	}
}
