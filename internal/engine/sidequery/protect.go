package sidequery

import "context"

const (
	protectCall = "SAVEPOINT pgflat_call"
	releaseCall = "RELEASE SAVEPOINT pgflat_call"
	undoCall    = "ROLLBACK TO SAVEPOINT pgflat_call; " + releaseCall
)

// Protect keeps an error of the program's next statement from ending its transaction, and reports whether
// there is one. If so, Undo or Keep must follow that statement. On pgx none of this takes a round trip.
func (c *Conn) Protect(ctx context.Context) (protected bool, err error) {
	if err := c.ready(ctx); err != nil || c.Idle() {
		return false, err
	}
	if c.pgx != nil {
		c.mount().armed.Store(true)
		return true, nil
	}
	if err = c.exec(ctx, protectCall); SQLState(err) == noTransaction {
		c.Ended()
		return false, nil
	}
	return err == nil, err
}

// Sent follows the sending of a protected statement, whose rows may be yet to come.
func (c *Conn) Sent() {
	if c.rider == nil {
		return
	}
	c.rider.armed.Store(false)
	c.rider.pacing.Store(false)
	if !c.pgx.IsClosed() && !c.pgx.PgConn().IsBusy() {
		c.rider.dismount()
	}
}

// Undo follows a protected statement that the server failed, and reports whether another can be sent in its place.
func (c *Conn) Undo(ctx context.Context) bool {
	c.Sent()
	return c.cleanUp(ctx, undoCall) == nil
}

// Keep follows a protected statement whose outcome stands. If the server failed it, so has the transaction, as on the bare driver.
func (c *Conn) Keep(ctx context.Context, failed bool) {
	if c.Sent(); c.pgx == nil && !failed {
		_ = c.cleanUp(ctx, releaseCall) // the program's next statement meets whatever is wrong
	}
}
