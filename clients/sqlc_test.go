package clients_test

import (
	"context"
	"database/sql"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/pgflat/pgflat/clients/sqlc/pgxdb"
	"github.com/pgflat/pgflat/clients/sqlc/sqldb"
	"github.com/pgflat/pgflat/driver/pgxflat"
)

func TestSqlcOnDatabaseSQL(t *testing.T) { sqlcProgram.test(t) }

func sqlcRead(name, rule string, run func(context.Context, *sqldb.Queries) (any, error)) read[*sql.DB] {
	return read[*sql.DB]{name, rule, func(ctx context.Context, db *sql.DB) (any, error) { return run(ctx, sqldb.New(db)) }}
}

var sqlcProgram = orm[*sql.DB]{
	connect: overPq,
	open:    func(db *sql.DB) *sql.DB { return db },
	migrate: func(ctx context.Context, db *sql.DB) error {
		_, err := db.ExecContext(ctx, libraryTables)
		return err
	},
	reads: []read[*sql.DB]{
		sqlcRead("by key", "", func(ctx context.Context, q *sqldb.Queries) (any, error) { return q.Book(ctx, 7) }),
		sqlcRead("children of a list", "redundant-distinct", func(ctx context.Context, q *sqldb.Queries) (any, error) {
			return q.BooksOf(ctx, []int64{1, 2, 3})
		}),
		sqlcRead("keyset page", "keyset-row", func(ctx context.Context, q *sqldb.Queries) (any, error) {
			return q.BooksAfter(ctx, sqldb.BooksAfterParams{Title: "Title 8", ID: 500})
		}),
	},
	write: func(j *journal, db *sql.DB) {
		ctx := j.Context()
		prepared := must(sqldb.Prepare(ctx, db))
		tx := must(db.BeginTx(ctx, nil))
		q, author := prepared.WithTx(tx), sqldb.CreateAuthorParams{Name: "O'Brien", Email: "new@example.com"}
		created, err := q.CreateAuthor(ctx, author)
		j.saw("create", created, err)
		n, err := q.RenameIdle(ctx, "Idle")
		j.saw("update", n, err)
		n, err = q.CountBooks(ctx)
		j.saw("count", n, err)
		j.saw("commit", nil, tx.Commit())
		_, err = prepared.CreateAuthor(ctx, author)
		j.failed("create twice", err)
		check(j, prepared.Close())
	},
}

type pgxPool interface {
	pgxdb.DBTX
	Begin(context.Context) (pgx.Tx, error)
	Close()
}

func TestSqlcOnPgx(t *testing.T) {
	want, dsn := &journal{TB: t}, newLibrary()
	playSqlcOnPgx(want, must(pgxpool.New(t.Context(), dsn)), dsn)
	for _, settings := range everyMode {
		t.Run(settings, func(t *testing.T) {
			got, dsn := &journal{TB: t}, newLibrary()
			pool := must(pgxflat.New(t.Context(), dsn+"&"+settings))
			playSqlcOnPgx(got, pool, dsn)
			got.requireSame(want)
			requireRewrites(t, pool.Stats().Snapshot())
		})
	}
}

func playSqlcOnPgx(j *journal, pool pgxPool, dsn string) {
	defer pool.Close()
	ctx, q := j.Context(), pgxdb.New(pool)
	reads := func(q *pgxdb.Queries) {
		n, err := q.CountBooks(ctx)
		j.saw("count", n, err)
		books, err := q.BooksOf(ctx, []int64{1, 2, 3})
		j.saw("children of a list", books, err)
		books, err = q.BooksAfter(ctx, pgxdb.BooksAfterParams{Title: "Title 8", ID: 500})
		j.saw("keyset page", books, err)
		q.BooksOfEach(ctx, []int64{1, 2, -1}).Query(func(_ int, books []pgxdb.Book, err error) { j.saw("batch", books, err) })
		_, err = q.Book(ctx, -1)
		j.failed("missing", err)
	}
	for range rounds {
		reads(q)
	}
	author := pgxdb.CreateAuthorParams{Name: "O'Brien", Email: "new@example.com"}
	j.saw("commit", nil, pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
		q := q.WithTx(tx)
		created, err := q.CreateAuthor(ctx, author)
		j.saw("create", created, err)
		n, err := q.CopyBooks(ctx, []pgxdb.CopyBooksParams{{Title: "Copied", AuthorID: 1}})
		j.saw("copy", n, err)
		n, err = q.RenameIdle(ctx, "Idle")
		j.saw("update", n, err)
		reads(q)
		return nil
	}))
	_, err := q.CreateAuthor(ctx, author)
	j.failed("create twice", err)
	j.sawDatabase(dsn)
}
