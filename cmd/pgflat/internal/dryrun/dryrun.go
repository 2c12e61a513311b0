// Package dryrun tells what pgflat would do with a statement, for the command.
package dryrun

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/text/scan"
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
	// Form is the rewrite, if there is one.
	Form
	Declined []rewrite.Decline
	ReadOnly bool
	// Before is the planner's cost of the statement as written, or 0.
	Before float64
	// Typical says that the parameters were given values from the database's statistics.
	Typical bool

	// forms are all that the driver might try, the likeliest first.
	forms []Form
}

// Form is one rewrite of a statement.
type Form struct {
	SQL   string
	Fired []string
	// Conditions are what it assumes of the parameters' values.
	Conditions []string
	// After is the planner's cost, or 0.
	After float64
}

func formOf(result *rewriter.Result, cost float64) Form {
	return Form{result.SQL, distinct(result.Fired), result.Pins.Conditions(), cost}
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
	parsed, err := rewriter.Parse(s.SQL)
	if err != nil {
		return refused(s, err), ctx.Err()
	}
	result, err := parsed.Rewrite(rewriter.Input{Rules: rules.All(), Args: args})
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
	if !scan.Survey(s.SQL).Verb.IsQuery() {
		return Finding{Status: NoQuery, Line: s.Line}, true
	}
	return Finding{}, false
}

// grammar matches the tokens that a message may quote. In a text that is not SQL, any other may be a value.
var grammar = regexp.MustCompile(`^(?:[(),;*=<>{}\[\]]|(?i:select|from|where|join|on|using|and|or|not|as|in|group|order|by|having|limit|` +
	`offset|union|with|values|set|into|case|when|then|else|end|returning|insert|update|delete)\b)`)

func syntaxFinding(s input.Statement, err error) Finding {
	f := Finding{Status: Failed, Cause: "syntax error", Line: s.Line}
	var at *scan.SyntaxError
	if !errors.As(err, &at) {
		return f
	}
	characters := []rune(s.SQL)
	before := string(characters[:min(at.Position-1, len(characters))])
	f.Line += strings.Count(before, "\n")
	switch rest := strings.TrimSpace(s.SQL[len(before):]); {
	case rest == "":
		f.Cause += " at the end of the statement"
	case grammar.MatchString(rest):
		f.Cause += fmt.Sprintf(" at or near %q", grammar.FindString(rest))
	default:
		f.Cause += fmt.Sprintf(" at character %d of the line's SQL", utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:])+1)
	}
	return f
}

// refused is the finding for a statement that the driver would send as written.
func refused(s input.Statement, err error) Finding {
	var skip *rewriter.Skip
	if errors.As(err, &skip) {
		return Finding{Status: Unchanged, Cause: string(skip.Reason), Line: s.Line}
	}
	return Finding{Status: Failed, Cause: causeOf(s.SQL, err), Line: s.Line}
}

func findingOf(s input.Statement, result *rewriter.Result) Finding {
	f := Finding{Status: Unchanged, Line: s.Line, Declined: distinct(result.Declined), ReadOnly: result.ReadOnly}
	if result.Changed {
		f.Status, f.Form = Rewritten, formOf(result, 0)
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
