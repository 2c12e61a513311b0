package sidequery

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"time"
)

// A shield is a savepoint in the program's transaction, or else a transaction
// of our own, which also keeps a pooler on one server connection. It is always
// rolled back, with its settings and locks.
const (
	lockTimeout      = "1ms"
	openSavepoint    = "SAVEPOINT pgflat_shield"
	backToSavepoint  = "ROLLBACK TO SAVEPOINT pgflat_shield"
	releaseSavepoint = "RELEASE SAVEPOINT pgflat_shield"
	undoSavepoint    = backToSavepoint + "; " + releaseSavepoint
	openStep         = "; SAVEPOINT pgflat_step"
	undoStep         = "ROLLBACK TO SAVEPOINT pgflat_step"

	cleanUpTimeout = 10 * time.Second
)

// ErrNoTransaction says that a transaction was needed, and a pooler may not allow one.
var ErrNoTransaction = errors.New("transactions are not known to be allowed")

// step runs an exchange within the shield, which goes on after an error.
func (c *Conn) step(ctx context.Context, exchange func() error) error {
	err := exchange()
	if err != nil {
		_ = c.cleanUp(ctx, undoStep) // if this fails so do later steps, and Release undoes more
	}
	return err
}

// shield opens the shield, unless it is open. isolation counts only outside the program's transaction.
func (c *Conn) shield(ctx context.Context, isolation, settings string) error {
	if c.undo != "" {
		return nil
	}
	if !c.Idle() {
		err := c.open(ctx, openSavepoint+settings, undoSavepoint)
		if SQLState(err) != noTransaction {
			return err
		}
		c.Ended()
	}
	if !c.mayBegin(ctx) {
		return ErrNoTransaction
	}
	return c.open(ctx, "BEGIN ISOLATION LEVEL "+isolation+settings, "ROLLBACK")
}

func (c *Conn) open(ctx context.Context, begin, undo string) error {
	err := c.exec(ctx, begin+openStep)
	// Any other error of the server's may have come halfway.
	if state := SQLState(err); err == nil || state != "" && state != noTransaction && state != failedTransaction {
		c.undo = undo
	}
	return err
}

// Release ends the shield that Snapshot opened.
func (c *Conn) Release(ctx context.Context) {
	if c.undo != "" {
		c.broken = c.cleanUp(ctx, c.undo) != nil
		c.undo = ""
	}
}

// cleanUp runs sql even when the program has given up. A stray cancel request may hit it, so it tries again.
func (c *Conn) cleanUp(ctx context.Context, sql string) (err error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanUpTimeout)
	defer cancel()
	for range 3 {
		if err = c.exec(ctx, sql); SQLState(err) != queryCanceled {
			break
		}
	}
	return err
}

// confine returns a query after which statements write nothing, wait for no lock, and run for
// at most limit, if that is not zero. The session's own timeout stays if it is the shorter.
func confine(limit time.Duration) string {
	sql := `SELECT pg_catalog.set_config('transaction_read_only', 'on', true), pg_catalog.set_config('lock_timeout', '` + lockTimeout + `', true)`
	if limit == 0 {
		return sql
	}
	return sql + fmt.Sprintf(`, pg_catalog.set_config('statement_timeout', LEAST(%d, NULLIF(1000 *
  EXTRACT(epoch FROM pg_catalog.current_setting('statement_timeout')::pg_catalog.interval), 0))::pg_catalog.int8::pg_catalog.text, true)`,
		min(limit, 24*time.Hour).Milliseconds()+1)
}

// Snapshot opens a read-only shield for Rows, in which a statement may run for at most limit, if that
// is not zero. Outside the program's transaction, all its statements see the same data.
func (c *Conn) Snapshot(ctx context.Context, limit time.Duration) error {
	if err := c.ready(ctx); err != nil {
		return err
	}
	return c.shield(ctx, "REPEATABLE READ", "; "+confine(limit))
}

// Rows runs a query within Snapshot, and hands its rows to read.
func (c *Conn) Rows(ctx context.Context, sql string, args []driver.NamedValue, read func(driver.Rows) error) error {
	return c.step(ctx, func() error { return c.query(ctx, sql, args, read) })
}

// Value runs a query within Snapshot, which yields one text.
func (c *Conn) Value(ctx context.Context, sql string) (text string, err error) {
	err = c.Rows(ctx, sql, nil, textInto(&text))
	return text, err
}

// Rehearse runs a query for at most limit, throws its rows away, and returns how long it took.
func (c *Conn) Rehearse(ctx context.Context, sql string, types []uint32, args []driver.NamedValue, limit time.Duration) (time.Duration, error) {
	if err := c.ready(ctx); err != nil {
		return 0, err
	}
	if c.pgx != nil {
		began := time.Now()
		_, err := c.askNatively(ctx, confine(limit), []Question{&rehearsal{sql: sql, types: types, args: args}})
		return time.Since(began), err
	}
	defer c.Release(ctx)
	if err := c.Snapshot(ctx, limit); err != nil {
		return 0, err
	}
	began := time.Now()
	err := c.query(ctx, sql, args, func(rows driver.Rows) (err error) {
		for row := make([]driver.Value, len(rows.Columns())); err == nil; {
			err = rows.Next(row)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		return err
	})
	return time.Since(began), err
}

type rehearsal struct {
	Question
	sql   string
	types []uint32
	args  []driver.NamedValue
}

func (r *rehearsal) native(c *Conn) ([]request, error) {
	send, err := c.bind(r.sql, r.types, r.args)
	return []request{{send: send}}, err
}
