// Package probe runs pgflat's own statements on a program's connection, and
// leaves its transaction and session as they were.
//
// It speaks the protocol where it can reach a pgx connection, and plain SQL
// through any other driver.
package probe

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"

	"github.com/jackc/pgx/v5"
)

// Conn asks the server about statements. Call Release before the program's own statement is sent.
type Conn struct {
	inner driver.Conn
	pgx   *pgx.Conn // nil when the driver is another, or hides it

	maybeInTransaction bool   // kept only without pgx, which knows
	undo               string // ends the open shield, if any
	broken             bool
	genuine            bool
	mode               pgx.QueryExecMode
	names              map[string]string // of the catalog queries that are prepared, by their text
	unprepared         bool              // the session does not keep prepared statements
}

// New returns the prober of a connection that is outside any transaction.
func New(inner driver.Conn) *Conn {
	c := &Conn{inner: inner, names: map[string]string{}}
	if holder, found := Find[interface{ Conn() *pgx.Conn }](inner); found {
		c.pgx = holder.Conn()
	}
	return c
}

// Find returns the first T among conn and the connections that it wraps.
func Find[T any](conn driver.Conn) (T, bool) {
	for {
		if found, ok := conn.(T); ok {
			return found, true
		}
		switch wrapper := conn.(type) {
		case interface{ Raw() driver.Conn }:
			conn = wrapper.Raw()
		case interface{ Unwrap() driver.Conn }:
			conn = wrapper.Unwrap()
		default:
			var none T
			return none, false
		}
	}
}

// Pgx returns the pgx connection, or nil.
func (c *Conn) Pgx() *pgx.Conn { return c.pgx }

// Idle reports whether the connection is known to be outside a transaction.
func (c *Conn) Idle() bool {
	if c.pgx != nil {
		return c.pgx.PgConn().TxStatus() == 'I'
	}
	return !c.maybeInTransaction
}

// SetIdle tells what the program's last call implies: that the connection is
// outside a transaction, or that it may be inside one.
func (c *Conn) SetIdle(idle bool) { c.maybeInTransaction = !idle }

// Broken reports whether the connection must not be used again.
func (c *Conn) Broken() bool {
	return c.broken || c.pgx != nil && c.pgx.IsClosed()
}

// Text runs sql, which takes one text parameter and yields one text value.
func (c *Conn) Text(ctx context.Context, sql, arg string) (text string, err error) {
	err = c.step(ctx, func() error {
		if c.pgx != nil {
			text, err = c.nativeText(ctx, sql, [][]byte{[]byte(arg)}, nil, nil)
		} else {
			text, err = c.portableText(ctx, sql, []driver.NamedValue{{Ordinal: 1, Value: arg}})
		}
		return err
	})
	return text, err
}

// exec runs statements that take no arguments.
func (c *Conn) exec(ctx context.Context, sql string) error {
	if c.pgx != nil {
		return c.pgx.PgConn().Exec(ctx, sql).Close()
	}
	execer, ok := c.inner.(driver.ExecerContext)
	if !ok {
		return fmt.Errorf("%w: the driver has no ExecContext", errors.ErrUnsupported)
	}
	_, err := execer.ExecContext(ctx, sql, nil)
	return err
}

// query runs sql through the driver. A statement of its own keeps sql out of the driver's caches.
func (c *Conn) query(ctx context.Context, sql string, args []driver.NamedValue, read func(driver.Rows) error) (err error) {
	stmt, err := Prepare(ctx, c.inner, sql)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, stmt.Close()) }()
	rows, err := stmt.QueryContext(ctx, args)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	return read(rows)
}

// Stmt is a prepared statement that takes contexts.
type Stmt interface {
	io.Closer
	driver.StmtQueryContext
	driver.StmtExecContext
}

// Prepare prepares sql on conn.
func Prepare(ctx context.Context, conn driver.Conn, sql string) (Stmt, error) {
	unsupported := fmt.Errorf("%w: the driver's statements take no context", errors.ErrUnsupported)
	preparer, ok := conn.(driver.ConnPrepareContext)
	if !ok {
		return nil, unsupported
	}
	plain, err := preparer.PrepareContext(ctx, sql)
	if err != nil {
		return nil, err
	}
	stmt, ok := plain.(Stmt)
	if !ok {
		return nil, errors.Join(unsupported, plain.Close())
	}
	return stmt, nil
}
