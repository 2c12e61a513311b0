package callstats

import "time"

const maxPlainShapes = 200

// Plain returns the handle for the times of a statement that has no rewrite: known, unless that is nil or was dropped.
// These are kept apart, so that they never crowd out a shape that has one.
func (l *Ledger) Plain(known *Shape, sql string) *Shape {
	if known != nil && !known.evicted.Load() {
		return known
	}
	masked := Mask(sql)
	id := ID(masked)
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.plain[id] == nil {
		if len(l.plain) >= maxPlainShapes {
			evict(l.plain, func(s *Shape) uint64 { return uint64(s.spent.Load()) }) //nolint:gosec // never negative
		}
		l.plain[id] = l.newShape(id, masked, 1)
	}
	return l.plain[id]
}

// TimedPlain adds an execution that stands for weight of them to a handle from Plain.
func (c *Conn) TimedPlain(s *Shape, why Reason, took time.Duration, weight int) {
	s.stripes[0].forms[Original].calls.Add(uint64(max(weight, 1)))
	s.reason.Store(uint32(why))
	c.Sampled(s, Original, took, weight)
}

// PlainShapes returns the figures of the statements that have no rewrite.
func (l *Ledger) PlainShapes() []Figures {
	l.mu.Lock()
	defer l.mu.Unlock()
	return figuresOf(l.plain)
}
