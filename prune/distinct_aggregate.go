package prune

import (
	"slices"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT count(DISTINCT id) FROM authors  =>  SELECT count(*) FROM authors
var distinctAggregate = rewrite.Rule{
	Name:     "distinct-aggregate",
	Doc:      "Drops the DISTINCT of count, sum or avg when no value occurs twice in a group.",
	Needs:    "a key",
	Triggers: rewrite.Distinct,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(q.Aggregates(), func(aggregate scope.Expression) rewrite.Outcome {
			return dropAggregateDistinct(q, aggregate)
		})
	},
}

func dropAggregateDistinct(q *scope.Query, aggregate scope.Expression) rewrite.Outcome {
	call := aggregate.Node.GetFuncCall()
	if !call.AggDistinct || len(call.Args) != 1 {
		return rewrite.NoMatch
	}
	if len(call.AggOrder) > 0 || !q.IgnoresOrder(aggregate.Node) {
		return rewrite.Declined("DISTINCT also sorts the values, and the aggregate may show their order")
	}
	// Some of the grouping sets may leave a key out, so then the argument must be unique by itself.
	keys := pgast.Fields(call.Args[0])
	if !q.HasGroupingSets() {
		keys = slices.Concat(keys, q.Select.GroupClause)
	}
	if !q.InputHasKey(keys, call.Args[0]) {
		return rewrite.Declined("a value may occur twice in a group")
	}
	call.AggDistinct = false
	if q.Function(aggregate.Node) == "count" && call.AggFilter == nil && (q.NotNull(call.Args[0]) || call.Args[0].GetRowExpr() != nil) {
		call.Args, call.AggStar = nil, true
	}
	return rewrite.Applied
}
