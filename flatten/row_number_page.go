package flatten

import (
	"math"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// FROM (SELECT ..., row_number() OVER (ORDER BY k) n FROM a) t WHERE n BETWEEN 21 AND 40  =>  FROM (SELECT ... ORDER BY k LIMIT 20 OFFSET 20) t
var rowNumberPage = rewrite.Rule{
	Name:     "row-number-page",
	Doc:      "Turns paging by row_number() into ORDER BY, LIMIT and OFFSET.",
	Triggers: rewrite.Subquery | rewrite.With,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(subqueries(q), pageByLimit)
	},
}

func pageByLimit(s *scope.Source) rewrite.Outcome {
	q, sub := s.Owner, s.Sub
	numbering, ok := s.RowNumber()
	if !ok || len(numbering.Bounds) == 0 || !sub.Determines(nil, numbering.Partition...) {
		return rewrite.NoMatch
	}
	switch {
	case sub.IsPaged() || sub.IsDistinct() || sub.ReturnsSets():
		return rewrite.Declined("LIMIT, DISTINCT or a set changes the rows after they are numbered")
	case sub.IsSorted() && !slices.EqualFunc(sub.Select.SortClause, numbering.Order, q.SameOrder):
		return rewrite.Declined("the subquery is sorted otherwise than it is numbered")
	case !numbering.IsOnlyWindow:
		return rewrite.Declined("another window may put tied rows in another order")
	case sub.FeedsTiedPages():
		return rewrite.Declined("rows that tie could be on two pages, or on none").WithAdvice("end the ORDER BY of row_number() with a unique column")
	case slices.ContainsFunc(numbering.Order, pgast.HasSubquery) && len(scope.FreeColumns(numbering.Order...)) > 0:
		return rewrite.Declined("the rows are numbered by a subquery")
	}

	limit, offset := pageOf(q, numbering.Bounds)
	if keys := q.Select.SortClause; len(q.Sources()) == 1 && q.KeepsRows() && !q.KeepsTies() && !showsNumber(s, numbering) &&
		len(keys) > 0 && q.SameOrder(keys[0], pgast.Ascending(s.Column(numbering.Name))) && len(numbering.Order) > 0 && !s.IsReadWhole() {
		q.Select.SortClause = q.ExposeOrder(sub.Select, s.Alias, numbering.Order)
	}
	for _, bound := range numbering.Bounds {
		scope.Drop(bound.Condition)
	}
	dropPartition(sub, numbering)
	sub.Select.SortClause = q.CopyAll(numbering.Order)
	pgast.SetPage(sub.Select, limit, offset)
	return rewrite.Applied
}

// dropPartition lets one sort serve the window and the page. A second could put ties in another order than their numbers.
func dropPartition(q *scope.Query, numbering scope.RowNumber) {
	for _, call := range q.Windows() {
		if partition, _ := q.Window(call.Node); len(partition) > 0 {
			window := call.Node.GetFuncCall().Over
			window.Name, window.Refname, window.PartitionClause = "", "", nil
			window.OrderClause = q.CopyAll(numbering.Order)
		}
	}
}

// showsNumber reports whether the row number is output, and so must stay in step with the order even among ties.
func showsNumber(s *scope.Source, numbering scope.RowNumber) bool {
	return s.References().Any(func(ref scope.Reference) bool {
		return ref.Name == numbering.Name && ref.Clause == scope.InOutput
	})
}

// pageOf works the page out here when every bound is a literal, and otherwise leaves the arithmetic to the server.
func pageOf(q *scope.Query, bounds []scope.Bound) (limit, offset *pg.Node) {
	skip, last := int64(0), int64(math.MaxInt64)
	for _, bound := range bounds {
		value, ok := q.Int(bound.Value)
		if !ok || value == math.MinInt64 {
			return computedPage(q, bounds)
		}
		if bound.Operator == ">=" || bound.Operator == "<" {
			value--
		}
		if bound.IsLower() {
			skip = max(skip, value)
		} else {
			last = min(last, max(value, 0))
		}
	}
	if skip > 0 {
		offset = pgast.Int(skip)
	}
	if last < math.MaxInt64 {
		limit = pgast.Int(max(last-skip, 0))
	}
	return limit, offset
}

// computedPage keeps clear of overflow and of negative counts. A NULL bound yields no rows, as its comparison did.
func computedPage(q *scope.Query, bounds []scope.Bound) (limit, offset *pg.Node) {
	var skips, lasts []*pg.Node
	for _, bound := range bounds {
		value := q.Typed(bound.Value)
		if q.TypeOf(value).Name() != "int8" {
			value = pgast.Cast(value, "int8")
		}
		if bound.IsLower() {
			value = pgast.Coalesce(value, pgast.Int(math.MaxInt64))
		}
		if bound.Operator == ">=" || bound.Operator == "<" {
			value = pgast.Op(pgast.Greatest(value, pgast.Int(1)), "-", pgast.Int(1))
		} else {
			value = pgast.Greatest(value, pgast.Int(0))
		}
		if bound.IsLower() {
			skips = append(skips, value)
		} else {
			lasts = append(lasts, value)
		}
	}
	offset, limit = extreme(pgast.Greatest, skips), extreme(pgast.Least, lasts)
	if limit != nil && offset != nil {
		limit = pgast.Greatest(pgast.Op(limit, "-", pgast.Clone(offset)), pgast.Int(0))
	}
	return limit, offset
}

func extreme(of func(...*pg.Node) *pg.Node, values []*pg.Node) *pg.Node {
	switch len(values) {
	case 0:
		return nil
	case 1:
		return values[0]
	}
	return of(values...)
}
