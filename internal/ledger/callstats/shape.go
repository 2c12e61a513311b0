package callstats

import (
	"math"
	"slices"
	"sync/atomic"
	"time"
)

// Form is one of the two texts of a statement.
type Form uint8

// The forms.
const (
	Original Form = iota
	Rewritten
)

// Decline is a rule's refusal. A rewrite.Decline converts to it.
type Decline struct{ Rule, Reason, Advice string }

// Outcome is what the rules made of a statement.
type Outcome struct {
	// SQL is the rewritten text, or empty if the statement stays as written.
	SQL      string
	Fired    []string
	Declined []Decline
}

// Shape holds the figures of the statements that differ only in their values.
// Its exported methods accept a nil receiver.
type Shape struct {
	ledger  *Ledger
	id      string
	sql     string
	stripes []shapeStripe

	outcome    atomic.Pointer[Outcome]
	gain       atomic.Uint64 // bits of a float64
	reason     atomic.Uint32
	verified   atomic.Uint64
	mismatches atomic.Uint64
	difference atomic.Pointer[string]
	evicted    atomic.Bool

	// spent is the time of the program's calls, and auditions that of the runs which only tried a rewrite out.
	spent, auditions atomic.Int64
	// cutOff is the least time after which an original ran out of time, or 0.
	cutOff  atomic.Int64
	verdict atomic.Uint32
	times   [2]histogram
}

// shapeStripe fills one cache line.
type shapeStripe struct {
	forms [2]struct{ calls, timed, weight, nanoseconds atomic.Uint64 }
}

// Describe notes what the rules made of the shape, and masks its values.
func (s *Shape) Describe(o Outcome) {
	if s == nil {
		return
	}
	before := s.outcome.Load()
	if o.SQL == "" && before.SQL != "" {
		// Some values keep a rule from firing. The rewrite of the others is
		// what the figures are about.
		return
	}
	o = Outcome{SQL: clip(Mask(o.SQL)), Fired: distinct(o.Fired), Declined: distinct(o.Declined)}
	s.outcome.Store(&o)
	if o.SQL != before.SQL {
		s.ledger.Logger().Debug("pgflat: found a rewrite", "shape", s.id, "rules", o.Fired, "sql", s.sql, "rewritten", o.SQL)
	}
}

// Estimated notes the planner's total cost of each form.
func (s *Shape) Estimated(original, rewritten float64) {
	if s == nil {
		return
	}
	const leastCost = 0.01 // EXPLAIN prints two decimals, and may print zero
	s.gain.Store(math.Float64bits(max(original, leastCost) / max(rewritten, leastCost)))
}

// Verdict is how the timing of a shape's forms has ended.
type Verdict uint8

// The verdicts.
const (
	Open Verdict = iota
	OriginalWon
	RewriteWon
)

// Decided notes how the latest trial has ended.
func (s *Shape) Decided(v Verdict) {
	if s != nil {
		s.verdict.Store(uint32(v))
	}
}

// Auditioned adds the time of a run that tried a rewrite out, and answered no call.
func (s *Shape) Auditioned(took time.Duration) {
	if s != nil {
		s.auditions.Add(int64(took))
	}
}

// CutOff notes that the original ran out of time after this long.
func (s *Shape) CutOff(took time.Duration) {
	if s != nil && (s.cutOff.Load() == 0 || int64(took) < s.cutOff.Load()) {
		s.cutOff.Store(int64(took))
	}
}

// Verified counts a comparison in which both forms gave the same answer.
func (s *Shape) Verified(original, rewritten time.Duration) {
	if s == nil {
		return
	}
	s.ledger.verified.Add(1)
	s.verified.Add(1)
	s.time(0, Original, original, 1)
	s.time(0, Rewritten, rewritten, 1)
}

// Mismatched counts and logs a comparison in which the answers differed. The
// difference is told without values, as in "3 rows became 5".
func (s *Shape) Mismatched(difference string) {
	if s == nil {
		return
	}
	s.ledger.mismatches.Add(1)
	s.mismatches.Add(1)
	s.difference.Store(&difference)
	s.ledger.readmit(s)
	o := s.outcome.Load()
	s.ledger.Logger().Error("pgflat: a rewrite changed the answer and is turned off",
		"shape", s.id, "difference", difference, "rules", o.Fired, "sql", s.sql, "rewritten", o.SQL)
}

// ID returns the name by which the statistics show the shape.
func (s *Shape) ID() string {
	if s == nil {
		return ""
	}
	return s.id
}

// Size returns about how many bytes the handle keeps alive.
func (s *Shape) Size() int {
	if s == nil {
		return 0
	}
	const fixed = 256 + 2*8*buckets
	return fixed + len(s.stripes)*cacheLine + len(s.sql) + len(s.outcome.Load().SQL)
}

func (s *Shape) count(stripe int, form Form) {
	n := s.stripes[stripe%len(s.stripes)].forms[form].calls.Add(1)
	// The driver may keep using a shape that the ledger let go. It gets
	// another chance each time that its calls double.
	if n&(n-1) == 0 && s.evicted.Load() {
		s.ledger.readmit(s)
	}
}

func (s *Shape) time(stripe int, form Form, took time.Duration, weight uint64) {
	f := &s.stripes[stripe%len(s.stripes)].forms[form]
	f.nanoseconds.Add(uint64(max(took, 0)) * weight)
	f.weight.Add(weight)
	f.timed.Add(1)
	s.times[form].add(took, weight)
}

// distinct returns a copy of items with only the first of each value.
func distinct[T comparable](items []T) []T {
	const limit = 32
	var kept []T
	for _, item := range items {
		if len(kept) < limit && !slices.Contains(kept, item) {
			kept = append(kept, item)
		}
	}
	return kept
}
