package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// firstRows says that, of the rows of its FROM and WHERE, a level needs only the first few of each group.
// NULL keys are one group, and order says where NULLs sort. Any other row may be left out, and the answer stays.
// So a plan only has to fetch fewer rows: the DISTINCT ON, window or aggregate stays above it.
type firstRows struct {
	q *scope.Query
	// order holds ORDER BY items. Without any, one row of a group is as good as another.
	keys, order []*pg.Node
	// count is nil for one row. With ties, the rows that sort as the last one does are needed too.
	count *pg.Node
	ties  bool
	// numbering is set when a reader of q picks rows by a window function.
	numbering *scope.RowNumber
}

// firstRowsOf describes q, if it is one of these:
//
//	SELECT DISTINCT ON (k) ... ORDER BY k, v DESC
//	SELECT ..., rank() OVER (PARTITION BY k ORDER BY v DESC) n ..., read with n <= 3
//	SELECT v, max(v) OVER (PARTITION BY k) m ..., read with v = m
//	SELECT k, max(v) ... GROUP BY k
//	SELECT DISTINCT k ..., or count(DISTINCT k)
func firstRowsOf(q *scope.Query) (f firstRows, ok bool) {
	switch {
	case !q.IsSelect() || len(q.Select.FromClause) == 0:
		return f, false
	case q.IsAggregated():
		f, ok = firstByAggregates(q)
	case q.HasWindows():
		f, ok = firstByNumbering(q)
	case q.DistinctOn() != nil:
		f, ok = firstRows{q: q, keys: q.DistinctOn(), order: q.Select.SortClause}, true
	case q.IsDistinct():
		f, ok = firstRows{q: q, keys: q.Outputs()}, true
	}
	if !ok {
		return f, false
	}
	return f.tidied()
}

// tidied leaves out what does not sort a group. It reports false when no plan could serve f, or none is needed.
func (f firstRows) tidied() (firstRows, bool) {
	q := f.q
	if q.ReturnsSets() || slices.ContainsFunc(slices.Concat(f.keys, f.order), pgast.HasSubquery) || slices.ContainsFunc(f.order, sortsUsing) {
		return f, false
	}
	f.order = slices.DeleteFunc(slices.Clone(f.order), func(item *pg.Node) bool {
		key := item.GetSortBy().Node
		return len(q.SourcesOf(key)) == 0 || q.Among(key, f.keys)
	})
	return f, !q.InputHasKey(f.keys)
}

func sortsUsing(item *pg.Node) bool { return len(item.GetSortBy().UseOp) > 0 }

func firstByNumbering(q *scope.Query) (f firstRows, ok bool) {
	if q.Role != scope.Derived || q.Parent.IsFrozen() {
		return f, false
	}
	numbering, _ := q.Readers()[0].Ranking()
	i := slices.IndexFunc(numbering.Bounds, func(b scope.Bound) bool { return !b.IsLower() })
	if i < 0 {
		return firstByWindowExtreme(q)
	}
	function, bound := q.Function(numbering.Call), numbering.Bounds[i]
	f = firstRows{q: q, keys: numbering.Partition, order: numbering.Order, ties: function != "row_number", numbering: &numbering}
	if !endsAtFirst(q, bound) {
		f.count = bound.Value // for <, one more than is needed
	}
	f.ties = f.ties && !q.InputHasKey(slices.Concat(f.keys, pgast.SortKeys(f.order)))
	return f, function != "dense_rank" || f.count == nil || !f.ties
}

func firstByWindowExtreme(q *scope.Query) (f firstRows, ok bool) {
	reader := q.Readers()[0]
	for _, condition := range reader.Region.Conditions {
		for _, e := range pgast.Equalities(condition) {
			call, value := q.Output(reader.ColumnOf(e.Left)), q.Output(reader.ColumnOf(e.Right))
			name, args := q.Function(call), call.GetFuncCall().GetArgs()
			if name != "max" && name != "min" || len(args) != 1 || value == nil || !q.Same(args[0], value) {
				continue
			}
			keys, order := q.Window(call)
			f = firstRows{q: q, keys: keys, order: []*pg.Node{sortedBy(value, name == "max")}, ties: true, numbering: &scope.RowNumber{Call: call}}
			window := call.GetFuncCall().Over
			return f, len(order) == 0 && window.Name == "" && window.FrameOptions == defaultFrame && call.GetFuncCall().AggFilter == nil &&
				q.TypeOf(value).Exact && q.NotNull(value)
		}
	}
	return f, false
}

func endsAtFirst(q *scope.Query, upper scope.Bound) bool {
	return upper.Operator == "<=" && q.Is(upper.Value, 1) || upper.Operator == "<" && q.Is(upper.Value, 2)
}

func firstByAggregates(q *scope.Query) (f firstRows, ok bool) {
	calls := q.Aggregates()
	if q.HasGroupingSets() || slices.ContainsFunc(calls, func(call scope.Expression) bool {
		return !q.Same(call.Node, calls[0].Node)
	}) {
		return f, false
	}
	f = firstRows{q: q, keys: q.Select.GroupClause}
	if len(calls) == 0 {
		return f, true
	}
	if arg, item := extremeOf(q, calls[0].Node); item != nil {
		if f.order = []*pg.Node{item}; !showsAlike(q.TypeOf(arg)) {
			return f, false
		}
		if q.Function(calls[0].Node) == "min" || q.NotNull(arg) {
			return f, true
		}
		item.GetSortBy().SortbyNulls = pg.SortByNulls_SORTBY_NULLS_LAST
		// Only a lookup in a table that has no NULLs can follow the usual index, which puts them first.
		column, _ := scope.AsColumn(arg)
		s := q.Source(column.Source)
		return f, s != nil && s.NotNullWhenPresent(column.Name)
	}
	call := calls[0].Node.GetFuncCall()
	f.keys = slices.Concat(f.keys, call.Args)
	return f, call.AggDistinct && call.AggFilter == nil && q.Function(calls[0].Node) == "count"
}

// showsAlike reports whether equal values look the same, as 1.0 and 1.00 do not unless their column has a scale.
func showsAlike(t catalog.ValueType) bool { return t.Exact || t.Name() == "numeric" && t.Modifier > 0 }

// extremeOf reads max(arg) or min(arg), and returns the ORDER BY item that puts that value first among those that are not NULL.
func extremeOf(q *scope.Query, expr *pg.Node) (arg, item *pg.Node) {
	name, call := q.Function(expr), expr.GetFuncCall()
	if name != "max" && name != "min" || call.Over != nil || call.AggFilter != nil || len(call.Args) != 1 || q.TypeOf(call.Args[0]).Family == 0 {
		return nil, nil
	}
	return call.Args[0], sortedBy(call.Args[0], name == "max")
}

func sortedBy(key *pg.Node, descends bool) *pg.Node {
	item := pgast.Ascending(key)
	if descends {
		item.GetSortBy().SortbyDir = pg.SortByDir_SORTBY_DESC
	}
	return item
}

const (
	leansOnKey    = "GROUP BY leans on a primary key, which a subquery would hide"
	inheritedTies = "the order of a subquery may break the ties of the numbering"
)

// check says why the rows of sources cannot be fetched group by group, or is NoMatch.
func (f firstRows) check(sources scope.Sources) rewrite.Outcome {
	q := f.q
	switch {
	case f.numbering != nil && slices.ContainsFunc(q.Windows(), func(call scope.Expression) bool { return !q.Same(call.Node, f.numbering.Call) }):
		return rewrite.Declined("another window function needs all the rows")
	case f.numbering != nil && (q.IsPaged() || q.IsDistinct()):
		return rewrite.Declined("LIMIT or DISTINCT comes after the numbering")
	case sources.IsReadWhole():
		return rewrite.Declined("a row is read as a whole")
	case q.LeansOnPrimaryKey():
		return rewrite.Declined(leansOnKey)
	case !q.IsRepeatable(slices.Concat(q.Select.FromClause, q.Top().Conditions)...):
		return rewrite.Declined(notRepeatable)
	}
	return rewrite.NoMatch
}

// cut builds the subquery that stands under alias for sources, and yields the first rows of from and where.
// moved are the places that the conditions of where were taken from.
func (f firstRows) cut(sources scope.Sources, alias string, from []*pg.Node, where *pg.Node, moved ...*pg.Node) *pg.SelectStmt {
	q := f.q
	order := slices.DeleteFunc(pgast.CloneAll(f.order), func(item *pg.Node) bool { return !sources.ReadBy(item) })
	limit := pgast.Int(1)
	if f.count != nil {
		limit = rowCount(q, f.count)
	}
	s := q.Enclose(sources, alias, from, where, moved...)
	s.SortClause = order
	pgast.SetPage(s, limit, nil)
	if f.ties {
		s.LimitOption = pg.LimitOption_LIMIT_OPTION_WITH_TIES
	}
	return s
}

// rowCount makes a LIMIT of a bound, which may be NULL or negative.
func rowCount(q *scope.Query, bound *pg.Node) *pg.Node {
	if bound.GetAConst() != nil && q.IsPositive(bound) {
		return q.Copy(bound)
	}
	return pgast.Greatest(q.Typed(bound), pgast.Int(0))
}

// isIndexed reports whether expr is a column of a table of q that some index holds.
func isIndexed(q *scope.Query, expr *pg.Node) bool {
	column, _ := scope.AsColumn(expr)
	s := q.Source(column.Source)
	return s != nil && s.Table != nil && s.Table.Column(column.Name) != nil && s.Table.Column(column.Name).Indexed
}

// isOrderIndexed reports whether an index may yield the rows of a group in order.
func (f firstRows) isOrderIndexed() bool {
	return len(f.order) > 0 && isIndexed(f.q, f.order[0].GetSortBy().Node)
}
