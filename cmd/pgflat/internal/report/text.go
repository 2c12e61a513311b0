package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/dryrun"
	"github.com/pgflat/pgflat/cmd/pgflat/internal/terminal"
	"github.com/pgflat/pgflat/internal/ledger/page"
	"github.com/pgflat/pgflat/internal/text/units"
)

// text is a report being written for a terminal.
type text struct {
	strings.Builder
	colors terminal.Colors
	named  []string // the rules so far
}

// line takes users' text, and keeps it from steering the terminal.
func (t *text) line(format string, args ...any) {
	t.WriteString(terminal.Line(fmt.Sprintf(format, args...)) + "\n")
}

func (t *text) heading(title string) { t.WriteString("\n" + t.colors.Bold(title) + "\n") }

// WriteText writes the first top statements that have a rewrite, or all for 0.
func (r *Report) WriteText(w io.Writer, top int, colors terminal.Colors) error {
	t := text{colors: colors}
	t.line("%s", r.title())
	t.line("Read %s, with %s of query. pgflat has a rewrite for %s of them.", units.Counted(r.Calls, "statement"), units.Counted(r.Shapes, "shape"), units.Number(r.Rewritable))
	for _, note := range r.Notes {
		t.line("%s", note)
	}
	if r.Time > 0 {
		t.line("The queries took %s in all.", units.Duration(r.Time))
	}
	if r.MeasuredSaving != 0 {
		t.line("Measured saving: %s.", units.Duration(r.MeasuredSaving))
	}
	if r.EstimatedSaving != 0 {
		t.line("Estimated saving: %s, by the planner's costs.", units.Duration(r.EstimatedSaving))
	}
	t.ranking(r.Statements, top)
	t.explainRules()
	if len(r.Advice) > 0 {
		t.heading("Advice")
	}
	for _, a := range r.Advice {
		t.line("  %s (%s)", a.Text, units.Counted(a.Calls, "call"))
	}
	t.problems(r, top)
	_, err := io.WriteString(w, t.String())
	return err
}

func (t *text) ranking(statements []Statement, top int) {
	rank := 0
	for _, s := range statements {
		if s.Rewritten == "" {
			continue
		}
		if rank++; top == 0 || rank <= top {
			t.statement(rank, s)
		}
	}
	if top > 0 && rank > top {
		t.WriteString("\n" + t.colors.Dim(fmt.Sprintf("%d more: --top 0 shows them all.", rank-top)) + "\n")
	}
}

func (t *text) statement(rank int, s Statement) {
	headline := s.headline()
	if s.gains() && s.gain() > 1 && !s.needsTrial() {
		headline = t.colors.Green(headline)
	}
	fmt.Fprintf(&t.Builder, "\n%s %s  %s\n", t.colors.Bold(fmt.Sprintf("%3d.", rank)), headline, t.colors.Dim(terminal.Line(s.Where)))
	usage := units.Counted(s.Calls, "call")
	if s.Time > 0 {
		usage += ", " + units.Duration(s.Time)
	}
	t.line("     usage   %s", usage)
	if s.Measured != nil {
		t.line("     timing  %s as written, %s rewritten", units.Duration(s.Measured.Original), units.Duration(s.Measured.Rewritten))
	} else if s.NotMeasured != "" {
		t.line("     timing  none: %s", s.NotMeasured)
	}
	if len(s.Conditions) > 0 {
		t.line("     only if %s", strings.Join(s.Conditions, ", and "))
	}
	t.named = append(t.named, s.Fired...)
	before, after := page.Excerpts(s.SQL, s.Rewritten)
	t.line("     rules   %s", strings.Join(s.Fired, ", "))
	t.line("     before  %s", before)
	t.line("     after   %s", after)
}

func (s Statement) headline() string {
	if s.needsTrial() {
		return "needs a trial: the planner's estimate cannot tell, and --measure can"
	}
	parts := []string{"no estimate"}
	if s.gain() > 0 {
		parts[0] = units.Factor(s.gain()) + " " + s.basis()
	}
	if s.Saving > 0 {
		parts = append(parts, "saves "+units.Duration(s.Saving))
	}
	switch {
	case s.Status == dryrun.NotFaster || s.gain() < 1:
		parts = append(parts, "the driver would keep the original")
	case s.Status == dryrun.Trial && s.Measured == nil:
		parts = append(parts, "the driver would time both forms")
	}
	if s.TypicalValues {
		parts = append(parts, "with typical values")
	}
	return strings.Join(parts, ", ")
}

func (t *text) explainRules() {
	if len(t.named) > 0 {
		t.heading("Rules")
	}
	docs := ruleDocs()
	slices.Sort(t.named)
	for _, name := range slices.Compact(t.named) {
		t.line("  %s: %s", name, docs[name])
	}
}

func (t *text) problems(r *Report, top int) {
	if r.ProblemCount == 0 {
		return
	}
	t.heading("Not judged")
	shown := r.Problems
	if top > 0 {
		shown = shown[:min(top, len(shown))]
	}
	for _, p := range shown {
		t.line("  %s: %s", p.Where, p.Cause)
	}
	if more := r.ProblemCount - uint64(len(shown)); more > 0 {
		t.line("  and %s more", units.Number(more))
	}
}
