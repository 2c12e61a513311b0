package batch

import (
	"cmp"
	"context"
	"sync/atomic"

	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/internal/text/scan"
)

// serial hands out numbers that name nothing else.
var serial atomic.Uint64

// view is all that an answer depends on, but for time and its call's values. It is served only under an equal one.
type view struct {
	session, moment           uint64
	poolWrites, requestWrites uint64
}

// Conn follows one connection, and serves one goroutine at a time. Those
// of its methods that only take note of something accept a nil receiver.
type Conn struct {
	pool  *Pool
	side  *sidequery.Conn
	stats *callstats.Conn

	// session names the role and the settings. It is zero while they are those that all the pool's connections start with.
	session uint64
	// moment names a stretch of a transaction in which nothing was written, locked, undone or failed.
	moment uint64

	// begun is true within a transaction that the driver began. sealed is true while no statement can
	// have ended it, and steady if it also keeps one snapshot.
	begun, sealed, steady bool
	// owed is the most that the connection has done which a commit or a rollback has yet to settle.
	owed effect
	// writer is the request on whose behalf that was, or may have been within a view.
	writer *request
	// caller is the request of the transaction's latest query, if it had one.
	caller *request
	unseen bool // the program has had the driver's own connection
	open   int  // results that the program has yet to close

	transaction unit
	memos       [memoSlots]statement
	shapes      [memoSlots]string // of statements that only read
	scanned     scan.Shape
	latest      statement
	values      []value
	key         []byte
}

// Conn returns the state for a new connection, or nil if p is nil. alike is true if
// all the pool's connections start with the same role and settings.
func (p *Pool) Conn(side *sidequery.Conn, stats *callstats.Conn, alike bool) *Conn {
	if p == nil {
		return nil
	}
	c := &Conn{pool: p, side: side, stats: stats, moment: serial.Add(1)}
	if c.transaction.pool = p; !alike {
		c.session = serial.Add(1)
	}
	return c
}

// Began notes that the driver has begun a transaction. steady is true if it is known to keep one snapshot.
func (c *Conn) Began(steady bool) {
	if c != nil {
		c.transaction.end()
		c.begun, c.sealed, c.steady, c.moment = true, true, steady, serial.Add(1)
	}
}

// Ended notes that the driver has tried to end its transaction.
func (c *Conn) Ended() {
	if c != nil {
		c.transaction.end()
		c.begun, c.open = false, 0
		c.note(controls)
		c.settle()
	}
}

// Failed notes an error, which may have failed the transaction.
func (c *Conn) Failed() {
	if c != nil {
		c.moment = serial.Add(1)
	}
}

// Doubt notes that the role or the settings may have changed.
func (c *Conn) Doubt() {
	if c != nil {
		c.session = serial.Add(1)
	}
}

// Unobserved notes that statements of any kind have run unseen, or are about to.
func (c *Conn) Unobserved() {
	if c != nil {
		c.note(anything)
		c.unseen = true
	}
}

// Savepoint notes that the driver is about to set, release or roll back to one.
func (c *Conn) Savepoint() {
	if c != nil {
		c.note(controls)
	}
}

// Regained notes that what ran unseen is over, as the connection is back in its pool or makes another call.
func (c *Conn) Regained() {
	if c != nil && c.unseen {
		c.note(anything)
		c.settle()
		c.unseen = false
	}
}

// note comes both before and after a statement that does more than read. So no batch that overlaps it is served afterwards.
func (c *Conn) note(e effect) {
	if c.moment, c.owed = serial.Add(1), c.owed|e; e&controls != 0 {
		c.sealed, c.steady = false, false
	}
	// A rollback undoes a change of the session too.
	if e&changes != 0 || e&controls != 0 && c.owed&changes != 0 {
		c.session = serial.Add(1)
	}
	if c.writer != nil {
		c.writer.writes.Add(1)
	}
	if c.sealed {
		return // nobody else sees it before the commit
	}
	if c.owed&writes != 0 {
		c.pool.writes.Add(1)
	}
	if c.owed&changes != 0 {
		c.pool.changes.Add(1)
	}
}

func (c *Conn) settle() {
	if c.side.Idle() {
		c.owed, c.writer, c.caller = reads, nil, nil
	}
}

// enter returns the unit that a query belongs to, if any. Only that unit asks whether the query writes
// within a view, and only while it holds answers. So for any other time and unit, it may have.
func (c *Conn) enter(ctx context.Context) *unit {
	r, marked := callstats.Attached[request](ctx)
	if r != c.caller && !c.side.Idle() {
		c.moment, c.caller, c.writer = serial.Add(1), r, cmp.Or(r, c.writer)
	}
	if r != nil {
		return r.unit(marked, c.pool)
	}
	if c.begun || c.side.Pgx() != nil && !c.side.Idle() {
		return &c.transaction
	}
	return nil
}

func (c *Conn) view(u *unit) view {
	v := view{session: c.session}
	if u.request != nil {
		v.requestWrites = u.request.writes.Load()
	}
	if !c.side.Idle() {
		v.moment = c.moment
	}
	if !c.steady {
		v.poolWrites = c.pool.writes.Load()
	}
	return v
}
