package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// A sort of all rows breaks ties alike for every page. One that knows its LIMIT keeps only the best rows so far, and
// breaks them in another way for each. So no change may turn the first kind into the second.
//
// A rule is trusted to keep the answer. So an order without ties has none afterwards, even if no key shows it any more.

const errCutsTies unsupported = "rows that tie could be on two pages, or on none"

// unsettlesPages reports whether ties that before breaks alike for every page fall to a LIMIT in after.
func unsettlesPages(before, after *Query) bool {
	return after.anyRowSource((*Query).cutsTies) && before.anyRowSource((*Query).settlesTies) && !before.anyRowSource((*Query).cutsTies)
}

// anyRowSource reports whether test holds for q, or for a query that it takes its rows from and that runs only once.
func (q *Query) anyRowSource(test func(*Query) bool) bool {
	return test(q) && !q.IsCorrelated() ||
		slices.ContainsFunc(q.Children(), func(child *Query) bool { return child.holder.GetSubLink() == nil && child.anyRowSource(test) })
}

// cutsTies reports whether q sorts rows that may tie under a LIMIT. The first row alone is no page.
func (q *Query) cutsTies() bool {
	return q.IsSorted() && q.sortsFirstRows() && (q.Select.LimitOffset != nil || !q.Is(q.Select.LimitCount, 1)) && q.sortsTies()
}

// settlesTies reports whether q sorts or numbers all of its rows, though they may tie.
func (q *Query) settlesTies() bool {
	return q.IsSorted() && !q.sortsFirstRows() && q.sortsTies() || q.HasWindows() && slices.ContainsFunc(q.Readers(), func(s *Source) bool {
		numbering, ok := s.rowNumberOf(q)
		return ok && len(numbering.Order) > 0 && q.Determines(nil, numbering.Partition...) && !q.RowsHaveKey(pgast.SortKeys(numbering.Order))
	})
}

func (q *Query) sortsTies() bool {
	if q.IsSetOperation() {
		return len(q.SortKeys()) < len(q.OutputNames())
	}
	return slices.ContainsFunc(q.SortKeys(), varies) && !q.ResultHasKey(q.PlainSortKeys())
}

// sortsFirstRows reports whether the sort of q may drop rows as it goes.
func (q *Query) sortsFirstRows() bool { return !q.KeepsTies() && q.feelsLimit() && !q.sortsToCompare() }

// feelsLimit reports whether the server may tell the sort of q how many rows are wanted.
func (q *Query) feelsLimit() bool {
	if q.Select.LimitCount != nil {
		return true
	}
	readers := q.Readers()
	if len(readers) != 1 || q.Role == CTE && q.isMaterialized() {
		return false
	}
	above := readers[0].Owner
	return len(above.Sources()) == 1 && above.KeepsRows() && !above.IsSorted() && above.feelsLimit()
}

// sortsToCompare reports whether the ORDER BY of q may be served by the sort that finds equal rows, which reads them all.
func (q *Query) sortsToCompare() bool {
	first := q.SortKeys()[0]
	switch {
	case q.IsDistinct():
		return true
	case q.IsSetOperation():
		return !q.IsUnionAll() && first.GetAConst().GetIval().GetIval() == 1
	case q.IsGrouped():
		return !slices.ContainsFunc(q.SortKeys(), func(key *pg.Node) bool { return !q.Among(key, q.Select.GroupClause) })
	case len(q.Sources()) != 1 || q.Sources()[0].query() == nil:
		return false
	}
	s := q.Sources()[0]
	body, name := s.query(), s.ColumnOf(first)
	if body.IsDistinct() || body.IsSetOperation() && !body.IsUnionAll() {
		return body.OutputIndex(name) == 0
	}
	return body.IsGrouped() && pgast.Equal(body.Output(name), body.Select.GroupClause[0])
}
