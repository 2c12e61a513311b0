package flatten

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT t.a FROM (SELECT a FROM b ORDER BY c) t  =>  SELECT t.a FROM (SELECT a, c FROM b) t ORDER BY t.c
var liftOrder = rewrite.Rule{
	Name:     "lift-order",
	Doc:      "Lifts the ORDER BY of a subquery to the level where it counts, behind the keys of that level.",
	Triggers: rewrite.OrderBy,
	Apply:    lift,
}

func lift(q *scope.Query) rewrite.Outcome {
	s := soleSubquery(q)
	if s == nil || !s.Sub.IsSorted() || !s.Sub.IsSelect() || s.Sub.IsPaged() || s.Sub.DistinctOn() != nil || !s.Sub.OrderMatters() {
		return rewrite.NoMatch
	}
	sub := s.Sub
	switch {
	case !q.KeepsRows():
		return rewrite.Declined("an aggregate, window, DISTINCT or set takes the rows in that order")
	case sub.ReturnsSets():
		return rewrite.Declined("the members of a set would become ties of the sort")
	case q.KeepsTies():
		return rewrite.Declined("WITH TIES would compare the subquery's sort keys")
	case s.IsReadWhole():
		return rewrite.Declined("the subquery's row is read as a whole")
	case (q.IsPaged() || q.Role != scope.Result) && hasCostlyOutput(q):
		return rewrite.Declined("a costly output would be computed for more rows")
	}
	for _, item := range q.ExposeOrder(sub.Select, s.Alias, sub.Select.SortClause) {
		if !slices.ContainsFunc(q.Select.SortClause, func(own *pg.Node) bool { return q.SameOrder(own, item) }) {
			q.Select.SortClause = append(q.Select.SortClause, item)
		}
	}
	sub.Select.SortClause = nil
	return rewrite.Applied
}
