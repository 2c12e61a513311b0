package differential

import (
	"fmt"
	"strings"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/text/script"
)

// Outcome is what became of one statement.
type Outcome struct {
	File       string
	Statement  script.Statement
	Rewritten  bool
	Sent       string // the rewritten text, as it reached the server
	CaughtBy   string // the gate that stopped a rewrite, if any
	Refused    string // that rewrite, if it got as far as the server
	Verdict    Verdict
	Difference string // from the answer without pgflat

	want, got compare.Answer
}

// Failed reports whether the statement shows a fault in pgflat.
func (o Outcome) Failed() bool { return o.Verdict == Wrong || o.CaughtBy != "" }

func (o Outcome) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s:%d: %s\n", o.File, o.Statement.Line, o.Statement.Title())
	field := func(name, text string) {
		if text != "" {
			fmt.Fprintf(&b, "  %-9s %s\n", name+":", strings.ReplaceAll(text, "\n", "\n            "))
		}
	}
	if o.Verdict != Same {
		field("answer", o.Verdict.String()+": "+o.Difference)
	}
	field("caught", o.CaughtBy)
	field("original", o.Statement.SQL)
	if len(o.Statement.Args) > 0 {
		field("args", fmt.Sprint(o.Statement.Args))
	}
	field("refused", o.Refused)
	if o.Rewritten {
		field("sent", o.Sent)
	} else {
		field("sent", "as written")
	}
	return b.String()
}

// Report is the result of a run.
type Report struct {
	Counts
	Outcomes []Outcome
}

// Counts sums up a run. Queries counts every statement that went through pgflat.
type Counts struct {
	Queries, Rewritten, Wrong, Caught, Open, Nondeterministic int
}

func (c Counts) String() string {
	return fmt.Sprintf("%d queries, %d rewritten, %d wrong, %d caught by a gate, %d left open by SQL, %d nondeterministic",
		c.Queries, c.Rewritten, c.Wrong, c.Caught, c.Open, c.Nondeterministic)
}

func (r *Report) add(file string, outcomes []Outcome) {
	count := func(counter *int, holds bool) {
		if holds {
			*counter++
		}
	}
	for _, o := range outcomes {
		o.File, o.want, o.got = file, compare.Answer{}, compare.Answer{}
		r.Outcomes = append(r.Outcomes, o)
		count(&r.Queries, !o.Statement.Elsewhere && o.Statement.SQL != finalContents.SQL)
		count(&r.Rewritten, o.Rewritten)
		count(&r.Wrong, o.Verdict == Wrong)
		count(&r.Caught, o.CaughtBy != "")
		count(&r.Open, o.Verdict == Open)
		count(&r.Nondeterministic, o.Verdict == Nondeterministic)
	}
}
