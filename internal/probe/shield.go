package probe

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"time"
)

// A shield is a savepoint in the program's transaction, or else a transaction
// of our own, which also keeps a pooler on one server connection. It is always
// rolled back, with its settings and locks.
const (
	lockTimeout   = "1ms"
	shieldSetup   = "; SET LOCAL lock_timeout = '" + lockTimeout + "'; SAVEPOINT pgflat_step"
	undoStep      = "ROLLBACK TO SAVEPOINT pgflat_step"
	openSavepoint = "SAVEPOINT pgflat_shield"
	undoSavepoint = "ROLLBACK TO SAVEPOINT pgflat_shield; RELEASE SAVEPOINT pgflat_shield"

	// The session's own timeout stays if it is the shorter.
	lowerTimeout = `; SELECT pg_catalog.set_config('statement_timeout', LEAST(%d, NULLIF(1000 *
  EXTRACT(epoch FROM pg_catalog.current_setting('statement_timeout')::pg_catalog.interval), 0))::pg_catalog.int8::pg_catalog.text, true)`

	cleanUpTimeout = 10 * time.Second
)

var errUnavailable = errors.New("the connection is busy, closed or in a failed transaction")

// step runs one exchange with the server so that its failure harms nothing.
func (c *Conn) step(ctx context.Context, exchange func() error) error {
	// Outside a transaction, each of pgx's exchanges is a transaction of its own.
	if c.pgx == nil || !c.Idle() {
		if err := c.shield(ctx, "READ COMMITTED", ""); err != nil {
			return err
		}
	}
	err := exchange()
	if err != nil && c.undo != "" {
		_ = c.cleanUp(ctx, undoStep) // if this fails so do later steps, and Release undoes more
	}
	return err
}

// shield opens the shield, unless it is open. isolation counts only outside the program's transaction.
func (c *Conn) shield(ctx context.Context, isolation, settings string) error {
	switch {
	case c.undo != "":
		return nil
	case c.Broken() || c.pgx != nil && (c.pgx.PgConn().IsBusy() || c.pgx.PgConn().TxStatus() == 'E'):
		return errUnavailable
	case ctx.Err() != nil:
		return ctx.Err()
	}
	if !c.Idle() {
		err := c.open(ctx, openSavepoint+settings, undoSavepoint)
		if SQLState(err) != noTransaction {
			return err
		}
		c.SetIdle(true)
	}
	return c.open(ctx, "BEGIN ISOLATION LEVEL "+isolation+settings, "ROLLBACK")
}

func (c *Conn) open(ctx context.Context, begin, undo string) error {
	err := c.exec(ctx, begin+shieldSetup)
	// Any other error of the server's may have come halfway.
	if state := SQLState(err); err == nil || state != "" && state != noTransaction && state != failedTransaction {
		c.undo = undo
	}
	return err
}

// Release undoes what the probes since the last call have left on the connection.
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

// Snapshot opens a read-only shield for Rows, in which a statement may run for
// at most limit, if that is not zero. Outside the program's transaction, all
// its statements see the same data.
func (c *Conn) Snapshot(ctx context.Context, limit time.Duration) error {
	c.Release(ctx)
	settings := "; SET LOCAL transaction_read_only = on"
	if limit > 0 {
		settings += fmt.Sprintf(lowerTimeout, min(limit, 24*time.Hour).Milliseconds()+1)
	}
	return c.shield(ctx, "REPEATABLE READ", settings)
}

// Rows runs a query within Snapshot, and hands its rows to read.
func (c *Conn) Rows(ctx context.Context, sql string, args []driver.NamedValue, read func(driver.Rows) error) error {
	return c.step(ctx, func() error { return c.query(ctx, sql, args, read) })
}
