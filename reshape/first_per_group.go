package reshape

import (
	"math"
	"slices"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// FROM (SELECT ..., row_number() OVER (PARTITION BY k ORDER BY v) n FROM b) t WHERE n = 1  =>  FROM (SELECT DISTINCT ON (k) ... ORDER BY k, v) t
var firstPerGroup = rewrite.Rule{
	Name:        "first-per-group",
	Doc:         "Turns row_number() = 1 within each partition into DISTINCT ON.",
	Triggers:    rewrite.Subquery | rewrite.With,
	Stage:       rewrite.Last,
	CanBackfire: true,
	Apply:       rewrite.PerSource(toDistinctOn),
}

func toDistinctOn(s *scope.Source) rewrite.Outcome {
	q, sub := s.Owner, s.Sub
	numbering, ok := s.RowNumber()
	if !ok || len(numbering.Partition) == 0 || !keepsOnlyFirst(q, numbering.Bounds) {
		return rewrite.NoMatch
	}
	switch {
	case len(sub.Windows()) > 1:
		return rewrite.Declined("another window function needs all the rows")
	case sub.IsPaged() || sub.IsDistinct() || sub.IsSorted() || sub.ReturnsSets():
		return rewrite.Declined("LIMIT, DISTINCT, ORDER BY or a set comes after the numbering")
	case slices.ContainsFunc(slices.Concat(numbering.Partition, numbering.Order), pgast.HasSubquery):
		return rewrite.Declined("the server would not match a subquery with its DISTINCT ON key")
	case slices.ContainsFunc(numbering.Order, sortsUsing):
		return rewrite.Declined("the server would not match a key that is sorted with USING with its DISTINCT ON key")
	case sub.InheritsOrder():
		return rewrite.Declined(inheritedTies)
	}
	for _, key := range numbering.Partition {
		sub.Select.DistinctClause = append(sub.Select.DistinctClause, q.Copy(key))
		sub.Select.SortClause = append(sub.Select.SortClause, pgast.Ascending(q.Copy(key)))
	}
	sub.Select.SortClause = append(sub.Select.SortClause, pgast.CloneAll(numbering.Order)...)
	pgast.Replace(numbering.Call, pgast.Cast(pgast.Int(1), "int8"))
	for _, bound := range numbering.Bounds {
		scope.Drop(bound.Condition)
	}
	return rewrite.Applied
}

func keepsOnlyFirst(q *scope.Query, bounds []scope.Bound) bool {
	admitsFirst := map[string][2]int64{">": {math.MinInt64, 0}, ">=": {math.MinInt64, 1}, "<=": {1, 1}, "<": {2, 2}}
	return slices.ContainsFunc(bounds, func(b scope.Bound) bool { return !b.IsLower() }) &&
		!slices.ContainsFunc(bounds, func(b scope.Bound) bool {
			return !q.Within(b.Value, admitsFirst[b.Operator][0], admitsFirst[b.Operator][1])
		})
}
