package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The window is computed over the whole table, beneath the query's own conditions.
//
//	SELECT (SELECT sum(i.v) FROM t i WHERE i.k = t.k AND i.at <= t.at) FROM t  =>  SELECT sum(v) OVER (PARTITION BY k ORDER BY at) FROM t
var aggregateToWindow = rewrite.Rule{
	Name:        "aggregate-to-window",
	Doc:         "Turns a correlated aggregate over the earlier rows of the same table, such as a running total or a rank, into a window function.",
	Needs:       "column types",
	Triggers:    rewrite.Subquery,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	Apply:       rewrite.PerSublink(toWindow),
}

// running is a subquery that reads the rows up to one of its parent's, in the same table.
type running struct {
	sub          *scope.Query
	inner, outer *scope.Source
	// partition, order and filter are in terms of inner.
	partition, order, filter []*pg.Node
	// operator is that of the bound, with inner on its left.
	operator    string
	correlating []*pg.Node
}

func toWindow(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	sub := link.Sub
	if sub.Role != scope.Scalar || !sub.IsTotal() || !sub.ExactlyOneRow() || len(sub.Sources()) != 1 || len(sub.CTEs()) > 0 || sub.HasWindows() ||
		sub.IsFrozen() || !isReachedByEveryRow(q, link) || groupsBySubquery(q) || hasOneParentRow(q) || cannotLeave(sub, sub.Outputs()[0]) {
		return rewrite.NoMatch
	}
	r, ok := runningOf(sub)
	if !ok {
		return rewrite.NoMatch
	}
	var calls []*pg.Node
	for _, call := range sub.Aggregates() {
		calls = append(calls, call.Node)
	}
	computed := slices.Concat(calls, r.filter, r.partition, r.order)
	switch {
	case q.Sources().ReadBy(computed...):
		return rewrite.Declined("the subquery reads the outer row in more than equalities and one bound")
	case r.outer.IsNullable():
		return rewrite.Declined("an outer join may find no row to carry the value")
	case slices.ContainsFunc(calls, func(call *pg.Node) bool { return !r.canSlide(call) }):
		return rewrite.Declined("the aggregate has DISTINCT, or depends on the order of its rows")
	case sub.CanFail(computed...):
		return rewrite.Declined("the aggregate can fail, and would be computed for every row of the table")
	case r.outer.IsReadWhole() || q.LeansOnPrimaryKey():
		return rewrite.Declined(needsTables)
	}
	repetitions := slices.DeleteFunc(repetitionsOf(q, link), func(other scope.Sublink) bool { return isPerGroup(q, other) })
	r.slide(calls, repetitions)
	for _, other := range repetitions {
		pgast.Replace(other.Node, q.Copy(sub.Outputs()[0]))
	}
	return rewrite.Applied
}

func runningOf(sub *scope.Query) (*running, bool) {
	q := sub.Parent
	r := &running{sub: sub, inner: sub.Sources()[0]}
	read := q.SourcesOf(sub.Top().Conditions...)
	if len(read) != 1 || r.inner.Node.GetRangeVar() == nil || !q.Same(r.inner.Node, read[0].Node) || readsView(sub) {
		return nil, false
	}
	r.outer = read[0]
	for _, condition := range sub.Top().Conditions {
		if r.addKey(condition) || r.addBound(condition) {
			r.correlating = append(r.correlating, condition)
		} else {
			r.filter = append(r.filter, condition)
		}
	}
	return r, len(r.order) > 0 && !slices.ContainsFunc(r.filter, pgast.HasSubquery)
}

// mirrors reports whether the two sides are one expression, of the inner row and of the outer one.
func (r *running) mirrors(inner, outer *pg.Node) bool {
	return r.sub.Sources().ReadBy(inner) && !r.sub.Parent.Sources().ReadBy(inner) && !pgast.HasSubquery(inner) &&
		r.sub.SameRenamed(inner, scope.Renaming{r.inner.Alias: r.outer.Alias}, outer) && r.sub.AreOrdered(inner, outer)
}

func (r *running) addKey(condition *pg.Node) bool {
	equalities, nullSafe := r.sub.Matches(condition)
	i := slices.IndexFunc(equalities, func(e pgast.Comparison) bool { return r.mirrors(e.Left, e.Right) })
	if i < 0 {
		return false
	}
	if r.partition = append(r.partition, equalities[i].Left); !nullSafe {
		r.skipNulls(equalities[i].Left)
	}
	return true
}

func (r *running) addBound(condition *pg.Node) bool {
	comparison, ok := pgast.AsComparison(condition)
	if !ok || r.order != nil || comparison.Operator == "=" || comparison.Operator == "<>" {
		return false
	}
	for _, c := range comparison.BothWays() {
		// A comparison of rows may be decided before it meets a NULL.
		keys := pgast.Fields(c.Left)
		if len(keys) > 0 && slices.EqualFunc(keys, pgast.Fields(c.Right), r.mirrors) &&
			!slices.ContainsFunc(keys[1:], func(key *pg.Node) bool { return !r.sub.NeverNull(key) }) {
			r.order, r.operator = keys, c.Operator
			r.skipNulls(keys[0])
			return true
		}
	}
	return false
}

func (r *running) skipNulls(key *pg.Node) {
	if test := r.sub.PresentUnlessNeverNull(key); test != nil {
		r.filter = append(r.filter, test)
	}
}

func (r *running) canSlide(call *pg.Node) bool {
	f := call.GetFuncCall()
	return r.sub.IgnoresOrder(call) && !f.AggDistinct && len(f.AggOrder) == 0
}

// The bits of WindowDef.FrameOptions.
const (
	upToPeers   = 0x2 | 0x20 | 0x400               // RANGE UNBOUNDED PRECEDING, which is the default
	beforePeers = 0x1 | 0x8 | 0x10 | 0x20 | 0x1000 // GROUPS BETWEEN UNBOUNDED PRECEDING AND n PRECEDING
)

// window puts NULLs first: a row with no value for its bound then meets only rows that the filter drops.
func (r *running) window() *pg.WindowDef {
	window := &pg.WindowDef{PartitionClause: r.sub.CopyAll(r.partition), FrameOptions: upToPeers, Location: -1}
	if r.operator == "<" || r.operator == ">" {
		window.FrameOptions, window.EndOffset = beforePeers, pgast.Int(1)
	}
	for _, key := range r.order {
		item := pgast.Ascending(r.sub.Copy(key))
		if r.operator == ">" || r.operator == ">=" {
			item.GetSortBy().SortbyDir = pg.SortByDir_SORTBY_DESC
		} else if !r.sub.NeverNull(key) {
			item.GetSortBy().SortbyNulls = pg.SortByNulls_SORTBY_NULLS_FIRST
		}
		window.OrderClause = append(window.OrderClause, item)
	}
	return window
}

// slide puts a subquery with the windows in the place of the outer table, and makes the output read it.
func (r *running) slide(calls []*pg.Node, repetitions []scope.Sublink) {
	q, inside := r.sub.Parent, slices.Clone(r.correlating)
	for _, other := range repetitions {
		if other.Sub != r.sub {
			inside = append(inside, other.Node)
		}
	}
	isCount := map[*pg.Node]bool{}
	for _, call := range calls {
		isCount[call] = r.sub.Function(call) == "count"
		f := call.GetFuncCall()
		f.Over, f.AggFilter = r.window(), pgast.And(q.Copy(pgast.OrTrue(pgast.And(r.filter...))), f.AggFilter)
	}
	scope.Renaming{r.inner.Alias: r.outer.Alias}.Apply(calls...)
	alias := q.NewAlias("running")
	rows := q.Enclose(scope.Sources{r.outer}, alias, []*pg.Node{pgast.Take(r.outer.Node)}, nil, slices.Concat(inside, calls)...)
	for _, call := range calls {
		column := pgast.Column(alias, q.Expose(rows, call))
		if isCount[call] { // keeps the server from ending the count at a bound, which some releases get wrong
			column = pgast.Coalesce(column, pgast.Int(0))
		}
		pgast.Replace(call, column)
	}
	pgast.Replace(r.outer.Node, pgast.Derived(rows, alias, false))
}
