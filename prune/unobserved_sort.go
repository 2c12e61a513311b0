package prune

import (
	"slices"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT count(*) FROM (SELECT * FROM a ORDER BY b) t  =>  SELECT count(*) FROM (SELECT * FROM a) t
var unobservedSort = rewrite.Rule{
	Name:     "unobserved-sort",
	Doc:      "Drops an ORDER BY whose order nobody sees: under count, IN, EXISTS, or a sort that fully replaces it.",
	Needs:    "a key, to know that an outer sort leaves no ties",
	Triggers: rewrite.OrderBy,
	Apply:    dropUnobservedSort,
}

func dropUnobservedSort(q *scope.Query) rewrite.Outcome {
	if !q.IsSorted() || q.Role == scope.Result {
		return rewrite.NoMatch
	}
	onlyCounted := q.IsOnlyCounted() && !q.KeepsTies()
	switch {
	case !onlyCounted && (q.IsPaged() || q.DistinctOn() != nil):
		return rewrite.Declined("the order decides which rows LIMIT or DISTINCT ON keeps")
	case !onlyCounted && q.OrderMatters():
		return rewrite.Declined("the order reaches the client, a LIMIT, a window or an aggregate")
	case slices.ContainsFunc(q.SortKeys(), q.ReturnsSet) || q.IsTotal():
		return rewrite.Declined("a sort key decides how many rows there are")
	}
	q.Select.SortClause = nil
	return rewrite.Applied
}
