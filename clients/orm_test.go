package clients_test

import (
	"context"
	"database/sql"
	"slices"
	"strings"
	"testing"

	_ "github.com/pgflat/pgflat/driver/pqflat"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

// orm is a program that is written with one ORM.
type orm[Client any] struct {
	// connect opens a pool, of the bare driver if settings is empty. If it is nil, the driver is pgx.
	connect func(t testing.TB, dsn, settings string) *sql.DB
	open    func(*sql.DB) Client
	migrate func(context.Context, Client) error
	reads   []read[Client]
	// write creates, changes and deletes rows, in and out of transactions.
	write func(*journal, Client)
}

// read is an ordinary call with one right answer. If rule is set, it must rewrite the call's SQL.
type read[Client any] struct {
	name, rule string
	run        func(context.Context, Client) (any, error)
}

// rounds is enough calls to finish a trial, and for the server to turn to generic plans.
const rounds = 7

var everyMode = []string{
	"pgflat=on",
	"pgflat=on&pgflat_cost=off",
	"pgflat=on&pgflat_cost=off&pgflat_params=on",
	"pgflat=verify&pgflat_sample=1&pgflat_cost=off",
}

func overPq(t testing.TB, dsn, settings string) *sql.DB {
	if settings == "" {
		return pgtest.Open(t, "postgres", dsn)
	}
	return pgtest.Open(t, "pgflat-pq", dsn+"&"+settings)
}

func (o orm[Client]) pool(t testing.TB, dsn, settings string) *sql.DB {
	switch {
	case o.connect != nil:
		return o.connect(t, dsn, settings)
	case settings == "":
		return pgtest.Open(t, "pgx", dsn)
	}
	return pgtest.Open(t, "pgflat", dsn+"&"+settings)
}

func (o orm[Client]) test(t *testing.T) {
	want := &journal{TB: t}
	o.play(want, "")
	for _, settings := range everyMode {
		if o.connect != nil && strings.Contains(settings, "pgflat_params") { // which needs pgx
			continue
		}
		t.Run(settings, func(t *testing.T) {
			got := &journal{TB: t}
			db := o.play(got, settings)
			got.requireSame(want)
			requireRewrites(t, snapshot(db))
		})
	}
	t.Run("rules", o.testRules)
}

func (o orm[Client]) play(j *journal, settings string) *sql.DB {
	dsn := newDatabase("")
	db := o.pool(j, dsn, settings)
	client := o.open(db)
	j.saw("migrate", nil, o.migrate(j.Context(), client))
	_, err := db.ExecContext(j.Context(), libraryRows(testAuthors))
	j.saw("fill", nil, err)
	j.saw("migrate again", nil, o.migrate(j.Context(), client))
	for range rounds {
		o.readAll(j, client)
	}
	o.write(j, client)
	o.readAll(j, client)
	j.sawDatabase(dsn)
	return db
}

func (o orm[Client]) readAll(j *journal, client Client) {
	for _, read := range o.reads {
		result, err := read.run(j.Context(), client)
		j.saw(read.name, result, err)
	}
}

// library returns a database that the ORM has migrated, with rows.
func (o orm[Client]) library(t testing.TB, authors int) (dsn string) {
	dsn = newDatabase("")
	db := o.pool(t, dsn, "")
	check(t, o.migrate(t.Context(), o.open(db)))
	must(db.ExecContext(t.Context(), libraryRows(authors)))
	must(db.ExecContext(t.Context(), "VACUUM authors, books, author_likes"))
	return dsn
}

func (o orm[Client]) testRules(t *testing.T) {
	dsn := o.library(t, testAuthors)
	for _, read := range o.reads {
		if read.rule == "" {
			continue
		}
		t.Run(read.name, func(t *testing.T) {
			db := o.pool(t, dsn, "pgflat=on&pgflat_cost=off")
			_, err := read.run(t.Context(), o.open(db))
			check(t, err)
			s := snapshot(db)
			if sent := rulesSent(s); !slices.Contains(sent, read.rule) {
				t.Errorf("rewritten by %v, want %s: %+v", sent, read.rule, s)
			}
		})
	}
}
