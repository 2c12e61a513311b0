package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/driver/pgxflat"
	"github.com/pgflat/pgflat/driver/pqflat"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/stats"
)

// face is one of the ways to open a pool, beside the bare driver that it replaces.
type face struct {
	name string
	bare func(t testing.TB, dsn string) pool
	flat func(t testing.TB, dsn string, options ...pgflat.Option) (flatPool, error)
}

var faces = []face{
	sqlFace("pgx", "pgx", pgflat.Open),
	sqlFace("pq", "postgres", pqflat.Open),
	{
		"pgxpool",
		func(t testing.TB, dsn string) pool {
			p, err := pgxpool.New(t.Context(), dsn+"&pool_max_conns=1")
			check(t, err)
			t.Cleanup(p.Close)
			return nativePool{nativeCaller{p}, p}
		},
		func(t testing.TB, dsn string, options ...pgflat.Option) (flatPool, error) {
			p, err := pgxflat.New(t.Context(), dsn+"&pool_max_conns=1", options...)
			if err != nil {
				return flatPool{}, err
			}
			t.Cleanup(p.Close)
			return flatPool{nativePool{nativeCaller{p}, p}, p.Stats(), p.SetMode, p.SetShapeEnabled}, nil
		},
	},
}

func sqlFace(name, bareName string, open func(string, ...pgflat.Option) (*sql.DB, error)) face {
	return face{
		name,
		func(t testing.TB, dsn string) pool { return newSQLPool(pgtest.Open(t, bareName, dsn)) },
		func(t testing.TB, dsn string, options ...pgflat.Option) (flatPool, error) {
			db, err := open(dsn, options...)
			if err != nil {
				return flatPool{}, err
			}
			t.Cleanup(func() { check(t, db.Close()) })
			recorder, err := stats.Of(db)
			return flatPool{
				newSQLPool(db), recorder,
				func(mode string) error { return pgflat.SetMode(t.Context(), db, mode) },
				func(id string, on bool) error { return pgflat.SetShapeEnabled(t.Context(), db, id, on) },
			}, err
		},
	}
}

// caller is a pool or a transaction.
type caller interface {
	rows(ctx context.Context, query string, args ...any) (string, error)
	scan(ctx context.Context, query string, arg, dest any) error
	exec(ctx context.Context, query string, args ...any) (affected int64, err error)
}

// pool has one connection.
type pool interface {
	caller
	begin(ctx context.Context, repeatable bool) (transaction, error)
	reconnect()
}

type transaction struct {
	caller
	commit, rollback func() error
}

type flatPool struct {
	pool
	stats           *stats.Recorder
	setMode         func(string) error
	setShapeEnabled func(id string, on bool) error
}

// printRows shows the columns' names, and each value with its Go type.
func printRows(columns []string, rows interface {
	Next() bool
	Scan(...any) error
	Err() error
},
) (string, error) {
	text := fmt.Appendln(nil, columns)
	values, targets := make([]any, len(columns)), make([]any, len(columns))
	for i := range values {
		targets[i] = &values[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return "", err
		}
		for _, value := range values {
			text = fmt.Appendf(text, "%T(%[1]v) ", value)
		}
		text = append(text, '\n')
	}
	return string(text), rows.Err()
}

type sqlCaller struct {
	on interface {
		QueryContext(context.Context, string, ...any) (*sql.Rows, error)
		QueryRowContext(context.Context, string, ...any) *sql.Row
		ExecContext(context.Context, string, ...any) (sql.Result, error)
	}
}

func (c sqlCaller) rows(ctx context.Context, query string, args ...any) (string, error) {
	rows, err := c.on.QueryContext(ctx, query, args...) //nolint:rowserrcheck // printRows does
	if err != nil {
		return "", err
	}
	columns, _ := rows.Columns()
	text, err := printRows(columns, rows)
	if closeErr := rows.Close(); closeErr != nil {
		err = errors.Join(err, closeErr)
	}
	return text, err
}

func (c sqlCaller) scan(ctx context.Context, query string, arg, dest any) error {
	return c.on.QueryRowContext(ctx, query, arg).Scan(dest)
}

func (c sqlCaller) exec(ctx context.Context, query string, args ...any) (int64, error) {
	result, err := c.on.ExecContext(ctx, query, args...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

type sqlPool struct {
	sqlCaller
	db *sql.DB
}

func newSQLPool(db *sql.DB) sqlPool {
	db.SetMaxOpenConns(1)
	return sqlPool{sqlCaller{db}, db}
}

func (p sqlPool) begin(ctx context.Context, repeatable bool) (transaction, error) {
	options := &sql.TxOptions{}
	if repeatable {
		options.Isolation = sql.LevelRepeatableRead
	}
	tx, err := p.db.BeginTx(ctx, options)
	return transaction{sqlCaller{tx}, tx.Commit, tx.Rollback}, err
}

func (p sqlPool) reconnect() {
	p.db.SetMaxIdleConns(0)
	p.db.SetMaxIdleConns(1)
}

type nativeCaller struct {
	on interface {
		Query(context.Context, string, ...any) (pgx.Rows, error)
		QueryRow(context.Context, string, ...any) pgx.Row
		Exec(context.Context, string, ...any) (pgconn.CommandTag, error)
	}
}

func (c nativeCaller) rows(ctx context.Context, query string, args ...any) (string, error) {
	rows, err := c.on.Query(ctx, query, args...)
	if err != nil {
		return "", err
	}
	defer rows.Close()
	var columns []string
	for _, field := range rows.FieldDescriptions() {
		columns = append(columns, field.Name)
	}
	return printRows(columns, rows)
}

func (c nativeCaller) scan(ctx context.Context, query string, arg, dest any) error {
	return c.on.QueryRow(ctx, query, arg).Scan(dest)
}

func (c nativeCaller) exec(ctx context.Context, query string, args ...any) (int64, error) {
	tag, err := c.on.Exec(ctx, query, args...)
	return tag.RowsAffected(), err
}

type nativePool struct {
	nativeCaller
	pool interface {
		BeginTx(context.Context, pgx.TxOptions) (pgx.Tx, error)
		Reset()
	}
}

func (p nativePool) begin(ctx context.Context, repeatable bool) (transaction, error) {
	var options pgx.TxOptions
	if repeatable {
		options.IsoLevel = pgx.RepeatableRead
	}
	tx, err := p.pool.BeginTx(ctx, options)
	ctx = context.WithoutCancel(ctx)
	return transaction{nativeCaller{tx}, func() error { return tx.Commit(ctx) }, func() error { return tx.Rollback(ctx) }}, err
}

func (p nativePool) reconnect() { p.pool.Reset() }
