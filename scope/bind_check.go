package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// checkLevels refuses what is rare, and would need a guard in many rules.
func (q *Query) checkLevels() error {
	if err := q.checkServerFaults(); err != nil {
		return err
	}
	switch {
	case q.HasGroupingSets() && q.Parent != nil && q.IsCorrelated():
		// Outer columns that a rule makes one expression would become one key.
		return unsupported("a subquery with grouping sets reads an outer column")
	case q.ReturnsSets() && (q.DistinctOn() != nil || slices.ContainsFunc(q.Select.GroupClause, q.ReturnsSet)):
		// Whether the server spreads the set before or after depends on the other clauses.
		return unsupported("a set-returning function meets GROUP BY or DISTINCT ON")
	case (q.Role == Scalar || q.Role == Compared) && q.outputDependsOnPlace(),
		slices.ContainsFunc(q.Aggregates(), takesCollate):
		return unsupported("a row constructor or COLLATE would mean something else across the bounds of a subquery")
	case len(q.CTEs()) > 0 && q.Parent != nil && q.HidesConstant():
		// The server merges no subquery that has a WITH.
		return unsupported("a WITH keeps a constant from an expression that can fail")
	}
	for _, child := range q.Children() {
		if err := child.checkLevels(); err != nil {
			return err
		}
	}
	return nil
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

// takesCollate reports whether the result of an aggregate may have an explicit collation.
func takesCollate(aggregate Expression) bool {
	call := aggregate.Node.GetFuncCall()
	return hasCollate(call.Args...) || call.AggWithinGroup && hasCollate(call.AggOrder...)
}

func hasCollate(exprs ...*pg.Node) bool {
	return slices.ContainsFunc(exprs, func(expr *pg.Node) bool {
		return levelContains(expr, func(n *pg.Node) bool { return n.GetCollateClause() != nil })
	})
}
