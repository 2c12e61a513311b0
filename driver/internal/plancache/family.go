package plancache

import (
	"context"
	"slices"
	"sync/atomic"
	"time"
	"weak"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
)

// Family is what holds for all statements with one scan.Family, whatever the schema.
// It keeps each finished step of their planning, so that any later call can take the next.
type Family struct {
	Account budget.Account
	// Parsed is nil until one of them has been parsed.
	Parsed atomic.Pointer[Parsed]
	// Midway is true while planning has been paid for, and has steps left.
	Midway atomic.Bool
	// Mismatched is set once verify has seen a rewrite change the answer.
	Mismatched atomic.Bool

	turn    chan struct{}
	reading atomic.Pointer[weak.Pointer[lease.Reading]]
	latest  atomic.Pointer[weak.Pointer[Plan]]
	types   atomic.Pointer[slotTypes]
	size    int
}

// Parsed is what parsing found. Subject is nil if the statement is never rewritten, and then Reason says why.
type Parsed struct {
	Subject *lease.Subject
	Reason  callstats.Reason
}

type slotTypes struct {
	basis lease.Basis
	oids  []uint32
}

func newFamily(keySize int) *Family {
	// The subject comes later, and holds some of the key's words.
	return &Family{turn: make(chan struct{}, 1), size: 768 + min(keySize, 4<<10)}
}

func strong[T any](p *weak.Pointer[T]) *T {
	if p == nil {
		return nil
	}
	return p.Value()
}

// Reading returns the last reading that any connection made for the family, or nil. It is a good guess at the next.
func (f *Family) Reading() *lease.Reading { return strong(f.reading.Load()) }

// KeepReading sets it.
func (f *Family) KeepReading(r *lease.Reading) {
	if f.Reading() != r {
		reading := weak.Make(r)
		f.reading.Store(&reading)
	}
}

// Latest returns the family's newest vetted plan on basis, or nil.
func (f *Family) Latest(basis lease.Basis) *Plan {
	if p := strong(f.latest.Load()); p != nil && p.Basis == basis && !p.retired.Load() {
		return p
	}
	return nil
}

// TakeTurn waits, for at most patience, until nobody else is planning for the family. If it returns true, call EndTurn.
func (f *Family) TakeTurn(ctx context.Context, patience time.Duration) bool {
	select {
	case f.turn <- struct{}{}:
		return true
	default:
	}
	select {
	case f.turn <- struct{}{}:
		return true
	case <-ctx.Done():
	case <-time.After(patience):
	}
	return false
}

// EndTurn lets the next connection plan.
func (f *Family) EndTurn() { <-f.turn }

// Shape stands for all statements with one scan.Shape.Key.
type Shape struct {
	*Family
	id    uint64
	slots []int
}

func (s *Shape) size() int { return 64 + 8*cap(s.slots) + s.Family.size }

// Parameters returns how many bind parameters the statements take.
func (s *Shape) Parameters() int { return len(s.slots) }

// Types returns the types of those parameters on basis, or nil if the server has not been asked.
func (s *Shape) Types(basis lease.Basis) []uint32 {
	types, known := make([]uint32, len(s.slots)), s.types.Load()
	if len(types) > 0 && (known == nil || known.basis != basis) {
		return nil
	}
	for i, slot := range s.slots {
		if slot >= 0 {
			types[i] = known.oids[slot]
		}
	}
	return types
}

// KeepTypes tells them to the family.
func (s *Shape) KeepTypes(basis lease.Basis, types []uint32) {
	if len(types) != len(s.slots) || len(types) == 0 {
		return
	}
	known := &slotTypes{basis, make([]uint32, slices.Max(s.slots)+1)}
	for i, slot := range s.slots {
		if slot >= 0 {
			known.oids[slot] = types[i]
		}
	}
	s.types.Store(known)
}
