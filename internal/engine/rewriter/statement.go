// Package rewriter takes a statement from text to rewritten text, and makes the result reusable for other values.
package rewriter

import (
	"database/sql/driver"
	"fmt"
	"runtime/debug"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// Statement is a parsed statement. It never changes, so it can be rewritten many times.
type Statement struct {
	sql   string
	shape scan.Shape
	tree  *pg.Node
}

// Parse parses one statement. Its error is a [*Skip].
func Parse(sql string) (*Statement, error) {
	s := &Statement{sql: sql}
	err := s.shape.Scan(sql)
	switch features := s.shape.Features; {
	case err != nil:
		return nil, skipFor(err, SkipSyntax)
	case features&scan.OptOut != 0:
		return nil, &Skip{Reason: SkipOptOut}
	case features&scan.Hint != 0:
		return nil, &Skip{Reason: SkipHint}
	case features&scan.NamedArgument != 0:
		return nil, &Skip{Reason: SkipNamed}
	}
	if s.tree, err = pgast.Parse(sql); err != nil {
		return nil, skipFor(err, SkipSyntax)
	}
	if s.dependsOnVersion() {
		return nil, &Skip{Reason: SkipKeyword}
	}
	return s, nil
}

// Names lists what the catalog must be asked before [Statement.Rewrite].
func (s *Statement) Names() pgcatalog.Names { return scope.Names(s.tree) }

// Parameters returns how many bind parameters the statement takes.
func (s *Statement) Parameters() int { return len(s.shape.Family().Slots) }

// Input is what a rewrite depends on, besides the statement.
type Input struct {
	Rules []rewrite.Rule
	// Facts may be nil. Then only rewrites that need none are made.
	Facts *pgcatalog.Facts
	// Args are the values of $1, $2 and so on, or nil when they are not known.
	Args []driver.NamedValue
	// ParamTypes, if set, returns the types of the original's parameters. It must be cheap to call again.
	ParamTypes func() ([]pgcatalog.Type, error)
	// Guarded asks for a rewrite that can check its own facts: see [Result.Guarded].
	Guarded bool
}

// Result is what the rules made of a statement.
type Result struct {
	// Changed is false when the statement should go out as written. SQL, Fired and Template are then empty.
	Changed  bool
	SQL      string
	Fired    []string
	Declined []rewrite.Decline
	Template *Template
	// Pins tell for which other statements of the same shape this result stands.
	Pins Pins
	// ReadOnly is true when the statement is known not to write, lock or call a volatile function.
	ReadOnly bool
	// SharesTypes is true when the rewrite rests on each parameter having one type, whichever its use.
	SharesTypes bool
	// Reliance says which facts the rewrite rests on. It is worked out only for [Input.Guarded].
	Reliance pgcatalog.Reliance
	// SpellsOut is true when the rewrite names a column that the original does not, and so may fail alone if that is renamed.
	SpellsOut bool

	guardPlace guardPlace
}

// Rewrite runs the rules. The rewritten statement takes the same parameters as the original.
// The error is a [*Skip], and comes with an unchanged Result.
func (s *Statement) Rewrite(in Input) (result *Result, err error) {
	values := &values{Statement: s, args: in.Args, describe: in.ParamTypes}
	result = &Result{}
	defer func() {
		if cause := recover(); cause != nil {
			err = &Skip{SkipPanic, fmt.Errorf("%v\n%s", cause, debug.Stack())}
		}
		if values.err != nil {
			err = &Skip{SkipParameters, values.err}
		}
		if err != nil {
			result = &Result{Declined: result.Declined, ReadOnly: result.ReadOnly}
		}
		result.Pins = values.pins
	}()
	return result, s.run(in, values, result)
}

// transform runs the rules, and again with views expanded in case that gains more. The tree is nil if they gained nothing.
func (s *Statement) transform(rules []rewrite.Rule, facts *pgcatalog.Facts, values *values, result *Result) (*pg.Node, error) {
	tree, err := runRules(s.tree, len(s.sql), rules, facts, values, result)
	if e := expandViews(s.tree, facts); e != nil && err == nil {
		within := Result{}
		if other, _ := runRules(e.tree, len(s.sql)+e.added, rules, e.facts, values, &within); other != nil && gainsFromViews(rules, result.Fired, within.Fired) {
			*result, tree = within, other
		}
	}
	return tree, err
}

func runRules(written *pg.Node, size int, rules []rewrite.Rule, facts *pgcatalog.Facts, values *values, result *Result) (*pg.Node, error) {
	bound, err := scope.Bind(written, facts, values)
	if err != nil {
		return nil, unsupported(err)
	}
	result.ReadOnly = bound.ReadOnly()
	trace, settled := rewrite.Run(bound, rules, size)
	if !settled {
		return nil, &Skip{Reason: SkipUnsettled}
	}
	for _, why := range bound.Ignored() {
		trace.Declined = append(trace.Declined, rewrite.Decline{Rule: "all rules", Reason: "a part of the statement stays as written: " + why})
	}
	if result.Declined = trace.Declined; len(trace.Fired) == 0 {
		return nil, nil
	}
	tree, err := bound.Finish()
	if err != nil {
		return nil, unsupported(err)
	}
	result.Fired, result.SharesTypes = trace.Fired, bound.SharesParameterTypes()
	return tree, nil
}

func (s *Statement) run(in Input, values *values, result *Result) error {
	tree, err := s.transform(in.Rules, in.Facts, values, result)
	if tree != nil && in.Guarded {
		tree, err = s.guardable(tree, in, values, result)
	}
	if tree == nil {
		return err
	}
	printed, reparsed, err := pgast.Print(tree)
	if err == nil {
		result.Template, err = values.template(tree, printed, reparsed)
	}
	if err != nil {
		return skipFor(err, SkipUnfaithful)
	}
	result.Changed, result.SQL = true, result.Template.Fill(s.sql, &s.shape)
	return nil
}
