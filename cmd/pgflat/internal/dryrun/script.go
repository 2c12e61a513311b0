package dryrun

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/cmd/pgflat/internal/terminal"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/internal/text/units"
)

// Script returns the statement as a script holds it: its comments, its simplest
// form and a semicolon. What cannot be rewritten is kept, so nothing is lost.
func (f Finding) Script(s input.Statement, explain bool) string {
	var out strings.Builder
	out.WriteString(s.Above)
	if explain {
		for _, line := range f.explanation() {
			// A quoted name may hold a line break, which would end the comment.
			fmt.Fprintf(&out, "-- %s\n", terminal.Line(line))
		}
	}
	switch {
	case s.SQL == "":
		return out.String()
	case f.Status == Failed || f.Status == NoQuery:
		out.WriteString(terminated(s.SQL))
	default:
		out.WriteString(terminated(scan.Format(cmp.Or(f.SQL, s.SQL))))
	}
	return out.String() + s.Data + "\n"
}

// terminated adds the semicolon, on a line of its own where a comment would swallow it.
func terminated(sql string) string {
	var shape scan.Shape
	if shape.Scan(sql) == nil && len(shape.Comments) > 0 {
		if last := shape.Comments[len(shape.Comments)-1]; last.End == len(sql) && strings.HasPrefix(sql[last.Start:], "--") {
			return sql + "\n;"
		}
	}
	return sql + ";"
}

func (f Finding) explanation() []string {
	var lines []string
	for _, rule := range f.Fired {
		lines = append(lines, "fired: "+rule)
	}
	for _, d := range f.Declined {
		lines = append(lines, fmt.Sprintf("declined: %s: %s", d.Rule, d.Reason))
		if d.Advice != "" {
			lines = append(lines, "  advice: "+d.Advice)
		}
	}
	if f.Gain() > 0 {
		lines = append(lines, fmt.Sprintf("planner's cost: %.2f as written, %.2f rewritten (%s)", f.Before, f.After, units.Factor(f.Gain())))
	}
	switch {
	case f.Status == Trial:
		lines = append(lines, "the driver would time both forms, and keep the faster")
	case f.Status == NotFaster:
		lines = append(lines, "the driver would send the original, which the planner finds cheaper")
	case f.Cause != "":
		lines = append(lines, "left as written: "+f.Cause)
	case f.Status == NoQuery:
		lines = append(lines, "left as written: not a query")
	case f.Status == Unchanged:
		lines = append(lines, "left as written: no rule gains anything")
	}
	return lines
}
