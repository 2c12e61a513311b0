package batch

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
)

const (
	maxLookups = 32
	// A unit's first chunk is left to the garbage collector. Most units need no more, and so touch nothing shared.
	chunkBytes = 16 << 10
	// idleSweeps in a row with no call make a unit count as abandoned.
	idleSweeps = 2
)

// request is a marked request, which may use several pools from many goroutines.
type request struct {
	writes atomic.Uint64
	first  unit
	mu     sync.Mutex
	others []*unit
}

func (r *request) unit(marked context.Context, pool *Pool) *unit {
	r.mu.Lock()
	defer r.mu.Unlock()
	u := &r.first
	for _, other := range r.others {
		if other.pool == pool {
			return other
		}
	}
	if u.pool != nil && u.pool != pool {
		u = &unit{}
		r.others = append(r.others, u)
	}
	if u.pool == nil {
		u.pool, u.request, u.marked = pool, r, marked
	}
	return u
}

// unit is a transaction, or a request's part in one pool.
type unit struct {
	pool    *Pool
	request *request
	marked  context.Context //nolint:containedctx // it tells when the request ends

	mu      sync.Mutex // guards all below, with the lookups and their sources
	lookups []*lookup
	clock   uint64 // counts calls
	batches int

	bytes, reserved int
	sweeper         *time.Timer
	stopWatching    func() bool
	sweptAt         uint64
	idle            int
}

// lookupOf returns the state of a statement's shape, in place of the one that has been idle longest if there are too many.
func (u *unit) lookupOf(s *statement) *lookup {
	u.clock++
	var idlest *lookup
	for _, l := range u.lookups {
		if l.hash == s.hash && l.shape == s.shape {
			l.calledAt = u.clock
			return l
		}
		if idlest == nil || l.calledAt < idlest.calledAt {
			idlest = l
		}
	}
	l := &lookup{shape: s.shape, hash: s.hash, calledAt: u.clock}
	if len(u.lookups) < maxLookups {
		u.lookups = append(u.lookups, l)
	} else {
		u.clear(idlest)
		idlest.retired = true
		u.lookups[slices.Index(u.lookups, idlest)] = l
	}
	return l
}

// grow reports whether the unit may hold this much more, and if so counts it.
func (u *unit) grow(bytes int) bool {
	if short := u.bytes + bytes - u.reserved - chunkBytes; short > 0 {
		more := (short + chunkBytes - 1) / chunkBytes * chunkBytes
		if u.bytes+bytes > unitBytes || !u.pool.reserve(more) {
			return false
		}
		u.reserved += more
		u.watch()
	}
	u.bytes += bytes
	return true
}

func (u *unit) shrink(bytes int) {
	u.bytes -= bytes
	if spare := u.reserved - u.bytes/chunkBytes*chunkBytes; spare > 0 {
		u.reserved -= spare
		u.pool.bytes.Add(-int64(spare))
	}
}

// watch sees to it that the unit's memory is given back, also if nobody ends it.
func (u *unit) watch() {
	if u.sweeper != nil {
		return
	}
	u.sweeper, u.sweptAt, u.idle = time.AfterFunc(freshness, u.sweep), u.clock, 0
	if u.marked != nil && u.marked.Err() == nil { // else the work has been detached from it
		u.stopWatching = context.AfterFunc(u.marked, u.end)
	}
}

func (u *unit) sweep() {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.sweeper == nil {
		return
	}
	if u.idle++; u.sweptAt != u.clock {
		u.sweptAt, u.idle = u.clock, 0
	}
	if u.idle >= idleSweeps {
		u.free()
		return
	}
	for _, l := range u.lookups {
		if len(l.answers) > 0 && budget.Now()-l.fetchedAt >= freshness {
			u.restart(l)
		}
	}
	u.sweeper.Reset(freshness)
}

func (u *unit) end() {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.free()
}

// free keeps the buffers of a small unit for the connection's next transaction.
func (u *unit) free() {
	if u.clock == 0 {
		return
	}
	for _, l := range u.lookups {
		u.clear(l)
		l.retired = u.sweeper != nil
	}
	if u.sweeper == nil {
		return
	}
	u.sweeper.Stop()
	if u.stopWatching != nil {
		u.stopWatching()
	}
	u.lookups, u.sweeper, u.stopWatching = nil, nil, nil
}

// holds reports whether the unit has answers, and whether any of them is yet to be asked for.
func (u *unit) holds() (some, unused bool) {
	if u.batches == 0 {
		return false, false
	}
	for _, l := range u.lookups {
		some, unused = some || len(l.answers) > 0, unused || l.unused > 0
	}
	return some, unused
}

// distrust comes before a statement that may do more than it seems to.
func (u *unit) distrust() {
	for _, l := range u.lookups {
		if l.unused > 0 {
			u.restart(l)
		} else {
			u.dropAnswers(l)
		}
	}
}
