package reshape

import (
	"slices"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// Before version 17, the server runs a correlated IN once for each row, but can make a join of the same EXISTS.
//
//	a.x IN (SELECT b.x FROM b WHERE b.a_id = a.id)  =>  EXISTS (SELECT FROM b WHERE b.a_id = a.id AND a.x = b.x)
var inToExists = rewrite.Rule{
	Name:        "in-to-exists",
	Doc:         "Turns a correlated IN into EXISTS, which the server can run as a join.",
	Triggers:    rewrite.Subquery,
	Stage:       rewrite.Last,
	CanBackfire: true,
	Apply:       rewrite.PerSublink(askIfExists),
}

func askIfExists(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	operands, sub := scope.InOperands(link.Node), link.Sub
	if link.Region == nil || !slices.ContainsFunc(operands, scope.HasColumns) || len(q.SourcesOf(sub.Node())) == 0 {
		return rewrite.NoMatch
	}
	conditions, ok := link.AsConditions(sub)
	switch {
	case !ok:
		return rewrite.NoMatch
	case !link.Filters():
		return rewrite.Declined("IN is unknown for a NULL where EXISTS is false, and here that counts")
	}
	where := pgast.And(sub.Select.WhereClause, pgast.And(conditions[len(conditions)-len(operands):]...))
	pgast.Replace(link.Node, pgast.Exists(pgast.Select(nil, sub.Select.FromClause, where)))
	return rewrite.Applied
}
