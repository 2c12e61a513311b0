package stats

import (
	"slices"
	"time"

	"github.com/pgflat/pgflat/internal/record"
)

// Snapshot is a copy of a recorder's figures. In JSON, durations are nanoseconds.
type Snapshot struct {
	// Since is when the recorder started.
	Since time.Time `json:"since"`
	// Calls counts the statements seen: those rewritten and those passed through.
	Calls     uint64 `json:"calls"`
	Rewritten uint64 `json:"rewritten"`
	// PassedThrough counts the statements sent as written, by reason.
	PassedThrough map[string]uint64 `json:"passed_through"`
	// Caught is the part of PassedThrough that points to a fault in a rule.
	Caught      Caught `json:"caught"`
	CacheHits   uint64 `json:"cache_hits"`
	CacheMisses uint64 `json:"cache_misses"`
	// Verified and Mismatches count verify mode's comparisons in which the
	// answers agreed, and in which they differed.
	Verified   uint64 `json:"verified"`
	Mismatches uint64 `json:"mismatches"`
	// Shapes holds mismatches first, and then the shapes by time saved.
	Shapes []Shape `json:"shapes"`
	// ForgottenShapes counts the shapes dropped to keep memory bounded.
	ForgottenShapes uint64 `json:"forgotten_shapes"`
	// Advice holds the advice of all shapes, that for the most calls first.
	Advice []Advice `json:"advice"`
	// NPlusOne holds the loops of lookups, the longest first.
	NPlusOne []NPlusOne `json:"n_plus_one"`
}

// Caught counts the calls whose rewrite a safety net stopped.
type Caught struct {
	// PrintGate is for a rewrite that did not parse back to the same tree.
	PrintGate uint64 `json:"print_gate"`
	// DescribeGate is for a rewrite whose columns or parameters, as the server
	// describes them, were not the original's.
	DescribeGate uint64 `json:"describe_gate"`
	Panic        uint64 `json:"panic"`
}

// Snapshot copies the figures. Calls go on meanwhile, so two counters may be a
// few calls apart.
func (r *Recorder) Snapshot() Snapshot {
	s := totalsOf(r.ledger().Totals())
	s.Shapes = []Shape{}
	for _, figures := range r.ledger().Shapes() {
		s.Shapes = append(s.Shapes, shapeOf(figures))
	}
	slices.SortFunc(s.Shapes, byRank)
	s.Advice = adviceOf(s.Shapes)
	s.NPlusOne = loopsOf(r.ledger().Findings())
	return s
}

func totalsOf(t record.Totals) Snapshot {
	s := Snapshot{
		Since: t.Since, Calls: t.Rewritten, Rewritten: t.Rewritten,
		PassedThrough: make(map[string]uint64, len(t.Passed)),
		Caught:        Caught{t.Passed[record.PrintGate], t.Passed[record.DescribeGate], t.Passed[record.Panic]},
		CacheHits:     t.CacheHits, CacheMisses: t.CacheMisses,
		Verified: t.Verified, Mismatches: t.Mismatches, ForgottenShapes: t.Forgotten,
	}
	for why, calls := range t.Passed {
		s.PassedThrough[why.String()] = calls
		s.Calls += calls
	}
	return s
}

// savings sums the shapes' savings, and keeps the measured apart.
type savings struct{ measured, estimated, potential time.Duration }

func (s Snapshot) savings() (sum savings) {
	for _, shape := range s.Shapes {
		sum.potential += shape.Potential
		if shape.Measured {
			sum.measured += shape.Saved
		} else {
			sum.estimated += shape.Saved
		}
	}
	return sum
}
