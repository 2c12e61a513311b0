package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// What the subquery computes from its aggregates stays where it stood, and so behind its guards.
//
//	SELECT (SELECT count(*) + 1 FROM b WHERE b.a_id = a.id) FROM a
//	=>  SELECT coalesce(g.count, 0) + 1 FROM a LEFT JOIN (SELECT a_id, count(*) FROM b GROUP BY a_id) g ON g.a_id = a.id
var aggregateToJoin = rewrite.Rule{
	Name:        "aggregate-to-join",
	Doc:         "Computes a correlated aggregate, scalar or LATERAL, for all parents at once: as a join to one GROUP BY.",
	Needs:       "column types",
	Triggers:    rewrite.Subquery,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	Opposes:     []string{"aggregate-per-parent"},
	Apply: func(q *scope.Query) rewrite.Outcome {
		return firstOf(q, rewrite.PerSublink(scalarToJoin), rewrite.PerSource(lateralToGroups))
	},
}

// nullWhenEmpty are the aggregates, besides count, whose value for no rows is known.
var nullWhenEmpty = []string{
	"array_agg", "avg", "bit_and", "bit_or", "bool_and", "bool_or", "every", "json_agg", "jsonb_agg", "max", "min",
	"stddev", "stddev_pop", "stddev_samp", "string_agg", "sum", "var_pop", "var_samp", "variance",
}

// grouping is a correlated aggregate on its way to a join.
type grouping struct {
	correlation
	// anchor is the FROM item that the groups are joined to, or nil for all of FROM.
	anchor *scope.Source
}

func scalarToJoin(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	sub := link.Sub
	if sub.Role != scope.Scalar || link.Clause == scope.InFromItem || link.Clause == scope.InOther || !sub.IsAggregated() || groupsBySubquery(q) {
		return rewrite.NoMatch
	}
	g, ok := groupingOf(sub)
	if !ok || !sub.RowsHaveKey(nil) {
		return rewrite.NoMatch
	}
	repetitions := repetitionsOf(q, link)
	perGroup := slices.ContainsFunc(repetitions, func(other scope.Sublink) bool { return isPerGroup(q, other) })
	if g.anchor == nil && slices.ContainsFunc(repetitions, func(other scope.Sublink) bool { return other.Clause == scope.InJoin }) {
		return rewrite.Declined("the subquery reads several tables of the join whose condition it is")
	}
	if refusal := g.refusal(); refusal != rewrite.NoMatch {
		return refusal
	}
	if perGroup && !g.canJoinGroupBy() {
		return rewrite.Declined("the subquery's value could split the groups of the query around it")
	}
	values := g.join()
	for _, other := range repetitions {
		pgast.Replace(other.Node, q.Copy(sub.Outputs()[0]))
	}
	if perGroup {
		q.Select.GroupClause = append(q.Select.GroupClause, values...)
	}
	return rewrite.Applied
}

// lateralToGroups leaves a LATERAL subquery without FROM, which lateral-to-join dissolves.
func lateralToGroups(s *scope.Source) rewrite.Outcome {
	if len(s.DependsOn()) == 0 || s.Sub == nil || !s.Sub.IsTotal() {
		return rewrite.NoMatch
	}
	g, ok := groupingOf(s.Sub)
	if !ok || g.anchor == nil {
		return rewrite.NoMatch
	}
	if refusal := g.refusal(); refusal != rewrite.NoMatch {
		return refusal
	}
	g.join()
	pgast.Overwrite(s.Sub.Select, pgast.Select(s.Sub.Select.TargetList, nil, nil))
	return rewrite.Applied
}

func groupingOf(sub *scope.Query) (grouping, bool) {
	q, g := sub.Parent, grouping{correlation: correlationOf(sub)}
	if len(g.keys) == 0 || len(sub.Aggregates()) == 0 || sub.HasWindows() || sub.ReturnsSets() || sub.IsSorted() || sub.IsDistinct() ||
		sub.IsFrozen() || hasOneParentRow(q) || sub.IsTotal() && cannotLeave(sub, sub.Outputs()...) {
		return g, false
	}
	// Where an outer join finds no anchor, it finds no group. The subquery must then find no rows either.
	_, outer := g.sides()
	if read := q.SourcesOf(g.conditions()...); len(read) == 1 &&
		(!read[0].IsNullable() || slices.ContainsFunc(outer, func(key *pg.Node) bool { return q.IsNullWithout(key, read) })) {
		g.anchor = read[0]
	}
	return g, true
}

// values returns what is computed for each group. A subquery with a GROUP BY of its own has no row, and so no value, for an empty one.
func (g grouping) values() (values []*pg.Node) {
	if !g.sub.IsTotal() {
		return g.sub.Outputs()
	}
	casts := g.sub.Find(func(n *pg.Node) bool { return n.GetTypeCast() != nil && g.isCount(n) })
	for _, call := range g.sub.Aggregates() {
		value := call.Node
		if i := slices.IndexFunc(casts, func(cast scope.Expression) bool { return cast.Node.GetTypeCast().Arg == value }); i >= 0 {
			value = casts[i].Node
		}
		values = append(values, value)
	}
	return values
}

// isCount takes a cast with it, which is known to be safe only while it stands by the count.
func (g grouping) isCount(value *pg.Node) bool {
	if cast := value.GetTypeCast(); cast != nil {
		return g.sub.Function(cast.Arg) == "count" && g.sub.IsInteger(value) && !g.sub.CanFail(value)
	}
	return g.sub.Function(value) == "count"
}

func (g grouping) refusal() rewrite.Outcome {
	sub, parents := g.sub, g.sub.Parent.Sources()
	calls := func(matches func(*pg.Node) bool) bool {
		return slices.ContainsFunc(sub.Aggregates(), func(call scope.Expression) bool { return matches(call.Node) })
	}
	switch {
	case !g.isComplete(sub.Outputs()...) || parents.ReadBy(g.values()...):
		return rewrite.Declined("the subquery reads the outer row in more than equalities")
	case !g.comparesAsKeys():
		return rewrite.Declined("the comparison may take the keys of several groups for equal")
	case g.outerKeyCanFail():
		return rewrite.Declined(failingKey)
	case sub.IsPaged() || sub.IsTotal() && sub.Select.HavingClause != nil:
		return rewrite.Declined("HAVING or LIMIT decides whether the subquery has a row")
	case sub.IsTotal() && calls(func(call *pg.Node) bool {
		return sub.Function(call) != "count" && !slices.Contains(nullWhenEmpty, sub.Function(call))
	}):
		return rewrite.Declined("the aggregate's value for no rows is not known")
	case calls(func(call *pg.Node) bool { return !sub.IgnoresOrder(call) && !decidesOrder(sub, call.GetFuncCall()) }):
		return rewrite.Declined("the aggregate depends on the order in which it meets its rows")
	case readsView(sub):
		return rewrite.Declined(hiddenCall)
	}
	return rewrite.NoMatch
}

// decidesOrder reports whether the ORDER BY of an aggregate leaves no tie that could show.
func decidesOrder(q *scope.Query, call *pg.FuncCall) bool {
	keys := pgast.SortKeys(call.AggOrder)
	if call.AggDistinct && len(keys) == 0 { // the server sorts to find the duplicates
		keys = call.Args
	}
	return len(keys) > 0 && !slices.ContainsFunc(call.AggOrder, func(n *pg.Node) bool { return len(n.GetSortBy().UseOp) > 0 }) &&
		(q.InputHasKey(keys) || !slices.ContainsFunc(call.Args, func(arg *pg.Node) bool {
			return scope.HasColumns(arg) && (!q.Among(arg, keys) || !q.TypeOf(arg).Exact)
		}))
}

// canJoinGroupBy reports whether the rows of one of the parent's groups all meet the same values, and GROUP BY can tell so.
func (g grouping) canJoinGroupBy() bool {
	q := g.sub.Parent
	_, outer := g.sides()
	return q.IsGrouped() && q.Determines(q.Select.GroupClause, append(outer, g.others...)...) &&
		!slices.ContainsFunc(g.values(), func(value *pg.Node) bool { return g.sub.TypeOf(value).Family == 0 })
}

// join adds the groups to the parent's FROM, makes the outputs of the subquery read them, and returns the columns that they read.
func (g grouping) join() (columns []*pg.Node) {
	q, sub, values, isTotal := g.sub.Parent, g.sub.Select, g.values(), g.sub.IsTotal()
	alias, groups := q.NewAlias("groups"), pgast.Select(nil, sub.FromClause, nil)
	groups.WithClause, groups.GroupClause, groups.HavingClause = sub.WithClause, sub.GroupClause, sub.HavingClause
	counts := slices.DeleteFunc(slices.Clone(values), func(value *pg.Node) bool { return !isTotal || !g.isCount(value) })
	for _, key := range g.keys {
		if !q.Among(key.inner, groups.GroupClause) {
			groups.GroupClause = append(groups.GroupClause, q.Copy(key.inner))
		}
		pgast.Replace(key.inner, pgast.Column(alias, q.Expose(groups, key.inner)))
	}
	for _, value := range values {
		column := pgast.Column(alias, q.Expose(groups, value))
		if columns = append(columns, q.Copy(column)); slices.Contains(counts, value) {
			column = pgast.Coalesce(column, pgast.Int(0))
		}
		pgast.Replace(value, column)
	}
	on := pgast.And(scope.DropAll(g.conditions())...)
	groups.WhereClause = pgast.And(sub.WhereClause)
	if item := pgast.Derived(groups, alias, false); g.anchor != nil {
		g.anchor.Attach(item, on)
	} else {
		q.Select.FromClause = []*pg.Node{pgast.LeftJoin(pgast.CrossJoin(q.Select.FromClause), item, on)}
	}
	return columns
}
