package prune

import (
	"slices"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT count(a.id) FROM a WHERE a.born = 1  =>  SELECT count(*) FROM a WHERE a.born = 1
var countRows = rewrite.Rule{
	Name:     "count-rows",
	Doc:      "Counts rows instead of the values of a column that is never NULL, so that an index alone can answer, or a join can go.",
	Needs:    "NOT NULL on the column, declared or implied by a filter",
	Triggers: rewrite.CountOfValue,
	Apply:    countStar,
}

func countStar(q *scope.Query) rewrite.Outcome {
	// All change at once, because DISTINCT matches a sort key with an output by its text.
	var counts, doubtful []scope.Expression
	for _, e := range slices.Concat(q.Aggregates(), q.Windows()) {
		call := e.Node.GetFuncCall()
		switch {
		case len(call.Args) != 1 || call.AggDistinct || len(call.AggOrder) > 0 || !scope.IsColumn(call.Args[0]) || q.Function(e.Node) != "count":
		case call.AggFilter != nil && slices.ContainsFunc(scope.FreeColumns(call.AggFilter), func(c scope.Column) bool { return !q.Sources().Has(c) }):
			// An aggregate that is left with only outer columns belongs to the outer query.
		case q.NotNull(call.Args[0]):
			counts = append(counts, e)
		case len(q.Regions()) == 1:
			doubtful = append(doubtful, e)
		}
	}
	switch {
	case len(counts) == 0 && len(doubtful) > 0:
		return rewrite.Declined("the column may be NULL, and then its row does not count")
	case len(counts) == 0:
		return rewrite.NoMatch
	}
	for _, e := range counts {
		call := e.Node.GetFuncCall()
		call.Args, call.AggStar = nil, true
	}
	return rewrite.Applied
}
