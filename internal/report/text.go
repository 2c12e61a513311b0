package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/pgflat/pgflat/internal/inspect"
	"github.com/pgflat/pgflat/internal/page"
	"github.com/pgflat/pgflat/internal/terminal"
	"github.com/pgflat/pgflat/internal/units"
)

// text is a report being written for a terminal.
type text struct {
	strings.Builder
	colors terminal.Colors
}

// line takes users' text, and keeps it from steering the terminal.
func (t *text) line(format string, args ...any) {
	t.WriteString(terminal.Line(fmt.Sprintf(format, args...)) + "\n")
}

func (t *text) heading(title string) { t.WriteString("\n" + t.colors.Bold(title) + "\n") }

// WriteText writes the first top statements that have a rewrite, or all for 0.
func (r *Report) WriteText(w io.Writer, top int, colors terminal.Colors) error {
	t := text{colors: colors}
	t.line("Database %s, PostgreSQL %s", r.Database, r.ServerVersion)
	t.line("Read %s, with %s of query. pgflat has a rewrite for %s of them.", units.Counted(r.Calls, "statement"), units.Counted(r.Shapes, "shape"), units.Number(r.Rewritable))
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
	if s.gains() && s.gain() > 1 {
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
	t.line("     rules   %s", strings.Join(s.Fired, ", "))
	t.line("     before  %s", page.Preview(s.SQL))
	t.line("     after   %s", page.Preview(s.Rewritten))
}

func (s Statement) headline() string {
	parts := []string{"no estimate"}
	if s.gain() > 0 {
		parts[0] = units.Factor(s.gain()) + " " + s.basis()
	}
	if s.Saving > 0 {
		parts = append(parts, "saves "+units.Duration(s.Saving))
	}
	switch {
	case s.Status == inspect.NotFaster:
		parts = append(parts, "the driver would keep the original")
	case s.Status == inspect.Trial && s.Measured == nil:
		parts = append(parts, "the driver would time both forms")
	}
	return strings.Join(parts, ", ")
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
