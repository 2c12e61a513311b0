package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

func (q *Query) rejectsNull(conditions []*pg.Node, column Column) bool {
	return slices.ContainsFunc(conditions, func(c *pg.Node) bool {
		return q.rejects(c, func(other Column) bool { return other == column })
	})
}

// RejectsAbsence reports whether one of conditions cannot be true when every column of sources is NULL.
func (q *Query) RejectsAbsence(conditions []*pg.Node, sources Sources) bool {
	return slices.ContainsFunc(conditions, func(c *pg.Node) bool { return q.rejects(c, sources.Has) })
}

// IsNullWithout reports whether expr is NULL when every column of sources is.
func (q *Query) IsNullWithout(expr *pg.Node, sources Sources) bool {
	return q.propagates(expr, sources.Has)
}

// rejects reports whether condition is false or NULL when the given columns are NULL.
func (q *Query) rejects(condition *pg.Node, isNull func(Column) bool) bool {
	rejects := func(n *pg.Node) bool { return q.rejects(n, isNull) }
	if tested := pgast.NotNullTested(condition); tested != nil {
		return q.propagates(tested, isNull)
	}
	switch content := condition.GetNode().(type) {
	case *pg.Node_BoolExpr:
		switch args := content.BoolExpr.Args; content.BoolExpr.Boolop {
		case pg.BoolExprType_AND_EXPR:
			return slices.ContainsFunc(args, rejects)
		case pg.BoolExprType_OR_EXPR:
			return !slices.ContainsFunc(args, func(n *pg.Node) bool { return !rejects(n) })
		default:
		}
	case *pg.Node_BooleanTest:
		return content.BooleanTest.Booltesttype == pg.BoolTestType_IS_TRUE && rejects(content.BooleanTest.Arg)
	case *pg.Node_SubLink:
		return q.isStrictOperator("=") && !q.facts.Casts().Implicit && slices.ContainsFunc(InOperands(condition), func(n *pg.Node) bool { return q.propagates(n, isNull) })
	case *pg.Node_AExpr:
		if q.mayRunUserCast(condition) {
			return false
		}
		if e := content.AExpr; e.Kind == pg.A_Expr_Kind_AEXPR_OP_ANY {
			return q.isStrictOperator(pgast.BuiltinName(e.Name)) && q.propagates(e.Lexpr, isNull)
		}
		// A row comparison is NULL when its first pair is.
		if c, ok := pgast.AsComparison(condition); ok && c.Operator != "<>" && c.Left.GetRowExpr() != nil && c.Right.GetRowExpr() != nil {
			first := slices.Concat(pgast.Fields(c.Left)[:min(1, len(pgast.Fields(c.Left)))], pgast.Fields(c.Right)[:min(1, len(pgast.Fields(c.Right)))])
			return q.isStrictOperator(c.Operator) && slices.ContainsFunc(first, func(n *pg.Node) bool { return q.propagates(n, isNull) })
		}
	}
	return q.propagates(condition, isNull)
}

// Every built-in operator of these names is strict. That of || is not, for arrays.
var strictOperators = []string{"=", "<>", "<", "<=", ">", ">=", "+", "-", "*", "/", "%", "~~", "!~~", "~~*", "!~~*", "->", "->>"}

func (q *Query) isStrictOperator(name string) bool {
	return slices.Contains(strictOperators, name) && !q.facts.Operator(nameOf(pgast.Strings(name))).Lax
}

// propagates reports whether expr is NULL when the given columns are.
func (q *Query) propagates(expr *pg.Node, isNull func(Column) bool) bool {
	propagates := func(n *pg.Node) bool { return q.propagates(n, isNull) }
	switch content := expr.GetNode().(type) {
	case *pg.Node_ColumnRef:
		column, ok := AsColumn(expr)
		return ok && isNull(column)
	case *pg.Node_TypeCast:
		return castType(content.TypeCast.TypeName) != unknownType && propagates(content.TypeCast.Arg) && !q.mayRunUserCast(expr)
	case *pg.Node_BoolExpr:
		return propagates(pgast.Negated(expr))
	case *pg.Node_FuncCall:
		return q.describe(content.FuncCall).Strict && slices.ContainsFunc(content.FuncCall.Args, propagates) && !q.mayRunUserCast(expr)
	case *pg.Node_AExpr:
		switch e := content.AExpr; e.Kind {
		case pg.A_Expr_Kind_AEXPR_OP, pg.A_Expr_Kind_AEXPR_LIKE, pg.A_Expr_Kind_AEXPR_ILIKE, pg.A_Expr_Kind_AEXPR_IN:
			return (propagates(e.Lexpr) || propagates(e.Rexpr)) && q.isStrictOperator(pgast.BuiltinName(e.Name)) && !q.mayRunUserCast(expr)
		case pg.A_Expr_Kind_AEXPR_BETWEEN:
			return propagates(e.Lexpr) && q.isStrictOperator("<=") && q.isStrictOperator(">=") && !q.mayRunUserCast(expr)
		default:
		}
	}
	return false
}

// isStrictThroughout reports whether expr reads q's own sources, and every part of it is NULL when an operand is.
func (q *Query) isStrictThroughout(expr *pg.Node) bool {
	return len(q.SourcesOf(expr)) > 0 && !levelContains(expr, func(n *pg.Node) bool {
		switch n.Node.(type) {
		case *pg.Node_AConst, *pg.Node_ParamRef, *pg.Node_String_:
			return false
		}
		return varies(n) && !q.propagates(n, func(Column) bool { return true })
	})
}
