package callstats

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
)

// Shape returns the handle for a statement's shape, to be kept with its
// rewrite. It masks the text and takes a lock, so it is for cache misses.
func (l *Ledger) Shape(sql string) *Shape {
	l.start()
	masked := Mask(sql)
	id := ID(masked)

	l.mu.Lock()
	defer l.mu.Unlock()
	if s, ok := l.shapes[id]; ok {
		return s
	}
	s := l.newShape(id, masked, len(l.stripes))
	l.admit(s)
	return s
}

func (l *Ledger) newShape(id, masked string, stripes int) *Shape {
	s := &Shape{ledger: l, id: id, sql: clip(masked), stripes: make([]shapeStripe, stripes)}
	s.outcome.Store(&Outcome{})
	return s
}

// ID names the shape of a masked text, alike in every process.
func ID(masked string) string {
	h := fnv.New64a()
	_, _ = h.Write([]byte(masked)) // a hash never fails to write
	return fmt.Sprintf("%016x", h.Sum64())
}

func (l *Ledger) readmit(s *Shape) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch current, ok := l.shapes[s.id]; {
	case !ok:
		l.admit(s)
	case current.worth() < s.worth():
		current.evicted.Store(true)
		s.evicted.Store(false)
		l.shapes[s.id] = s
	}
}

func (l *Ledger) admit(s *Shape) {
	if len(l.shapes) >= l.config.MaxShapes {
		l.evicted += evict(l.shapes, (*Shape).worth)
	}
	s.evicted.Store(false)
	l.shapes[s.id] = s
}

// evict drops the least useful quarter of the shapes at once, which spreads
// the cost of sorting over many admissions.
func evict(shapes map[string]*Shape, worth func(*Shape) uint64) (dropped uint64) {
	type ranked struct {
		shape *Shape
		worth uint64
	}
	all := make([]ranked, 0, len(shapes))
	for _, s := range shapes {
		all = append(all, ranked{s, worth(s)})
	}
	slices.SortFunc(all, func(a, b ranked) int { return cmp.Compare(a.worth, b.worth) })
	for _, r := range all[:max(len(all)/4, 1)] {
		r.shape.evicted.Store(true)
		delete(shapes, r.shape.id)
		dropped++
	}
	return dropped
}

// worth ranks shapes for eviction: a mismatch outranks everything, and a
// rewrite outranks a much busier shape without one.
func (s *Shape) worth() uint64 {
	if s.mismatches.Load() > 0 {
		return math.MaxUint64
	}
	calls := s.usage(Original).Calls + s.usage(Rewritten).Calls
	if s.outcome.Load().SQL != "" {
		const rewriteWeight = 16
		return (calls + 1) * rewriteWeight
	}
	return calls
}
