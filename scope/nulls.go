package scope

import (
	"math"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// NeverNull reports whether expr is free of NULLs whatever the conditions of q are.
func (q *Query) NeverNull(expr *pg.Node) bool { return q.notNull(expr, false) }

// NotNull reports whether expr is free of NULLs in the rows that pass the conditions of q.
func (q *Query) NotNull(expr *pg.Node) bool { return q.notNull(expr, true) }

// NotNullGiven reports whether the column expr is free of NULLs in the rows that pass conditions.
func (q *Query) NotNullGiven(conditions []*pg.Node, expr *pg.Node) bool {
	column, _ := AsColumn(expr)
	return q.NeverNull(expr) || q.rejectsNull(conditions, column)
}

func (q *Query) notNull(expr *pg.Node, filtered bool) bool {
	if q.HasGroupingSets() { // any key may be left out, even a constant
		return q.Function(expr) == "count"
	}
	switch content := expr.GetNode().(type) {
	case *pg.Node_AConst:
		return !content.AConst.Isnull
	case *pg.Node_ParamRef:
		return q.within(expr, math.MinInt64, math.MaxInt64)
	case *pg.Node_ColumnRef:
		column, ok := AsColumn(expr)
		return ok && q.columnNotNull(column, filtered)
	case *pg.Node_CoalesceExpr:
		return slices.ContainsFunc(content.CoalesceExpr.Args, func(arg *pg.Node) bool { return q.notNull(arg, filtered) })
	case *pg.Node_TypeCast:
		// Some casts make NULLs, as that of a jsonb null to a number may.
		arg := content.TypeCast.Arg
		to := castType(content.TypeCast.TypeName)
		return to.Family != 0 && (arg.GetAConst() != nil || q.TypeOf(arg).Family == to.Family) && q.notNull(arg, filtered)
	case *pg.Node_FuncCall:
		name, call := q.Function(expr), content.FuncCall
		return name == "count" || name == "row_number" || (name == "min" || name == "max") && q.IsGrouped() &&
			call.Over == nil && call.AggFilter == nil && len(call.Args) == 1 && q.notNull(call.Args[0], filtered)
	}
	return false
}

func (q *Query) columnNotNull(column Column, filtered bool) bool {
	s := q.resolve(column)
	if s == nil || s.Owner.HasGroupingSets() {
		return false
	}
	if !filtered || s.Owner != q {
		return !s.IsNullable() && s.DeclaresNotNull(column.Name)
	}
	conditions := q.Top().Conditions
	present := !s.IsNullable() || q.RejectsAbsence(conditions, Sources{s})
	return q.rejectsNull(conditions, column) || present && s.notNullWhenPresent(column.Name, nil)
}

// DeclaresNotNull reports whether a column is free of NULLs in the rows of s itself, before any join or filter.
func (s *Source) DeclaresNotNull(name string) bool {
	if stored := s.tableColumn(name); stored != nil {
		return stored.NotNull
	}
	body := s.body()
	return body != nil && body.remember(columnQuestion{name, askNotNull}, func() bool { return body.OutputNotNull(body.OutputIndex(name)) })
}

// columnQuestion keys the answers about an output, or with no name about all of a query, which nested layers would otherwise work out exponentially often.
type columnQuestion struct {
	name string
	ask  uint8
}

const (
	askNotNull = iota
	askCanFail
	askReadByFailure
	askFeedsFailure
	askOrderMatters
	askMayBeOrdered
)

func (q *Query) remember(question columnQuestion, answer func() bool) bool {
	known := q.derived()
	if known.columns == nil {
		known.columns = map[columnQuestion]bool{}
	}
	result, ok := known.columns[question]
	if !ok {
		result = answer()
		known.columns[question] = result
	}
	return result
}

// OutputNotNull reports whether a column of q is free of NULLs.
func (q *Query) OutputNotNull(index int) bool {
	leaves, _ := q.Leaves(func(*Query) bool { return true })
	return index >= 0 && !slices.ContainsFunc(leaves, func(leaf *Query) bool {
		return index >= len(leaf.Select.TargetList) || !leaf.NotNull(leaf.Select.TargetList[index].GetResTarget().Val)
	})
}

// NotNullWhenPresent reports whether a column of s is NULL only when an outer join found no row of s.
func (s *Source) NotNullWhenPresent(name string) bool {
	return s.notNullWhenPresent(name, s.Region.Parent)
}

// notNullWhenPresent uses the conditions of the regions around s, up to but without stop.
func (s *Source) notNullWhenPresent(name string, stop *Region) bool {
	for region := s.Region; region != stop; region = region.Parent {
		if s.Owner.rejectsNull(region.Conditions, Column{s.Alias, name}) {
			return true
		}
	}
	return s.DeclaresNotNull(name)
}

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
		return q.isStrictOperator("=") && slices.ContainsFunc(InOperands(condition), func(n *pg.Node) bool { return q.propagates(n, isNull) })
	case *pg.Node_AExpr:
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

var strictFunctions = []string{"abs", "btrim", "date_trunc", "extract", "length", "lower", "md5", "round", "timezone", "upper"}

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
		return castType(content.TypeCast.TypeName) != unknownType && propagates(content.TypeCast.Arg)
	case *pg.Node_BoolExpr:
		return propagates(pgast.Negated(expr))
	case *pg.Node_FuncCall:
		return slices.Contains(strictFunctions, q.Function(expr)) && slices.ContainsFunc(content.FuncCall.Args, propagates)
	case *pg.Node_AExpr:
		switch e := content.AExpr; e.Kind {
		case pg.A_Expr_Kind_AEXPR_OP, pg.A_Expr_Kind_AEXPR_LIKE, pg.A_Expr_Kind_AEXPR_ILIKE, pg.A_Expr_Kind_AEXPR_IN:
			return (propagates(e.Lexpr) || propagates(e.Rexpr)) && q.isStrictOperator(pgast.BuiltinName(e.Name))
		case pg.A_Expr_Kind_AEXPR_BETWEEN:
			return propagates(e.Lexpr) && q.isStrictOperator("<=") && q.isStrictOperator(">=")
		default:
		}
	}
	return false
}

// Present builds a test that expr is not the NULL value. For a row, IS NOT NULL would ask about its fields.
func (q *Query) Present(expr *pg.Node) *pg.Node {
	if q.TypeOf(expr).Family != 0 {
		return pgast.IsNotNull(q.Copy(expr))
	}
	null := &pg.Node{Node: &pg.Node_AConst{AConst: &pg.A_Const{Isnull: true, Location: -1}}}
	return pg.MakeAExprNode(pg.A_Expr_Kind_AEXPR_DISTINCT, pgast.Strings("="), q.Copy(expr), null, -1)
}

// PresentUnlessNeverNull is [Query.Present], or nil when the test would always be true.
func (q *Query) PresentUnlessNeverNull(expr *pg.Node) *pg.Node {
	if q.NeverNull(expr) {
		return nil
	}
	return q.Present(expr)
}
