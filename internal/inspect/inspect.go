// Package inspect tells what pgflat would do with a statement, for the command.
package inspect

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"strings"

	"github.com/pgflat/pgflat/internal/input"
	"github.com/pgflat/pgflat/internal/pipeline"
	"github.com/pgflat/pgflat/internal/rules"
	"github.com/pgflat/pgflat/internal/scan"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
)

// Status is what would become of a statement.
type Status string

// The statuses.
const (
	Rewritten Status = "rewritten"
	Trial     Status = "trial"      // the estimate is close, so the driver would time both forms
	NotFaster Status = "not faster" // there is a rewrite, and the estimate is against it
	Unchanged Status = "unchanged"
	NoQuery   Status = "not a query"
	Failed    Status = "failed"
)

// Finding is the judgement of one statement.
type Finding struct {
	Status Status
	// Cause says why the statement failed or was left alone. It holds no value.
	Cause string
	// Line is where the statement starts, or where its syntax error is.
	Line int
	// SQL is the rewrite, if there is one.
	SQL      string
	Fired    []string
	Declined []rewrite.Decline
	ReadOnly bool
	// Before and After are the planner's costs, or 0.
	Before, After float64
}

// Gain returns how many times cheaper the planner finds the rewrite, or 0 if it was not asked.
func (f Finding) Gain() float64 {
	if f.SQL == "" || f.Before <= 0 || f.After <= 0 {
		return 0
	}
	return f.Before / f.After
}

// Examiner judges statements. Its error means that it can judge no more of them.
type Examiner interface {
	Examine(ctx context.Context, s input.Statement) (Finding, error)
}

// Offline makes the rewrites that need no facts.
type Offline struct{}

// Examine implements Examiner.
func (Offline) Examine(ctx context.Context, s input.Statement) (Finding, error) {
	if f, settled := screen(s); settled {
		return f, ctx.Err()
	}
	var args []driver.NamedValue
	for i, value := range s.Args {
		args = append(args, driver.NamedValue{Ordinal: i + 1, Value: value})
	}
	parsed, err := pipeline.Parse(s.SQL)
	if err != nil {
		return refused(s, err), ctx.Err()
	}
	result, err := parsed.Rewrite(pipeline.Input{Rules: rules.All(), Args: args})
	if err != nil {
		return refused(s, err), ctx.Err()
	}
	return findingOf(s, result), ctx.Err()
}

// screen settles the statements that no rule will see.
func screen(s input.Statement) (f Finding, settled bool) {
	if s.Fault != nil {
		return Finding{Status: Failed, Cause: s.Fault.Error(), Line: s.Line}, true
	}
	if _, err := pgast.Parse(s.SQL); errors.Is(err, scan.ErrSyntax) {
		return syntaxFinding(s, err), true
	}
	if verb := scan.Survey(s.SQL).Verb; verb == scan.VerbOther || verb == scan.VerbTransactionControl {
		return Finding{Status: NoQuery, Line: s.Line}, true
	}
	return Finding{}, false
}

func syntaxFinding(s input.Statement, err error) Finding {
	f := Finding{Status: Failed, Cause: "syntax error", Line: s.Line}
	var at *scan.SyntaxError
	if !errors.As(err, &at) {
		return f
	}
	characters := []rune(s.SQL)
	before := string(characters[:min(at.Position-1, len(characters))])
	f.Line += strings.Count(before, "\n")
	if near := strings.Fields(scan.Mask(s.SQL[len(before):])); len(near) > 0 {
		f.Cause += fmt.Sprintf(" at or near %.40q", near[0])
	} else {
		f.Cause += " at the end of the statement"
	}
	return f
}

// refused is the finding for a statement that the driver would send as written.
func refused(s input.Statement, err error) Finding {
	var skip *pipeline.Skip
	if errors.As(err, &skip) {
		return Finding{Status: Unchanged, Cause: string(skip.Reason), Line: s.Line}
	}
	return Finding{Status: Failed, Cause: causeOf(s.SQL, err), Line: s.Line}
}

func findingOf(s input.Statement, result *pipeline.Result) Finding {
	f := Finding{Status: Unchanged, Line: s.Line, Declined: distinct(result.Declined), ReadOnly: result.ReadOnly}
	if result.Changed {
		f.Status, f.SQL, f.Fired = Rewritten, result.SQL, distinct(result.Fired)
	}
	return f
}

func distinct[T comparable](items []T) []T {
	var kept []T
	seen := map[T]bool{}
	for _, item := range items {
		if !seen[item] {
			kept, seen[item] = append(kept, item), true
		}
	}
	return kept
}
