// Package lease keeps track of which catalog facts one connection may rely on, and for how long.
package lease

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"time"
	"weak"

	"github.com/pgflat/pgflat/internal/pgcatalog"
)

const (
	maxLeases = 1024
	// firstCost is a guess at a renewal that was never timed.
	firstCost = 2 * time.Millisecond
)

var start = time.Now()

// Now reads the monotonic clock alone, which is cheaper than time.Now.
func Now() time.Duration { return time.Since(start) }

// Table holds the leases of one connection.
type Table struct {
	term   time.Duration
	leases map[[16]byte]*Lease

	epoch uint64 // counts the times that all leases were ended
	// unsettled is true while a change of state may yet be undone by its transaction's end.
	unsettled bool
	stretch   uint64 // counts the boundaries of transactions
	began     time.Duration
}

// NewTable returns a table whose leases last for term.
func NewTable(term time.Duration) *Table {
	return &Table{term: term, leases: map[[16]byte]*Lease{}}
}

// End ends every lease now, and again when the transaction ends.
func (t *Table) End() {
	t.epoch++
	t.unsettled = true
}

// Boundary comes before a statement that may begin or end a transaction, or a
// part of one. idle is true if the connection is outside a transaction.
func (t *Table) Boundary(idle bool) {
	t.stretch++
	if idle {
		t.unsettled, t.began = false, Now()
	} else if t.unsettled {
		t.epoch++
	}
}

// Epoch changes whenever the session's state may have.
func (t *Table) Epoch() uint64 { return t.epoch }

// For returns the lease on subject, which may never have been taken.
func (t *Table) For(subject *Subject) *Lease {
	l := t.leases[subject.id]
	if l == nil {
		if len(t.leases) == maxLeases {
			for id := range t.leases {
				delete(t.leases, id)
				break
			}
		}
		l = &Lease{table: t, Cost: firstCost}
		t.leases[subject.id] = l
	}
	return l
}

// Lease is one connection's knowledge of one subject.
type Lease struct {
	// Basis is what the last renewal found.
	Basis Basis
	// Comment is an SQL comment that changes with the definitions of the subject's names.
	Comment string
	// Cost is how long the last renewal took.
	Cost time.Duration
	// Spent is the time that the program's calls on this subject have taken since then.
	Spent time.Duration

	table *Table
	stamp string
	first pgcatalog.Digest
	// Only a new plan needs the facts themselves, so they do not count against any bound.
	facts   weak.Pointer[pgcatalog.Facts]
	epoch   uint64
	stretch uint64
	renewed time.Duration
	// seen is the time of the catalog's snapshot. A transaction may keep one from its start.
	seen time.Duration
}

// Taken reports whether the lease was ever held.
func (l *Lease) Taken() bool { return l.stamp != "" }

// Untried reports whether the lease was never held, and no call has been timed towards one.
func (l *Lease) Untried() bool { return !l.Taken() && l.Spent == 0 }

// Revised reports whether the facts are not those that the connection first found.
func (l *Lease) Revised() bool { return l.first != l.Basis.digest }

// Ended reports whether the connection may have changed its own schema or session since the last renewal.
func (l *Lease) Ended() bool { return l.epoch != l.table.epoch }

// Age returns the time since the facts were last known to stand.
func (l *Lease) Age(now time.Duration) time.Duration {
	if l.stretch == l.table.stretch {
		return now - l.renewed
	}
	return now - l.seen
}

// Holds reports whether a statement that starts now may rest on Basis.
func (l *Lease) Holds(now time.Duration) bool {
	return l.Taken() && !l.Ended() && l.Age(now) < l.table.term
}

// Facts returns the facts of Basis, or nil if they have to be read again.
func (l *Lease) Facts() *pgcatalog.Facts { return l.facts.Value() }

// Renew checks that the facts stand, and returns them only if it had to read them again.
func (l *Lease) Renew(ctx context.Context, query pgcatalog.Querier, subject *Subject, idle bool) (*pgcatalog.Facts, error) {
	if l.Taken() {
		began := Now()
		l.Spent = 0
		stamp, err := pgcatalog.Stamp(ctx, query, subject.Names)
		if err != nil {
			return nil, err
		}
		if stamp == l.stamp {
			l.extend(began, idle)
			return nil, nil
		}
	}
	return l.Read(ctx, query, subject, idle)
}

// Read renews the lease by reading the facts.
func (l *Lease) Read(ctx context.Context, query pgcatalog.Querier, subject *Subject, idle bool) (*pgcatalog.Facts, error) {
	began := Now()
	l.Spent, l.stamp = 0, ""
	facts, err := pgcatalog.Read(ctx, query, subject.Names)
	if err != nil {
		return nil, err
	}
	l.Basis, l.stamp, l.facts = basisOf(facts), facts.Stamp, weak.Make(facts)
	l.first = cmp.Or(l.first, facts.Digest())
	l.Comment = fmt.Sprintf("/* pgflat %.6x */ ", sha256.Sum256([]byte(facts.Stamp)))
	l.extend(began, idle)
	return facts, nil
}

func (l *Lease) extend(began time.Duration, idle bool) {
	l.Cost, l.epoch, l.stretch = Now()-began, l.table.epoch, l.table.stretch
	l.renewed, l.seen = began, began
	if !idle {
		l.seen = l.table.began
	}
}
