package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// A foreign key promises exactly one parent, so it passes a filter just when it does not fail it. Few parents are withdrawn or deleted.
//
//	EXISTS (SELECT FROM a WHERE a.id = b.a_id AND NOT a.hidden)  =>  NOT EXISTS (SELECT FROM a WHERE a.id = b.a_id AND a.hidden)
var excludeParents = rewrite.Rule{
	Name:        "exclude-parents",
	Doc:         "Looks for the few parents that fail a flag, instead of the many that pass it, when a join, IN or EXISTS follows a foreign key only to filter.",
	Needs:       "a validated foreign key that is not deferrable, into a table without row security",
	Triggers:    rewrite.Subquery | rewrite.Join,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		outcome := rewrite.PerSublink(excludeLookedUp)(q)
		if outcome == rewrite.NoMatch && len(q.Sources()) > 1 {
			outcome = rewrite.PerSource(excludeJoined)(q)
		}
		return outcome
	},
}

func excludeLookedUp(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	if link.Region == nil || !link.Filters() {
		return rewrite.NoMatch
	}
	key, filters, ok := link.ParentLookup()
	if !ok || !areFlags(link.Sub.Sources()[0], filters) {
		return rewrite.NoMatch
	}
	parent := link.Sub.Sources()[0]
	pgast.Replace(link.Node, pgast.And(append(key.Tests(q), noneFails(parent, key, filters))...))
	return rewrite.Applied
}

func excludeJoined(parent *scope.Source) rewrite.Outcome {
	q := parent.Owner
	if parent.IsNullable() || !parent.CanRemove() || parent.References().Any(func(ref scope.Reference) bool { return ref.Region != q.Top() }) {
		return rewrite.NoMatch
	}
	key, ok := parent.ForeignKeyLink()
	conditions := q.Top().ConditionsOn(parent)
	filters := pgast.Without(conditions, key.Conditions...)
	if !ok || !areFlags(parent, filters) {
		return rewrite.NoMatch
	}
	tests := append(key.Tests(q), noneFails(parent, key, filters))
	parent.Discard(conditions, nil)
	q.Select.WhereClause = pgast.And(q.Select.WhereClause, pgast.And(tests...))
	return rewrite.Applied
}

// areFlags reports whether filters are of the kinds that tend to pass nearly every row. Others are not worth a trial.
func areFlags(parent *scope.Source, filters []*pg.Node) bool {
	return len(filters) > 0 && !slices.ContainsFunc(filters, func(filter *pg.Node) bool { return parent.ColumnOf(flagOf(filter)) == "" })
}

// flagOf returns the expression that a condition tests for truth, for NULL, or for being other than one value.
func flagOf(condition *pg.Node) *pg.Node {
	if c, ok := pgast.AsComparison(condition); ok {
		for _, c := range c.BothWays() {
			if c.Right.GetAConst().GetBoolval() != nil || c.Operator == "<>" && (c.Right.GetAConst() != nil || c.Right.GetParamRef() != nil) {
				return c.Left
			}
		}
	}
	for _, tested := range []*pg.Node{pgast.Negated(condition), condition.GetNullTest().GetArg(), condition.GetBooleanTest().GetArg()} {
		if tested != nil {
			return tested
		}
	}
	return condition
}

func noneFails(parent *scope.Source, key scope.ForeignKeyLink, filters []*pg.Node) *pg.Node {
	q := parent.Owner
	var failures []*pg.Node
	for _, filter := range filters {
		failures = append(failures, failureOf(q, pgast.Clone(filter)))
	}
	where := pgast.And(pgast.And(pgast.CloneAll(key.Conditions)...), pgast.Or(failures...))
	return pgast.Not(pgast.Exists(pgast.Select(nil, []*pg.Node{pgast.Clone(parent.Node)}, where)))
}

// failureOf returns a condition that is true just when filter is not, in a form that the server matches with a partial index.
func failureOf(q *scope.Query, filter *pg.Node) *pg.Node {
	flag := flagOf(filter)
	switch test := filter.GetBooleanTest().GetBooltesttype(); {
	case test == pg.BoolTestType_IS_NOT_TRUE, q.NeverNull(flag) && (test == pg.BoolTestType_IS_FALSE || pgast.Negated(filter) != nil):
		return flag
	case test == pg.BoolTestType_IS_NOT_FALSE, q.NeverNull(flag) && test == pg.BoolTestType_IS_TRUE:
		return pgast.Not(flag)
	case isTwoValued(q, filter):
		return pgast.Not(filter)
	}
	return pgast.IsNotTrue(filter)
}

func isTwoValued(q *scope.Query, filter *pg.Node) bool {
	if c, ok := pgast.AsComparison(filter); ok {
		return q.NeverNull(c.Left) && q.NeverNull(c.Right) && q.ComparesAsKey(c.Left, c.Right)
	}
	return filter.GetNullTest() != nil || filter.GetBooleanTest() != nil || q.NeverNull(flagOf(filter))
}
