package stats

import (
	"slices"
	"strings"
	"time"

	"github.com/pgflat/pgflat/internal/ledger/callstats"
)

// Snapshot is a copy of a recorder's figures. In JSON, durations are nanoseconds.
type Snapshot struct {
	// Since is when the recorder started.
	Since time.Time `json:"since"`
	// Mode is the pool's, or those of the pools that share the recorder, with commas between.
	Mode string `json:"mode"`
	// Time is that of all the queries that succeeded. Quick ones are sampled.
	Time time.Duration `json:"time"`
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
	// Slowest holds the 20 shapes with no rewrite that took the most time in all.
	Slowest []Shape `json:"slowest"`
	// Rules says what each rule does that Shapes names.
	Rules map[string]string `json:"rules"`
	// ForgottenShapes counts the shapes dropped to keep memory bounded.
	ForgottenShapes uint64 `json:"forgotten_shapes"`
	// Advice holds the advice of all shapes, that for the most calls first.
	Advice []Advice `json:"advice"`
	// NPlusOne holds the loops of lookups, the longest first.
	NPlusOne []NPlusOne `json:"n_plus_one"`
	// Batching is all zero without pgflat_batch=on.
	Batching Batching `json:"batching"`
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
	s.Mode, s.Shapes, s.Rules = strings.Join(r.ledger().Modes(), ", "), []Shape{}, map[string]string{}
	plain := map[string]callstats.Figures{}
	for _, figures := range r.ledger().PlainShapes() {
		plain[figures.ID] = figures
	}
	for _, figures := range r.ledger().Shapes() {
		// Calls that had no rewrite to choose were timed apart.
		apart := plain[figures.ID]
		if figures.Spent += apart.Spent; figures.Outcome.SQL != "" {
			delete(plain, figures.ID)
		} else {
			apart.Original.Calls = figures.Original.Calls
			figures.Original = apart.Original
		}
		s.Shapes = append(s.Shapes, shapeOf(figures, s.Time))
		for _, name := range figures.Outcome.Fired {
			s.Rules[name] = r.ledger().RuleDoc(name)
		}
		for _, decline := range figures.Outcome.Declined {
			s.Rules[decline.Rule] = r.ledger().RuleDoc(decline.Rule)
		}
	}
	s.Slowest = slowestOf(plain, s.Time)
	slices.SortFunc(s.Shapes, byRank)
	s.Advice = adviceOf(s.Shapes)
	s.NPlusOne = loopsOf(r.ledger().Findings())
	return s
}

func slowestOf(plain map[string]callstats.Figures, allTime time.Duration) []Shape {
	const most = 20
	slowest := []Shape{}
	for _, figures := range plain {
		slowest = append(slowest, shapeOf(figures, allTime))
	}
	slices.SortFunc(slowest, byRank)
	return slowest[:min(len(slowest), most)]
}

func totalsOf(t callstats.Totals) Snapshot {
	s := Snapshot{
		Since: t.Since, Time: t.Time, Calls: t.Rewritten, Rewritten: t.Rewritten,
		PassedThrough: make(map[string]uint64, len(t.Passed)),
		Caught:        Caught{t.Passed[callstats.PrintGate], t.Passed[callstats.DescribeGate], t.Passed[callstats.Panic]},
		CacheHits:     t.CacheHits, CacheMisses: t.CacheMisses,
		Verified: t.Verified, Mismatches: t.Mismatches, ForgottenShapes: t.Forgotten, Batching: batchingOf(t.Batching),
	}
	for why, calls := range t.Passed {
		s.PassedThrough[why.String()] = calls
		s.Calls += calls
	}
	return s
}

// savings sums the shapes' savings. atLeast is true if one of them is a lower bound.
type savings struct {
	saved, potential time.Duration
	atLeast          bool
}

func (s Snapshot) savings() (sum savings) {
	for _, shape := range s.Shapes {
		sum = savings{sum.saved + shape.Saved, sum.potential + shape.Potential, sum.atLeast || shape.AtLeast}
	}
	return sum
}
