package scope

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/pgast"
)

// calls is what one pass over the expressions of a level finds.
type calls struct {
	aggregates, windows []Expression
	sublinks            []Sublink
	returnsSets         bool
	groupingSets        bool
}

func (q *Query) calls() *calls {
	known := q.derived()
	if known.calls != nil {
		return known.calls
	}
	found := &calls{groupingSets: slices.ContainsFunc(q.Select.GroupClause, func(n *pg.Node) bool {
		return n.GetGroupingSet() != nil || n.GetRowExpr() != nil
	})}
	q.places(func(place Place) {
		walkLevel(place.Root, func(n *pg.Node) {
			switch call := n.GetFuncCall(); {
			case n.GetSubLink() != nil:
				found.sublinks = append(found.sublinks, Sublink{Expression{place, n}, q.Subquery(n)})
			case n.GetGroupingFunc() != nil:
				found.groupingSets = true
			case call == nil:
			case call.Over != nil:
				found.windows = append(found.windows, Expression{place, n})
			case q.describe(call).Aggregate:
				found.aggregates = append(found.aggregates, Expression{place, n})
			case q.describe(call).ReturnsSet && place.Clause != InFromItem:
				found.returnsSets = true
			}
		})
	})
	known.calls = found
	return found
}

func (s *statement) describe(call *pg.FuncCall) pgcatalog.Function {
	name := nameOf(call.Funcname)
	if slices.Contains(s.builtinCalls, call.Location) {
		name.Schema = "pg_catalog"
	}
	return s.facts.Function(name)
}

// Function returns the name of the built-in function that expr calls, and otherwise "".
func (q *Query) Function(expr *pg.Node) string { return q.builtinName(expr.GetFuncCall()) }

func (q *Query) builtinName(call *pg.FuncCall) string {
	if call == nil || !q.callsBuiltin(call) {
		return ""
	}
	return pgast.BuiltinName(call.Funcname)
}

func (s *statement) isAggregate(n *pg.Node) bool {
	call := n.GetFuncCall()
	return call != nil && call.Over == nil && s.describe(call).Aggregate
}

// Aggregates returns the aggregate calls of q.
func (q *Query) Aggregates() []Expression { return q.calls().aggregates }

// Windows returns the window function calls of q.
func (q *Query) Windows() []Expression { return q.calls().windows }

// HasWindows reports whether q calls a window function.
func (q *Query) HasWindows() bool { return len(q.Windows()) > 0 }

// ReturnsSets reports whether a set-returning function outside FROM multiplies the rows of q.
func (q *Query) ReturnsSets() bool { return q.calls().returnsSets }

// HasGroupingSets reports whether q uses GROUPING SETS, ROLLUP, CUBE or GROUPING.
func (q *Query) HasGroupingSets() bool { return q.calls().groupingSets }

// IsAggregated reports whether q folds its rows into groups, or into one.
func (q *Query) IsAggregated() bool {
	return len(q.Select.GroupClause) > 0 || q.Select.HavingClause != nil || len(q.Aggregates()) > 0
}

// IsGrouped reports whether q has a GROUP BY without grouping sets.
func (q *Query) IsGrouped() bool { return len(q.Select.GroupClause) > 0 && !q.HasGroupingSets() }

// IsTotal reports whether q aggregates all its rows into one.
func (q *Query) IsTotal() bool { return q.IsAggregated() && len(q.Select.GroupClause) == 0 }

// HasAggregate reports whether expr calls an aggregate of its own level.
func (q *Query) HasAggregate(expr *pg.Node) bool { return levelContains(expr, q.isAggregate) }

// IsInAggregate reports whether expr lies within an aggregate call of q.
func (q *Query) IsInAggregate(expr *pg.Node) bool {
	return slices.ContainsFunc(q.Aggregates(), func(call Expression) bool {
		// The direct arguments of WITHIN GROUP are computed once for the group.
		isExpr, f := func(n *pg.Node) bool { return n == expr }, call.Node.GetFuncCall()
		return pgast.Contains(call.Node, isExpr) && (!f.AggWithinGroup || !pgast.Contains(pg.MakeListNode(f.Args), isExpr))
	})
}

// ReturnsSet reports whether expr calls a set-returning function outside any subquery.
func (q *Query) ReturnsSet(expr *pg.Node) bool {
	return levelContains(expr, func(n *pg.Node) bool { return n.GetFuncCall() != nil && q.describe(n.GetFuncCall()).ReturnsSet })
}

// IsPerRow reports whether expr is one value computed from one row: no aggregate, window function or set.
func (q *Query) IsPerRow(expr *pg.Node) bool {
	return !q.HasAggregate(expr) && !q.ReturnsSet(expr) &&
		!levelContains(expr, func(n *pg.Node) bool { return n.GetFuncCall().GetOver() != nil || n.GetGroupingFunc() != nil })
}

func levelContains(expr *pg.Node, matches func(*pg.Node) bool) bool {
	found := false
	walkLevel(expr, func(n *pg.Node) { found = found || matches(n) })
	return found
}

// IsRepeatable reports whether nodes give the same result however often they run within
// the statement. A view or foreign table may hide a volatile function, so neither is.
func (q *Query) IsRepeatable(nodes ...*pg.Node) bool {
	return !slices.ContainsFunc(nodes, func(n *pg.Node) bool {
		return q.volatile && q.isVolatile(n) || pgast.Contains(n, func(n *pg.Node) bool {
			if n.GetRangeVar() == nil {
				return false
			}
			if q.facts == nil {
				return true
			}
			// A CTE is not repeatable either: read twice, it would no longer be inlined.
			table := q.facts.Table(relationName(n.GetRangeVar()))
			return table == nil || !table.Stored || q.findCTE(n.GetRangeVar()) != nil
		})
	})
}

// ReadsView reports whether q is known to read a view or foreign table, at any depth.
func (q *Query) ReadsView() bool {
	return slices.ContainsFunc(q.Sources(), func(s *Source) bool { return s.Table != nil && !s.Table.Stored }) ||
		slices.ContainsFunc(q.Children(), (*Query).ReadsView)
}

// Window returns the PARTITION BY and ORDER BY of a window function call, through any named windows.
func (q *Query) Window(call *pg.Node) (partition, order []*pg.Node) {
	window := call.GetFuncCall().Over
	base := window.Refname + window.Name // OVER w sets Name, and OVER (w ...) sets Refname
	partition, order = window.PartitionClause, window.OrderClause
	for _, n := range slices.Backward(q.Select.WindowClause) {
		if named := n.GetWindowDef(); named.Name == base {
			partition, order, base = slices.Concat(named.PartitionClause, partition), slices.Concat(named.OrderClause, order), named.Refname
		}
	}
	return partition, order
}

// aggregateTraits says what a built-in aggregate is blind to.
type aggregateTraits struct{ order, duplicates, nulls bool }

var blindTo = map[string]aggregateTraits{
	"count": {true, false, true}, "sum": {true, false, true}, "avg": {true, false, true},
	"min": {true, true, true}, "max": {true, true, true},
	"bool_and": {true, true, true}, "bool_or": {true, true, true}, "every": {true, true, true},
	"bit_and": {true, true, true}, "bit_or": {true, true, true},
	"string_agg": {false, false, true},
}

// IgnoresDuplicates reports whether an aggregate call gives the same result when its rows are repeated.
func (q *Query) IgnoresDuplicates(call *pg.Node) bool {
	return call.GetFuncCall().AggDistinct || blindTo[q.Function(call)].duplicates
}

// IgnoresNulls reports whether an aggregate call skips the rows in which its first argument is NULL.
func (q *Query) IgnoresNulls(call *pg.Node) bool {
	return len(call.GetFuncCall().Args) > 0 && blindTo[q.Function(call)].nulls
}

// IgnoresOrder reports whether an aggregate call gives the same result for its rows in any order.
func (q *Query) IgnoresOrder(call *pg.Node) bool {
	name := q.Function(call)
	if name == "sum" || name == "avg" || strings.HasPrefix(name, "stddev") || strings.HasPrefix(name, "var") { // floating-point addition is not associative
		args := call.GetFuncCall().Args
		return len(args) == 1 && isNumber(q.TypeOf(args[0]))
	}
	return blindTo[name].order
}
