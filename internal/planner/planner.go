// Package planner finds the forms in which one statement may be sent: it runs
// the rules, has the server describe each result (gate 2), and asks for its
// estimates. It executes nothing.
package planner

import (
	"context"
	"database/sql/driver"
	"errors"
	"slices"
	"time"

	"github.com/pgflat/pgflat/internal/choice"
	"github.com/pgflat/pgflat/internal/pgcatalog"
	"github.com/pgflat/pgflat/internal/pipeline"
	"github.com/pgflat/pgflat/internal/probe"
	"github.com/pgflat/pgflat/rewrite"
)

// Why the server's answers rule a rewrite out.
const (
	// SkipDiffers is gate 2: the rewrite is invalid, or its columns or parameters are not the original's.
	SkipDiffers pipeline.SkipReason = "describe gate"
	// SkipUnplannable is for a rewrite on which the server's planner fails.
	SkipUnplannable pipeline.SkipReason = "rewrite cannot be planned"
)

// maxOmitted bounds the forms that each leave out one risky rule.
const maxOmitted = 3

// Call is a statement with its bind parameters.
type Call struct {
	SQL  string
	Args []driver.NamedValue
}

// Request says what to plan, and with what.
type Request struct {
	Call
	Statement *pipeline.Statement
	Rules     []rewrite.Rule
	Facts     *pgcatalog.Facts
	// Costed asks for estimates, and for the forms without the rules that can backfire.
	Costed bool
}

// Draft is the outcome of planning. Form 0 is the original, and form i is Rewrites[i-1].
type Draft struct {
	// Rewrites holds the forms that passed the gates. The first comes from all the rules.
	Rewrites []*pipeline.Result
	// Results holds all that the rules returned, changed or not. The draft applies where their pins hold.
	Results   []*pipeline.Result
	Estimates []choice.Estimate

	risky      []bool
	parameters []uint32
}

type planning struct {
	Request
	Draft
	conn *probe.Conn

	original *probe.Description
	// refusal is the server's error while a rule was waiting for its answer.
	refusal error
}

// Plan drafts a plan. With an error, the draft has no rewrites but its Results
// stand. The error is a *pipeline.Skip, or else the server's or the connection's.
func Plan(ctx context.Context, conn *probe.Conn, request Request) (*Draft, error) {
	p := &planning{Request: request, conn: conn}
	err := p.findForms(ctx)
	if err == nil && p.Costed && len(p.Rewrites) > 0 {
		texts := []string{p.SQL}
		for _, result := range p.Rewrites {
			texts = append(texts, result.SQL)
		}
		p.Estimates, err = p.Estimate(ctx, conn, texts, p.Args)
	}
	draft := p.Draft
	if err != nil {
		draft.Rewrites = nil
	}
	return &draft, err
}

func (p *planning) findForms(ctx context.Context) error {
	if err := p.try(ctx, p.Rules); err != nil || !p.Costed || len(p.Rewrites) == 0 {
		return err
	}
	risky := p.riskyRules(p.Rewrites[0])
	if len(risky) == 0 {
		return nil
	}
	if err := p.try(ctx, p.without(func(r rewrite.Rule) bool { return r.CanBackfire })); err != nil {
		return err
	}
	for _, name := range risky[:min(len(risky), maxOmitted)] {
		if err := p.try(ctx, p.without(func(r rewrite.Rule) bool { return r.Name == name })); err != nil {
			return err
		}
	}
	return nil
}

func (p *planning) without(omit func(rewrite.Rule) bool) []rewrite.Rule {
	return slices.DeleteFunc(slices.Clone(p.Rules), omit)
}

func (p *planning) riskyRules(result *pipeline.Result) (names []string) {
	for _, rule := range p.Rules {
		if rule.CanBackfire && slices.Contains(result.Fired, rule.Name) {
			names = append(names, rule.Name)
		}
	}
	return names
}

// try adds the form that rules make, if it is a new one.
func (p *planning) try(ctx context.Context, rules []rewrite.Rule) error {
	result, err := p.Statement.Rewrite(pipeline.Input{
		Rules: rules, Facts: p.Facts, Args: p.Args,
		ParamTypes: func() ([]pgcatalog.Type, error) {
			types, err := p.parameterTypes(ctx)
			p.refusal = errors.Join(p.refusal, err)
			return types, err
		},
	})
	if result != nil {
		p.Results = append(p.Results, result)
	}
	switch {
	case p.refusal != nil:
		return p.refusal
	case err != nil || !result.Changed:
		return err
	}
	risky := len(p.riskyRules(result)) > 0
	if i := slices.IndexFunc(p.Rewrites, func(r *pipeline.Result) bool { return r.SQL == result.SQL }); i >= 0 {
		p.risky[i] = p.risky[i] && risky
		return nil
	}
	if err := p.compare(ctx, result.SQL); err != nil {
		return err
	}
	p.Rewrites, p.risky = append(p.Rewrites, result), append(p.risky, risky)
	return nil
}

func (p *planning) describeOriginal(ctx context.Context) error {
	if p.original != nil {
		return nil
	}
	described, err := p.conn.Describe(ctx, p.SQL, p.Args)
	if err == nil {
		p.original, p.parameters = &described, described.Parameters
	}
	return err
}

func (p *planning) parameterTypes(ctx context.Context) ([]pgcatalog.Type, error) {
	if err := p.describeOriginal(ctx); err != nil {
		return nil, err
	}
	return pgcatalog.Types(ctx, p.conn.Text, p.parameters)
}

// compare is gate 2.
func (p *planning) compare(ctx context.Context, rewritten string) error {
	if err := p.describeOriginal(ctx); err != nil {
		return err
	}
	described, err := p.conn.Describe(ctx, rewritten, p.Args)
	switch {
	case err != nil && probe.Transient(err):
		return err
	case err != nil || !described.Equal(*p.original):
		return &pipeline.Skip{Reason: SkipDiffers}
	}
	return nil
}

// Estimate asks the planner about each form. texts holds them with one call's literals.
func (d *Draft) Estimate(ctx context.Context, conn *probe.Conn, texts []string, args []driver.NamedValue) ([]choice.Estimate, error) {
	estimates := make([]choice.Estimate, len(texts))
	for form, sql := range texts {
		began := time.Now()
		cost, err := conn.Cost(ctx, sql, d.parameters, args)
		if err != nil && form != choice.Original && !probe.Transient(err) {
			err = &pipeline.Skip{Reason: SkipUnplannable}
		}
		if err != nil {
			return nil, err
		}
		estimates[form] = choice.Estimate{Cost: cost, Risky: form != choice.Original && d.risky[form-1], Planning: time.Since(began)}
	}
	return estimates, nil
}

// Contenders returns the rewritten forms that the estimates leave in the running, the favourite first.
func (d *Draft) Contenders() []int {
	switch {
	case len(d.Rewrites) == 0:
		return nil
	case d.Estimates == nil:
		return []int{1}
	}
	return slices.DeleteFunc(choice.Lineup(d.Estimates), func(form int) bool { return form == choice.Original })
}

// Favourite returns the first contender, or failing that the form that all the rules make.
func (d *Draft) Favourite() int {
	return append(d.Contenders(), 1)[0]
}

// HasParameters reports whether a statement with rewrites takes bind parameters.
func (d *Draft) HasParameters() bool { return len(d.parameters) > 0 }
