// Package formfinder finds the forms in which one statement may be sent: it runs the
// rules, has the server describe each result, and asks for its estimates. It executes nothing.
package formfinder

import (
	"context"
	"database/sql/driver"
	"slices"

	"github.com/pgflat/pgflat/internal/engine/choice"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/text/scan"
)

// Why the server's answers rule a rewrite out.
const (
	// SkipDiffers is for a rewrite that is invalid, or whose columns or parameters are not the original's.
	SkipDiffers rewriter.SkipReason = "describe gate"
	// SkipUnplannable is for a rewrite on which the server's planner fails.
	SkipUnplannable rewriter.SkipReason = "rewrite cannot be planned"
)

// Draft is the forms of one statement. Form 0 is the original, and form i is Rewrites[i-1].
type Draft struct {
	// Rewrites holds the distinct forms. The first comes from all the rules.
	Rewrites []*rewriter.Result
	// Results holds all that the rules returned, changed or not. The draft applies where their pins hold.
	Results []*rewriter.Result
	// Estimates and Types, the types of the parameters, are there once the draft is vetted.
	Estimates []choice.Estimate
	Types     []uint32

	risky []bool
	// lastResort is the form that a rule of last resort made, or 0.
	lastResort int
}

// Vetting is what to ask the server about a draft.
type Vetting struct {
	// Texts holds the forms with one call's literals, and Guarded the same as they would be sent.
	Texts, Guarded []string
	Parameters     int
	// Costed asks for estimates.
	Costed bool
	// Args, with their Types, make the estimates those for one call's values. They leave its literals in pg_stat_statements.
	Args  []driver.NamedValue
	Types []uint32
	// First is asked in the same round trip.
	First []sidequery.Question
}

// Vet has the server check that each rewrite takes and returns just what the original does, in one round trip.
// The error is a *rewriter.Skip, or else the server's or the connection's.
func (d Draft) Vet(ctx context.Context, conn *sidequery.Conn, v Vetting) (*Draft, error) {
	questions := slices.Clone(v.First)
	descriptions, estimates := make([]sidequery.Describe, len(v.Texts)), make([]sidequery.Estimate, len(v.Texts))
	for form, sql := range v.Guarded {
		descriptions[form] = sidequery.Describe{SQL: sql, Parameters: v.Parameters}
		questions = append(questions, &descriptions[form])
	}
	for form := 0; v.Costed && form < len(v.Texts); form++ {
		estimates[form] = sidequery.Estimate{SQL: v.Texts[form], Parameters: v.Parameters, Args: v.Args, Types: v.Types}
		questions = append(questions, &estimates[form])
	}
	answered, err := conn.Ask(ctx, questions...)
	answered -= len(v.First)
	switch {
	case err == nil:
	case sidequery.Transient(err) || answered <= choice.Original || answered == len(v.Texts):
		return nil, err
	case answered < len(v.Texts):
		return nil, &rewriter.Skip{Reason: SkipDiffers, Cause: err}
	default:
		return nil, &rewriter.Skip{Reason: SkipUnplannable, Cause: err}
	}
	original := descriptions[choice.Original].Answer
	if slices.ContainsFunc(descriptions, func(described sidequery.Describe) bool { return !described.Answer.Equal(original) }) {
		return nil, &rewriter.Skip{Reason: SkipDiffers}
	}
	d.Types, d.Estimates = original.Parameters, nil
	for form := 0; v.Costed && form < len(v.Texts); form++ {
		d.Estimates = append(d.Estimates, choice.Estimate{
			Cost: estimates[form].Answer, Risky: form != choice.Original && d.risky[form-1], LastResort: form != choice.Original && form == d.lastResort,
		})
	}
	return &d, nil
}

// Adopt takes the server's word on a vetted draft for d's, if their forms differ only in values and the lengths of lists.
func (d *Draft) Adopt(vetted *Draft, types []uint32) bool {
	familyOf := func(r *rewriter.Result) string {
		var shape scan.Shape
		_ = shape.Scan(r.SQL) // it has been parsed
		return shape.Family().Key
	}
	alike := slices.EqualFunc(d.Rewrites, vetted.Rewrites, func(a, b *rewriter.Result) bool {
		return a.Reliance == b.Reliance && familyOf(a) == familyOf(b)
	})
	if alike {
		d.Estimates, d.Types = vetted.Estimates, types
	}
	return alike
}

// Proposes reports whether there is a rewrite besides a last resort.
func (d *Draft) Proposes() bool { return len(d.Rewrites) > 0 && d.lastResort != 1 }

// Contenders returns the rewritten forms that the estimates leave in the running, the favourite first.
func (d *Draft) Contenders() []int {
	switch {
	case !d.Proposes():
		return nil
	case d.Estimates == nil:
		return []int{1}
	}
	forms := choice.Lineup(d.Estimates)
	if opener := choice.Opener(d.Estimates); opener != choice.Original && !slices.Contains(forms, opener) {
		forms = append(forms, opener)
	}
	return forms
}

// Favourite returns the first contender, or failing that the form that all the rules make.
func (d *Draft) Favourite() int {
	return append(d.Contenders(), 1)[0]
}
