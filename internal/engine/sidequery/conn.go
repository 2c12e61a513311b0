// Package sidequery runs pgflat's own statements on a program's connection, and
// leaves its transaction and session as they were.
//
// It speaks the protocol where it can reach a pgx connection, and plain SQL
// through any other driver.
package sidequery

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"reflect"

	"github.com/jackc/pgx/v5"
)

// Conn asks the server about statements.
type Conn struct {
	inner  driver.Conn
	server *Server
	pgx    *pgx.Conn // nil when the driver is another, or hides it
	// These drivers send a query without arguments as plain text, and keep nothing of it.
	pq, bun driver.QueryerContext
	*backend

	transaction transactionState // kept only without pgx, which knows
	undo        string           // ends the open shield, if any
	broken      bool
}

type transactionState uint8

const (
	outside transactionState = iota
	inside
	either
	failed
)

// New returns the side channel of a connection that is outside any transaction.
func New(inner driver.Conn, server *Server) *Conn {
	c := &Conn{inner: inner, server: server}
	if holder, found := Find[interface{ Conn() *pgx.Conn }](inner); found {
		c.pgx = holder.Conn()
	}
	for conn := inner; conn != nil && c.pgx == nil; conn = unwrap(conn) {
		switch reflect.Indirect(reflect.ValueOf(conn)).Type().PkgPath() {
		case "github.com/lib/pq":
			c.pq, _ = conn.(driver.QueryerContext)
		case "github.com/uptrace/bun/driver/pgdriver":
			c.bun, _ = conn.(driver.QueryerContext)
		}
	}
	c.backend = backendOf(c.pgx)
	return c
}

// Find returns the first T among conn and the connections that it wraps.
func Find[T any](conn driver.Conn) (found T, ok bool) {
	for ; conn != nil && !ok; conn = unwrap(conn) {
		found, ok = conn.(T)
	}
	return found, ok
}

func unwrap(conn driver.Conn) driver.Conn {
	switch wrapper := conn.(type) {
	case interface{ Raw() driver.Conn }:
		return wrapper.Raw()
	case interface{ Unwrap() driver.Conn }:
		return wrapper.Unwrap()
	}
	return nil
}

// Pgx returns the pgx connection, or nil.
func (c *Conn) Pgx() *pgx.Conn { return c.pgx }

// IsPq reports whether the driver is lib/pq.
func (c *Conn) IsPq() bool { return c.pq != nil }

// IsBun reports whether the driver is bun's pgdriver.
func (c *Conn) IsBun() bool { return c.bun != nil }

// Idle reports whether the connection is known to be outside a transaction.
func (c *Conn) Idle() bool {
	if c.pgx != nil {
		return c.pgx.PgConn().TxStatus() == 'I'
	}
	return c.transaction == outside
}

// Began notes that the driver has begun a transaction.
func (c *Conn) Began() {
	c.transaction = inside
	c.server.allowsTransactions.Store(true)
}

// Ended notes that the driver has ended its transaction.
func (c *Conn) Ended() { c.transaction = outside }

// Failed takes an error that the program is about to see. Questions in a failed transaction would
// fill the server's log, and bun's driver closes the connection at their answer.
func (c *Conn) Failed(err error) {
	if c.transaction == inside && SQLState(err) != "" {
		c.transaction = failed
	}
}

// LoseTrack notes that a transaction may have begun or ended.
func (c *Conn) LoseTrack() { c.transaction = either }

// findTrack learns whether a transaction is open, with questions that cannot fail it: now() stands still only within one.
// They are prepared, because bun's driver survives that in a failed transaction.
func (c *Conn) findTrack(ctx context.Context) (err error) {
	if c.pgx != nil || c.transaction != either {
		return nil
	}
	var first, second string
	if c.pq != nil { // a transaction starts with its first statement, and a plain text is read at one time
		first = "false"
		second, err = c.value(ctx, `SELECT (pg_catalog.now() = pg_catalog.statement_timestamp())::pg_catalog.text`)
	} else {
		const now = `SELECT pg_catalog.now()::pg_catalog.text`
		if err = c.queryPrepared(ctx, now, nil, textInto(&first)); err == nil {
			err = c.queryPrepared(ctx, now, nil, textInto(&second))
		}
	}
	switch {
	case SQLState(err) == failedTransaction:
		c.transaction = failed
	case err != nil:
	case first == second:
		c.transaction = inside
	default:
		c.transaction = outside
	}
	return err
}

// Broken reports whether the connection must not be used again.
func (c *Conn) Broken() bool {
	return c.broken || c.pgx != nil && c.pgx.IsClosed()
}

// Available is false if the connection is known to be busy, closed or in a failed transaction.
func (c *Conn) Available() bool {
	if c.pgx == nil {
		return !c.broken && c.transaction != failed
	}
	return !c.Broken() && !c.pgx.PgConn().IsBusy() && c.pgx.PgConn().TxStatus() != 'E'
}

var errUnavailable = errors.New("the connection is busy, closed or in a failed transaction")

// ready returns an error unless a statement can be sent.
func (c *Conn) ready(ctx context.Context) error {
	switch {
	case !c.Available():
		return errUnavailable
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return c.findTrack(ctx)
}

// exec runs statements that take no arguments.
func (c *Conn) exec(ctx context.Context, sql string) error {
	if c.pgx != nil {
		return c.pgx.PgConn().Exec(ctx, sql).Close()
	}
	return execOn(ctx, c.inner, sql)
}

func execOn(ctx context.Context, conn driver.Conn, sql string) error {
	execer, ok := conn.(driver.ExecerContext)
	if !ok {
		return fmt.Errorf("%w: the driver has no ExecContext", errors.ErrUnsupported)
	}
	_, err := execer.ExecContext(ctx, sql, nil)
	return err
}

// query runs sql through the driver. A statement of its own keeps sql out of the caches that drivers other than lib/pq
// may have. bun's driver needs one too, or it would close the connection when a time limit is reached.
func (c *Conn) query(ctx context.Context, sql string, args []driver.NamedValue, read func(driver.Rows) error) error {
	if c.pq == nil {
		return c.queryPrepared(ctx, sql, args, read)
	}
	rows, err := c.pq.QueryContext(ctx, sql, args)
	return readAndClose(rows, err, read)
}

// inquire is query for a question, which has no arguments and no time limit.
func (c *Conn) inquire(ctx context.Context, sql string, read func(driver.Rows) error) error {
	if c.bun == nil {
		return c.query(ctx, sql, nil, read)
	}
	rows, err := c.bun.QueryContext(ctx, sql, nil)
	return readAndClose(rows, err, read)
}

func (c *Conn) queryPrepared(ctx context.Context, sql string, args []driver.NamedValue, read func(driver.Rows) error) error {
	stmt, err := Prepare(ctx, c.inner, sql)
	if err != nil {
		return err
	}
	rows, err := stmt.QueryContext(ctx, args)
	return errors.Join(readAndClose(rows, err, read), stmt.Close())
}

func readAndClose(rows driver.Rows, err error, read func(driver.Rows) error) error {
	if err != nil {
		return err
	}
	return errors.Join(read(rows), rows.Close())
}

// value runs a query that yields one text.
func (c *Conn) value(ctx context.Context, sql string) (text string, err error) {
	err = c.inquire(ctx, sql, textInto(&text))
	return text, err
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
