package prune

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT id, max(born) FROM authors GROUP BY id  =>  SELECT id, born FROM authors
var redundantGroup = rewrite.Rule{
	Name:     "redundant-group",
	Doc:      "Drops a GROUP BY whose every group is one row.",
	Needs:    "a key that is free of NULLs",
	Triggers: rewrite.GroupBy,
	Apply:    dropGroup,
}

func dropGroup(q *scope.Query) rewrite.Outcome {
	if !q.IsGrouped() || q.ReturnsSets() {
		return rewrite.NoMatch
	}
	aggregates := q.Aggregates()
	values := make([]*pg.Node, len(aggregates))
	for i, call := range aggregates {
		values[i] = valueForOneRow(q, call.Node)
	}
	switch {
	case slices.Contains(values, nil) && q.InputHasKey(q.Select.GroupClause):
		return rewrite.Declined("every group is one row, but an aggregate has no plain form of the same type")
	case slices.Contains(values, nil):
		return rewrite.NoMatch
	case !q.InputHasKey(q.Select.GroupClause):
		return rewrite.Declined("the GROUP BY holds no key that is free of NULLs")
	}
	for i, call := range aggregates {
		pgast.Replace(call.Node, values[i])
	}
	s := q.Select
	s.WhereClause, s.GroupClause, s.GroupDistinct, s.HavingClause = pgast.And(s.WhereClause, s.HavingClause), nil, false, nil
	return rewrite.Applied
}

// valueForOneRow returns what an aggregate call yields for a single row, with the same type, or nil.
func valueForOneRow(q *scope.Query, aggregate *pg.Node) *pg.Node {
	call, name := aggregate.GetFuncCall(), q.Function(aggregate)
	if call.AggFilter != nil || len(call.Args) != 1 && !call.AggStar {
		return nil
	}
	if name == "count" && (call.AggStar || q.NotNull(call.Args[0])) {
		return pgast.Cast(pgast.Int(1), "int8")
	}
	if call.AggStar || !scope.IsColumn(call.Args[0]) {
		return nil
	}
	arg := call.Args[0]
	switch t := q.TypeOf(arg); {
	case name == "count":
		return pgast.Cast(pgast.Cast(q.Present(arg), "int4"), "int8")
	case (name == "min" || name == "max") && t.Modifier == -1 && t.Name() != "" && t.Name() != "varchar":
		return q.Copy(arg)
	}
	return nil
}
