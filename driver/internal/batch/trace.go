package batch

import (
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
)

const (
	// A shape whose long results no loop has followed for patience times has only their first rows remembered.
	// Those are enough to notice a loop, after which its results are remembered in full again.
	glancedRows = 8
	patience    = 64

	// aheadRows and aheadBytes bound what is read ahead of the program in one result.
	aheadRows  = 2 * maxKeys
	aheadBytes = 256 << 10
)

// Trace follows a call that goes out by itself. The zero Trace needs to hear nothing.
type Trace struct {
	conn   *Conn
	effect effect

	unit       *unit
	lookup     *lookup
	generation uint64 // of its source
	began      time.Duration
	rows       int
	recording  bool
	wanted     bool
	failed     bool
	ahead      bool // the unit has counted aheadBytes
}

func (t *Trace) record(u *unit, l *lookup, rows bool) {
	if rows = rows && !l.retired; rows {
		l.source.beginResult(u)
	}
	t.unit, t.lookup, t.generation, t.recording = u, l, l.source.generation, rows
	if l.distinct > 1 && l.skip == 0 {
		t.began = budget.Now()
	}
}

// Live reports whether End has yet to be called.
func (t *Trace) Live() bool { return t.conn != nil }

// Recording reports whether Row wants the next row.
func (t *Trace) Recording() bool { return t.recording }

// Row takes the next row of the result.
func (t *Trace) Row(cells []Cell) {
	u, s := t.unit, &t.lookup.source
	u.mu.Lock()
	defer u.mu.Unlock()
	if t.rows++; t.rows == 1 {
		t.time()
	}
	t.recording = s.generation == t.generation && s.add(u, cells)
	if t.wanted = s.wanted && t.lookup.calledAt != u.clock; t.rows == glancedRows+1 && !s.wanted {
		unfollowed := u.pool.unfollowedOf(t.lookup)
		t.recording = t.recording && unfollowed.Load() < patience && unfollowed.Add(1) > 0
	}
}

// ReadsAhead reports whether to take more rows than the program has asked for, because a loop follows them while they are open.
func (t *Trace) ReadsAhead() bool {
	if !t.recording || t.rows == 0 {
		return false
	}
	u, s := t.unit, &t.lookup.source
	if !t.ahead && t.wanted {
		u.mu.Lock()
		defer u.mu.Unlock()
		if t.ahead = s.generation == t.generation && u.grow(aheadBytes); t.ahead {
			s.bytes += aheadBytes
		}
	}
	return t.ahead
}

func (t *Trace) time() {
	if t.began != 0 {
		t.lookup.took, t.began = budget.Now()-t.began, 0
	}
}

// Fail notes an error among the rows.
func (t *Trace) Fail() { t.failed = true }

// End follows the call's error, or the closing of its rows. Further calls do nothing.
func (t *Trace) End(err error) {
	c := t.conn
	if c == nil {
		return
	}
	c.open = max(c.open-1, 0)
	if t.failed = t.failed || err != nil; t.failed {
		c.Failed()
	}
	if t.effect != reads {
		c.note(t.effect)
		if c.settle(); !c.begun && c.side.Idle() {
			c.transaction.end()
		}
	}
	if u := t.unit; u != nil && (t.failed || t.ahead || t.began != 0) {
		u.mu.Lock()
		defer u.mu.Unlock()
		if t.time(); t.failed {
			u.restart(t.lookup)
		}
		if s := &t.lookup.source; t.ahead && s.generation == t.generation {
			s.bytes -= aheadBytes
			u.shrink(aheadBytes)
		}
	}
	*t = Trace{}
}
