package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The planner expects the rows that pass a filter to be spread evenly, so it walks the index that has the order. Where they lie at
// its far end, or are fewer than it thinks, that reads the whole table. It plans a subquery with OFFSET for all its rows, in no order.
//
//	FROM f WHERE x ORDER BY id LIMIT 5  =>  FROM (SELECT ... FROM f WHERE x OFFSET 0) f ORDER BY id LIMIT 5
var sortAfterFilter = rewrite.Rule{
	Name:        "sort-after-filter",
	Doc:         "Finds the rows of a page by its filter and then sorts them, where the server would walk the index of the ORDER BY.",
	Needs:       "a key, unless the LIMIT is 1",
	Triggers:    rewrite.OrderBy,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	LastResort:  mayWalkIndex,
	Apply:       fenceFilter,
}

func fenceFilter(q *scope.Query) rewrite.Outcome {
	if !mayWalkIndex(q) {
		return rewrite.NoMatch
	}
	switch {
	case readsRecord(q.Sources()):
		return rewrite.Declined("a row is read as a whole")
	case pagesTies(q):
		return rewrite.Declined(tiedPages).WithAdvice(endWithKey)
	}
	s, alias := q.Select, q.NewAlias("found")
	found := q.Enclose(q.Sources(), alias, s.FromClause, s.WhereClause)
	pgast.SetPage(found, nil, pgast.Int(0))
	s.FromClause, s.WhereClause = []*pg.Node{pgast.Derived(found, alias, false)}, nil
	return rewrite.Applied
}

// mayWalkIndex reports whether the order of a page starts with an indexed column, and a condition picks rows by something else.
func mayWalkIndex(q *scope.Query) bool {
	if !q.IsSorted() || q.Select.LimitCount == nil || !q.KeepsRows() {
		return false
	}
	column, _ := scope.AsColumn(q.SortKeys()[0])
	s := q.Source(column.Source)
	if s == nil || s.Table == nil || s.IsNullable() || q.InputHasKey(nil) {
		return false
	}
	if stored := s.Table.Column(column.Name); stored == nil || !stored.Indexed {
		return false
	}
	return slices.ContainsFunc(q.Top().Conditions, func(c *pg.Node) bool {
		return !joins(q, c) && (c.GetSubLink() != nil || slices.ContainsFunc(scope.FreeColumns(c), func(read scope.Column) bool {
			return read != column && q.Source(read.Source) != nil
		}))
	})
}
