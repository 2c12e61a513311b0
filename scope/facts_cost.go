package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

var (
	cheapFunctions = []string{
		"abs", "array_length", "btrim", "cardinality", "ceil", "concat", "date_part", "date_trunc", "extract", "floor", "left", "lower", "round", "timezone", "upper",
	}
	costlyOperators = []string{"->", "->>", "#>", "#>>", "#-", "@>", "<@", "?", "@?", "@@", "~", "~*", "<->"}
	costlyTypes     = []string{"json", "jsonb", "xml", "tsvector"}
)

// IsCostly reports whether expr, outside its subqueries, may take far longer for a row of q than it takes to sort the row.
func (q *Query) IsCostly(expr *pg.Node) bool {
	return levelContains(expr, func(n *pg.Node) bool { return q.isCostlyStep(n) && len(q.SourcesOf(n)) > 0 })
}

func (q *Query) isCostlyStep(n *pg.Node) bool {
	if cast := n.GetTypeCast(); cast != nil {
		return slices.Contains(costlyTypes, pgast.BuiltinName(cast.TypeName.Names)) || slices.Contains(costlyTypes, q.typeOfOperand(cast.Arg).Name())
	}
	return n.GetFuncCall() != nil && !slices.Contains(cheapFunctions, q.Function(n)) ||
		slices.Contains(costlyOperators, pgast.BuiltinName(n.GetAExpr().GetName()))
}
