package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// A row sorts field by field with NULL as the greatest value, just as a list of keys does by default.
// The row itself is never NULL, so its NULLS FIRST or LAST is idle.
//
//	ORDER BY (a, b) DESC  =>  ORDER BY a DESC, b DESC
var orderByFields = rewrite.Rule{
	Name:        "order-by-fields",
	Doc:         "Sorts by the fields of a row constructor instead of by the row, so that an index can give the order.",
	Needs:       "column types",
	Triggers:    rewrite.OrderBy,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(q.Select.SortClause, func(item *pg.Node) rewrite.Outcome { return sortByFields(q, item) })
	},
}

func sortByFields(q *scope.Query, item *pg.Node) rewrite.Outcome {
	sort := item.GetSortBy()
	fields := sort.Node.GetRowExpr().GetArgs()
	if len(fields) == 0 || len(sort.UseOp) > 0 || pgast.HasSubquery(sort.Node) || q.ReturnsSets() {
		return rewrite.NoMatch
	}
	switch {
	case q.IsDistinct():
		return rewrite.Declined("DISTINCT compares the row as a whole")
	case slices.ContainsFunc(fields, func(field *pg.Node) bool { return q.TypeOf(field).Family == 0 }):
		return rewrite.Declined("a field is not known to have an order of its own")
	}
	var items []*pg.Node
	for _, field := range fields {
		items = append(items, pg.MakeSortByNode(field, sort.SortbyDir, pg.SortByNulls_SORTBY_NULLS_DEFAULT, -1))
	}
	i := slices.Index(q.Select.SortClause, item)
	q.Select.SortClause = slices.Replace(q.Select.SortClause, i, i+1, items...)
	return rewrite.Applied
}
