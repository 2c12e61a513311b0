package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// rareConstructs finds what is rare, and would need a guard in many rules.
func (q *Query) rareConstructs() []ignorance {
	found := q.serverFaults()
	if q.HasGroupingSets() && q.Parent != nil && q.IsCorrelated() {
		// Outer columns that a rule makes one expression would become one key.
		found = append(found, ignorance{"a subquery with grouping sets reads an outer column", readers})
	}
	if q.ReturnsSets() && (q.DistinctOn() != nil || slices.ContainsFunc(q.Select.GroupClause, q.ReturnsSet)) {
		// Whether the server spreads the set before or after depends on the other clauses.
		found = append(found, ignorance{"a set-returning function meets GROUP BY or DISTINCT ON", itself})
	}
	if (q.Role == Scalar || q.Role == Compared) && q.outputDependsOnPlace() || slices.ContainsFunc(slices.Concat(q.Aggregates(), q.Windows()), takesCollate) {
		found = append(found, ignorance{"a row constructor or COLLATE would mean something else across the bounds of a subquery", readers | inputs})
	}
	if len(q.Find(q.bypassesOwnOrder)) > 0 {
		found = append(found, ignorance{"pg_catalog's own operator, min or max meets a type that may have another", readers | inputs})
	}
	return found
}

// bypassesOwnOrder reports whether n names pg_catalog, and so may compare values otherwise than their type does: a citext as text.
func (q *Query) bypassesOwnOrder(n *pg.Node) bool {
	isQualified := func(name []*pg.Node) bool { return len(name) > 1 && pgast.BuiltinName(name) != "" }
	switch content := n.Node.(type) {
	case *pg.Node_AExpr:
		return isQualified(content.AExpr.Name) && (q.mayBeCustom(content.AExpr.Lexpr) || q.mayBeCustom(content.AExpr.Rexpr))
	case *pg.Node_SubLink:
		return isQualified(content.SubLink.OperName) && q.comparesCustom(content.SubLink, q.Subquery(n))
	case *pg.Node_FuncCall:
		name := content.FuncCall.Funcname
		return isQualified(name) && slices.Contains([]string{"min", "max"}, pgast.BuiltinName(name)) && slices.ContainsFunc(content.FuncCall.Args, q.mayBeCustom)
	}
	return false
}

func (q *Query) mayCallVolatileCast() bool {
	return q.facts.Casts().Volatile && (len(q.Find(q.mayRunUserCast)) > 0 || slices.ContainsFunc(q.Children(), (*Query).mayCallVolatileCast))
}

func (q *Query) outputDependsOnPlace() bool {
	return hasCollate(q.holder.GetSubLink().Testexpr) || slices.ContainsFunc(q.allLeaves(), func(leaf *Query) bool {
		return slices.ContainsFunc(leaf.Outputs(), DependsOnPlace)
	})
}

// DependsOnPlace reports whether expr means something else than a column that holds its value. A row constructor
// is compared field by field, even beneath a cast, and COLLATE outranks other collations.
func DependsOnPlace(expr *pg.Node) bool {
	if cast := expr.GetTypeCast(); cast != nil {
		return DependsOnPlace(cast.Arg)
	}
	return expr.GetRowExpr() != nil || hasCollate(expr)
}

// takesCollate reports whether the result of an aggregate or window function may have an explicit collation.
func takesCollate(aggregate Expression) bool {
	call := aggregate.Node.GetFuncCall()
	return hasCollate(call.Args...) || call.AggWithinGroup && hasCollate(call.AggOrder...)
}

func hasCollate(exprs ...*pg.Node) bool {
	return slices.ContainsFunc(exprs, func(expr *pg.Node) bool {
		return levelContains(expr, func(n *pg.Node) bool { return n.GetCollateClause() != nil })
	})
}
