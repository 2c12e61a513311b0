package stats

import (
	"cmp"
	"slices"
	"time"

	"github.com/pgflat/pgflat/internal/record"
)

// Shape holds the figures of the statements that differ only in their values.
type Shape struct {
	// ID names the shape, and is the same in every process.
	ID    string `json:"id"`
	Calls uint64 `json:"calls"`
	// Original and Rewritten are the two forms. Rewritten.SQL is empty if no
	// rule gained anything.
	Original  Form      `json:"original"`
	Rewritten Form      `json:"rewritten"`
	Fired     []string  `json:"fired,omitempty"`
	Declined  []Decline `json:"declined,omitempty"`
	// PassReason is why the original was last sent, if it ever was.
	PassReason string `json:"pass_reason,omitempty"`
	// EstimatedGain is the planner's cost of the original divided by that of
	// the rewrite, or 0 if the planner was not asked.
	EstimatedGain float64 `json:"estimated_gain,omitempty"`
	// Saved is the time that the calls sent rewritten have saved. Potential is
	// what the calls sent as written in observe or verify mode would have
	// saved. Either is negative where the rewrite proved slower.
	Saved     time.Duration `json:"saved"`
	Potential time.Duration `json:"potential"`
	// Measured reports that both forms were timed. Otherwise Saved and
	// Potential rest on EstimatedGain, and are 0 without it.
	Measured   bool   `json:"measured"`
	Verified   uint64 `json:"verified,omitempty"`
	Mismatches uint64 `json:"mismatches,omitempty"`
	// Difference tells how the answers differed in the latest mismatch.
	Difference string `json:"difference,omitempty"`
}

// Form is one text of a shape.
type Form struct {
	// SQL has ? for each literal, and no comments. It is cut off after 8 KB.
	SQL string `json:"sql,omitempty"`
	// Calls counts the program's calls that were answered by this form.
	Calls uint64 `json:"calls"`
	// Latency is the mean of the executions that were timed, and Timed their number.
	Latency time.Duration `json:"latency"`
	Timed   uint64        `json:"timed"`
}

// Decline is the refusal of a rule that matched.
type Decline struct {
	Rule   string `json:"rule"`
	Reason string `json:"reason"`
	// Advice, if any, names what to change so that the rule can fire.
	Advice string `json:"advice,omitempty"`
}

func shapeOf(f record.Figures) Shape {
	s := Shape{
		ID: f.ID, Calls: f.Original.Calls + f.Rewritten.Calls,
		Original: formOf(f.SQL, f.Original), Rewritten: formOf(f.Outcome.SQL, f.Rewritten),
		Fired: slices.Clone(f.Outcome.Fired), EstimatedGain: f.EstimatedGain,
		Measured: f.Original.Timed > 0 && f.Rewritten.Timed > 0,
		Verified: f.Verified, Mismatches: f.Mismatches, Difference: f.Difference,
	}
	for _, decline := range f.Outcome.Declined {
		s.Declined = append(s.Declined, Decline(decline))
	}
	if f.Original.Calls > 0 {
		s.PassReason = f.Reason.String()
	}
	if f.Mismatches > 0 {
		return s // a wrong answer saves nothing
	}
	s.Saved = s.savingPerCall() * time.Duration(f.Rewritten.Calls)
	if f.Reason == record.Observing || f.Reason == record.Verifying {
		s.Potential = s.savingPerCall() * time.Duration(f.Original.Calls)
	}
	if !s.Measured {
		s.Potential = max(s.Potential, 0) // the driver would not keep a rewrite that loses
	}
	return s
}

func formOf(sql string, u record.Usage) Form {
	return Form{SQL: sql, Calls: u.Calls, Latency: u.Latency, Timed: u.Timed}
}

func (s Shape) savingPerCall() time.Duration {
	// Planners' costs can be apart by any factor, as with a disabled plan type.
	const mostGain = 1000
	gain := min(max(s.EstimatedGain, 1.0/mostGain), mostGain)
	switch {
	case s.Measured:
		return s.Original.Latency - s.Rewritten.Latency
	case s.EstimatedGain == 0:
		return 0
	case s.Original.Timed > 0:
		return time.Duration(float64(s.Original.Latency) * (1 - 1/gain))
	default:
		return time.Duration(float64(s.Rewritten.Latency) * (gain - 1))
	}
}

func byRank(a, b Shape) int {
	return cmp.Or(
		cmp.Compare(b.Mismatches, a.Mismatches),
		cmp.Compare(b.Saved+b.Potential, a.Saved+a.Potential),
		cmp.Compare(min(len(b.Fired), 1), min(len(a.Fired), 1)),
		cmp.Compare(b.Calls, a.Calls),
		cmp.Compare(a.ID, b.ID),
	)
}
