package pgxflat

import (
	"context"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/driver/internal/lease"
)

// tx is a transaction, or a savepoint within one. Once it is over, its link may be serving another goroutine.
type tx struct {
	pgx.Tx
	link *link
	// outer is the transaction of a savepoint.
	outer    *tx
	releases bool
	// custom is true if SQL of the program's, which pgflat does not read, may end it.
	custom bool
	ended  bool
	// stillborn is true if the batch that was to begin it has left no transaction open.
	stillborn bool
}

func (l *link) begin(ctx context.Context, options pgx.TxOptions, releases bool) (pgx.Tx, error) {
	l.catchUp()
	t := &tx{link: l, releases: releases, custom: options.CommitQuery != ""}
	err := l.session.Begin(lease.Isolation(strings.ToLower(string(options.IsoLevel))), func() (err error) {
		t.Tx, err = l.conn.BeginTx(ctx, options)
		return err
	})
	if err != nil {
		return nil, err
	}
	if options.BeginQuery != "" {
		l.session.Unobserved()
	}
	return t, nil
}

func (t *tx) over() bool { return t.ended || t.stillborn || t.outer != nil && t.outer.over() }

func (t *tx) Begin(ctx context.Context) (pgx.Tx, error) {
	if !t.over() {
		t.link.session.BeforeSavepoint()
	}
	inner, err := t.Tx.Begin(ctx)
	if err != nil {
		return nil, err
	}
	nested := &tx{Tx: inner, link: t.link, outer: t.outer}
	if t.outer == nil {
		nested.outer = t
	}
	return nested, nil
}

func (t *tx) Commit(ctx context.Context) error {
	return t.end(func() error { return t.Tx.Commit(ctx) })
}

func (t *tx) Rollback(ctx context.Context) error {
	return t.end(func() error { return t.Tx.Rollback(ctx) })
}

func (t *tx) end(commitOrRollback func() error) error {
	if t.ended || t.outer != nil && t.outer.over() {
		return commitOrRollback()
	}
	t.ended = true
	if t.link.catchUp(); t.outer != nil {
		t.link.session.BeforeSavepoint()
		return commitOrRollback()
	}
	err := t.link.session.End(commitOrRollback)
	if t.custom {
		t.link.session.Unobserved()
	}
	if t.releases {
		t.link.release()
	}
	return err
}

func (t *tx) Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error) {
	if t.over() {
		return pgconn.CommandTag{}, pgx.ErrTxClosed
	}
	return t.link.exec(ctx, sql, args)
}

func (t *tx) Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error) {
	if t.over() {
		return failedRows(pgx.ErrTxClosed), pgx.ErrTxClosed
	}
	return t.link.query(ctx, sql, args)
}

func (t *tx) QueryRow(ctx context.Context, sql string, args ...any) pgx.Row {
	if t.over() {
		return (*row)(failedRows(pgx.ErrTxClosed))
	}
	return t.link.queryRow(ctx, sql, args)
}

func (t *tx) SendBatch(ctx context.Context, b *pgx.Batch) pgx.BatchResults {
	if t.over() {
		return pgx.FailedBatchResults(b, pgx.ErrTxClosed)
	}
	return t.link.sendBatch(ctx, b, t.Tx, false)
}

func (t *tx) CopyFrom(ctx context.Context, table pgx.Identifier, columns []string, source pgx.CopyFromSource) (int64, error) {
	if t.over() {
		return 0, pgx.ErrTxClosed
	}
	return t.link.copyFrom(ctx, table, columns, source)
}

func (t *tx) Conn() *pgx.Conn {
	if t.over() {
		return t.Tx.Conn()
	}
	return t.link.expose()
}
