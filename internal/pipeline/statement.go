// Package pipeline takes a statement from text to rewritten text, and makes the result reusable for other values.
package pipeline

import (
	"database/sql/driver"
	"fmt"
	"runtime/debug"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/pgcatalog"
	"github.com/pgflat/pgflat/internal/scan"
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
	return s, nil
}

// Names lists what the catalog must be asked before [Statement.Rewrite].
func (s *Statement) Names() pgcatalog.Names { return scope.Names(s.tree) }

// Input is what a rewrite depends on, besides the statement.
type Input struct {
	Rules []rewrite.Rule
	// Facts may be nil. Then only rewrites that need none are made.
	Facts *pgcatalog.Facts
	// Args are the values of $1, $2 and so on, or nil when they are not known.
	Args []driver.NamedValue
	// ParamTypes, if set, returns the types of the original's parameters. It is called at most once.
	ParamTypes func() ([]pgcatalog.Type, error)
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

func (s *Statement) run(in Input, values *values, result *Result) error {
	bound, err := scope.Bind(s.tree, in.Facts, values)
	if err != nil {
		return unsupported(err)
	}
	result.ReadOnly = bound.ReadOnly()
	trace, settled := rewrite.Run(bound, in.Rules, len(s.sql))
	if !settled {
		return &Skip{Reason: SkipUnsettled}
	}
	if result.Declined = trace.Declined; len(trace.Fired) == 0 {
		return nil
	}
	tree, err := bound.Finish()
	if err != nil {
		return unsupported(err)
	}
	printed, reparsed, err := pgast.Print(tree)
	if err == nil {
		result.Template, err = values.template(tree, printed, reparsed)
	}
	if err != nil {
		return skipFor(err, SkipUnfaithful)
	}
	result.SharesTypes = bound.SharesParameterTypes()
	result.Changed, result.Fired, result.SQL = true, trace.Fired, result.Template.Fill(s.sql, &s.shape)
	return nil
}
