package prune

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT t.a FROM (SELECT a, b FROM c LIMIT 5) t  =>  SELECT t.a FROM (SELECT a FROM c LIMIT 5) t
var unusedColumns = rewrite.Rule{
	Name:     "unused-columns",
	Doc:      "Drops the outputs that nobody reads from a subquery, a CTE, the branches of a UNION ALL, or an EXISTS.",
	Triggers: rewrite.Subquery | rewrite.With,
	Apply:    dropUnusedColumns,
}

func dropUnusedColumns(q *scope.Query) rewrite.Outcome {
	keep := q.UsedOutputs()
	if !slices.Contains(keep, false) || q.Role == scope.Exists && !slices.ContainsFunc(q.Outputs(), isWork) {
		return rewrite.NoMatch
	}
	leaves, onlyUnionAll := q.Leaves(func(operation *scope.Query) bool {
		return operation.IsUnionAll() && (operation == q || !operation.IsSorted())
	})
	switch {
	case !onlyUnionAll:
		return rewrite.Declined("a set operation compares or sorts by its columns")
	case slices.ContainsFunc(leaves, func(leaf *scope.Query) bool { return !leaf.IsSelect() }):
		return rewrite.NoMatch
	case slices.ContainsFunc(leaves, func(leaf *scope.Query) bool { return leaf.IsDistinct() && leaf.DistinctOn() == nil }):
		return rewrite.Declined("DISTINCT compares every column")
	}
	positions := sortPositions(q)
	for _, position := range positions {
		keep[position] = true
	}
	for _, leaf := range leaves {
		keepWhatShapesRows(leaf, keep)
	}
	if !slices.Contains(keep, false) {
		return rewrite.Declined("an unread output decides how many rows there are, or their order")
	}
	for i, position := range positions {
		pgast.Replace(q.SortKeys()[i], pgast.Int(int64(len(only(keep[:position+1], keep)))))
	}
	for _, leaf := range leaves {
		leaf.Select.TargetList = only(leaf.Select.TargetList, keep)
	}
	return rewrite.Applied
}

func isWork(output *pg.Node) bool { return output.GetAConst() == nil }

// sortPositions returns the columns, from zero, by which a set operation is sorted.
func sortPositions(q *scope.Query) []int {
	var positions []int
	if q.IsSetOperation() {
		for _, key := range q.SortKeys() {
			position, _ := q.Int(key)
			positions = append(positions, int(position-1))
		}
	}
	return positions
}

// keepWhatShapesRows keeps the outputs that return sets, and one aggregate if that is what folds the rows into one.
func keepWhatShapesRows(q *scope.Query, keep []bool) {
	outputs := q.Outputs()
	for i, output := range outputs {
		keep[i] = keep[i] || q.ReturnsSets() && q.ReturnsSet(output)
	}
	if q.IsTotal() && q.Select.HavingClause == nil && !slices.ContainsFunc(only(outputs, keep), q.HasAggregate) {
		keep[max(slices.IndexFunc(outputs, q.HasAggregate), 0)] = true
	}
	if q.IsDistinct() && !slices.Contains(keep, true) {
		keep[0] = true // DISTINCT ON needs a select list
	}
}

func only[T any](items []T, keep []bool) []T {
	var kept []T
	for i, item := range items {
		if keep[i] {
			kept = append(kept, item)
		}
	}
	return kept
}
