package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// a = 7 OR a IN (SELECT b FROM t)  =>  a IN (SELECT b FROM t UNION ALL SELECT 7)
var orToIn = rewrite.Rule{
	Name:        "or-to-in",
	Doc:         "Turns an OR of values and subqueries for one column into an IN over their union, which the server can run as a join.",
	Needs:       "column types",
	Triggers:    rewrite.Disjunction,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply:       rewrite.PerSublink(toOneIn),
}

// mostListedValues bounds the branches that an IN list turns into.
const mostListedValues = 20

func toOneIn(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	operands, arms := scope.InOperands(link.Node), pgast.Disjuncts(link.Root)
	if len(operands) != 1 || !scope.IsColumn(operands[0]) || link.Region == nil || len(arms) < 2 || !slices.Contains(arms, link.Node) {
		return rewrite.NoMatch
	}
	column := operands[0]
	var subs []*scope.Query
	var values []*pg.Node
	for _, arm := range arms {
		if in := scope.InOperands(arm); len(in) == 1 && q.Same(in[0], column) {
			subs = append(subs, q.Subquery(arm))
		} else if listed := listedValues(q, arm, column); len(listed) > 0 {
			values = append(values, listed...)
		} else {
			return rewrite.NoMatch
		}
	}
	switch {
	case len(values) > mostListedValues:
		return rewrite.Declined("the OR lists too many values for a union")
	case slices.ContainsFunc(values, scope.HasColumns) || slices.ContainsFunc(subs, (*scope.Query).IsCorrelated):
		return rewrite.Declined("a value or subquery depends on the row, so the union could not be joined")
	}
	t := q.TypeOf(column)
	if t.Family == 0 || slices.ContainsFunc(subs, func(sub *scope.Query) bool {
		return sub.OutputType(0).Family != t.Family || sub.OutputType(0).Collation != t.Collation
	}) ||
		slices.ContainsFunc(values, func(value *pg.Node) bool {
			return !q.ComparesAsKey(column, value) || pgast.IsUntyped(value) && t.Name() == "" || !q.CanType(value)
		}) {
		return rewrite.Declined("the union would convert the values to another type")
	}
	var branches []*pg.SelectStmt
	for _, sub := range subs {
		branches = append(branches, sub.Select)
	}
	for _, value := range values {
		typed := q.Typed(value)
		if pgast.IsUntyped(value) {
			typed = pgast.Cast(value, t.Name())
		}
		branches = append(branches, pgast.Select([]*pg.Node{pgast.Target("value", typed)}, nil, nil))
	}
	pgast.Replace(link.Root, pgast.In(column, pgast.UnionAll(branches...)))
	return rewrite.Applied
}

// listedValues returns the values of column = v or column IN (v, ...).
func listedValues(q *scope.Query, arm, column *pg.Node) []*pg.Node {
	if e := arm.GetAExpr(); e.GetKind() == pg.A_Expr_Kind_AEXPR_IN && pgast.BuiltinName(e.Name) == "=" && q.Same(e.Lexpr, column) {
		// An untyped item takes the type that the others have in common, which may not be the column's.
		items := e.Rexpr.GetList().Items
		if slices.ContainsFunc(items, func(item *pg.Node) bool { return pgast.IsUntyped(item) != pgast.IsUntyped(items[0]) }) {
			return nil
		}
		return items
	}
	for _, e := range pgast.Equalities(arm) {
		if q.Same(e.Left, column) {
			return []*pg.Node{e.Right}
		}
	}
	return nil
}
