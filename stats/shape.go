package stats

import (
	"cmp"
	"slices"
	"time"

	"github.com/pgflat/pgflat/internal/ledger/callstats"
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
	// Saved is the time that the calls sent rewritten have saved, less that spent on trying
	// rewrites out. Potential is what the calls sent as written in verify mode would have
	// saved. Either is negative where the rewrite proved slower, and 0 unless Measured.
	Saved     time.Duration `json:"saved"`
	Potential time.Duration `json:"potential"`
	// Measured reports that both forms were timed. With AtLeast, the original has only
	// ever run out of time, and Saved is a lower bound.
	Measured bool `json:"measured"`
	AtLeast  bool `json:"at_least,omitempty"`
	// Time is that of all the shape's calls, and Share its part of [Snapshot.Time].
	Time  time.Duration `json:"time"`
	Share float64       `json:"share"`
	// Why says in a sentence why the calls get the form that they do.
	Why        string `json:"why"`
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
	// Half of them took at most P50, and 99% at most P99. Each is right within 10%.
	P50 time.Duration `json:"p50"`
	P99 time.Duration `json:"p99"`
}

// Decline is the refusal of a rule that matched.
type Decline struct {
	Rule   string `json:"rule"`
	Reason string `json:"reason"`
	// Advice, if any, names what to change so that the rule can fire.
	Advice string `json:"advice,omitempty"`
}

func shapeOf(f callstats.Figures, allTime time.Duration) Shape {
	s := Shape{
		ID: f.ID, Calls: f.Original.Calls + f.Rewritten.Calls,
		Original: formOf(f.SQL, f.Original), Rewritten: formOf(f.Outcome.SQL, f.Rewritten),
		Fired: slices.Clone(f.Outcome.Fired), EstimatedGain: f.EstimatedGain,
		Measured: (f.Original.Timed > 0 || f.CutOff > f.Rewritten.Latency) && f.Rewritten.Timed > 0,
		Time:     f.Spent, Share: min(float64(f.Spent)/float64(max(allTime, 1)), 1), Why: why(f),
		Verified: f.Verified, Mismatches: f.Mismatches, Difference: f.Difference,
	}
	for _, decline := range f.Outcome.Declined {
		s.Declined = append(s.Declined, Decline(decline))
	}
	if f.Original.Calls > 0 {
		s.PassReason = f.Reason.String()
	}
	if f.Mismatches > 0 || !s.Measured {
		return s // a wrong answer saves nothing
	}
	original := f.Original.Latency
	if s.AtLeast = f.Original.Timed == 0; s.AtLeast {
		original = f.CutOff
	}
	perCall := original - f.Rewritten.Latency
	s.Saved = perCall*time.Duration(f.Rewritten.Calls) - f.Auditions
	if f.Reason == callstats.Observing || f.Reason == callstats.Verifying {
		s.Potential = perCall * time.Duration(f.Original.Calls)
	}
	return s
}

func formOf(sql string, u callstats.Usage) Form {
	return Form{SQL: sql, Calls: u.Calls, Latency: u.Latency, Timed: u.Timed, P50: u.P50, P99: u.P99}
}

func why(f callstats.Figures) string {
	timing := f.Reason == callstats.Trial || f.Reason == callstats.NotFaster || f.Original.Calls == 0
	switch {
	case f.Mismatches > 0:
		return "The rewrite gave another answer, and is turned off."
	case f.Outcome.SQL == "":
		return "It has no rewrite: " + f.Reason.String() + "."
	case f.Reason == callstats.Observing || f.Reason == callstats.Verifying:
		return "The pool is in " + f.Reason.String() + ", which answers every call as written."
	case f.Verdict == callstats.RewriteWon && timing:
		return "The rewrite was faster when the forms took turns."
	case f.Verdict == callstats.RewriteWon:
		return "The rewrite is faster. Some calls still go as written: " + f.Reason.String() + "."
	case !timing:
		return "The latest call that went as written did so for this reason: " + f.Reason.String() + "."
	case f.Verdict == callstats.Open:
		return "The forms have not been timed against each other yet."
	case f.Rewritten.Timed > 0:
		return "The rewrite was not 10% faster when the forms took turns."
	case f.Auditions > 0:
		return "The rewrite was tried out after a call, and did not win."
	}
	return "The rewrite has not been tried out: the planner expects it to lose, the statement writes, or no call has left the time."
}

func byRank(a, b Shape) int {
	return cmp.Or(
		cmp.Compare(b.Mismatches, a.Mismatches),
		cmp.Compare(b.Saved+b.Potential, a.Saved+a.Potential),
		cmp.Compare(min(len(b.Fired), 1), min(len(a.Fired), 1)),
		cmp.Compare(b.Time, a.Time),
		cmp.Compare(b.Calls, a.Calls),
		cmp.Compare(a.ID, b.ID),
	)
}
