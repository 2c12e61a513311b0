package scope

import (
	"slices"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

var safeOperators = []string{
	"=", "<>", "<", "<=", ">", ">=", "||", "@>", "<@", "&&", "?", "?|", "?&", "@@",
	"BETWEEN", "NOT BETWEEN", "BETWEEN SYMMETRIC", "NOT BETWEEN SYMMETRIC",
}

// A pattern can be invalid, but then it is so for every row.
var patternOperators = []string{"~~", "!~~", "~~*", "!~~*", "~", "!~", "~*", "!~*"}

var safeFunctions = []string{
	"avg", "bool_and", "bool_or", "btrim", "char_length", "concat", "concat_ws", "count", "dense_rank", "every", "json_agg",
	"json_build_array", "jsonb_agg", "jsonb_build_array", "left", "length", "lower", "ltrim", "max", "md5", "min", "rank",
	"replace", "right", "row_number", "row_to_json", "rtrim", "starts_with", "string_agg", "strpos", "sum", "to_json",
	"to_jsonb", "upper",
}

// CanFail reports whether computing exprs may raise an error for some rows and not for others, as a division
// or a cast may. A rule must not have such an expression computed for rows that it was not computed for before.
func (q *Query) CanFail(exprs ...*pg.Node) bool {
	failing := false
	pgast.WalkAll(exprs, func(n *pg.Node) bool {
		failing = failing || q.nodeCanFail(n)
		return !failing && n.GetColumnRef() == nil && n.GetSelectStmt() == nil
	})
	return failing
}

func (q *Query) nodeCanFail(n *pg.Node) bool {
	switch content := n.Node.(type) {
	case *pg.Node_ColumnRef:
		column, _ := asReference(n)
		return q.resolve(column).columnCanFail(column.Name)
	case *pg.Node_SubLink:
		sub := q.Subquery(n)
		return sub.Role == Scalar && !sub.AtMostOneRow() || sub.MayFail()
	case *pg.Node_AExpr:
		name := pgast.BuiltinName(content.AExpr.Name)
		if slices.Contains(patternOperators, name) {
			return varies(content.AExpr.Rexpr)
		}
		return !slices.Contains(safeOperators, name) && !q.readsJSONB(n) && varies(n) && !q.isSafeArithmetic(name, content.AExpr)
	case *pg.Node_TypeCast:
		return varies(n) && !q.isSafeCast(content.TypeCast)
	case *pg.Node_FuncCall:
		return !q.isSafeCall(n) && (varies(n) || !q.describe(content.FuncCall).Builtin)
	case *pg.Node_AArrayExpr:
		return slices.ContainsFunc(content.AArrayExpr.Elements, func(e *pg.Node) bool { return varies(e) && q.TypeOf(e).Family == 0 })
	}
	return false
}

// readsJSONB reports whether expr follows a path into a jsonb value. Reading a json one fails if its text holds \u0000.
func (q *Query) readsJSONB(expr *pg.Node) bool {
	e := expr.GetAExpr()
	return slices.Contains([]string{"->", "->>", "#>", "#>>"}, pgast.BuiltinName(e.GetName())) &&
		(q.TypeOf(e.Lexpr).Family == pgtype.JSONBOID || q.readsJSONB(e.Lexpr))
}

// varies reports whether expr can have more than one value within a statement.
func varies(expr *pg.Node) bool {
	return pgast.Contains(expr, func(n *pg.Node) bool {
		return n.GetColumnRef() != nil || n.GetSubLink() != nil || n.GetFuncCall().GetAggStar() || n.GetFuncCall().GetOver() != nil
	})
}

// isSafeArithmetic takes numeric and timestamp values to be far from their limits, of 10^131072 and the year 294276. Integers may be near theirs.
func (q *Query) isSafeArithmetic(operator string, e *pg.A_Expr) bool {
	left, right := q.TypeOf(e.Lexpr), q.TypeOf(e.Rexpr)
	switch {
	case e.Kind != pg.A_Expr_Kind_AEXPR_OP:
		return false
	case operator == "/" || operator == "%":
		return isNumber(left) && e.Rexpr.GetAConst() != nil && q.IsPositive(e.Rexpr)
	case left.Family == pgtype.TimestampOID || left.Family == pgtype.TimestamptzOID:
		return (operator == "+" || operator == "-") && right.Family == pgtype.IntervalOID && !varies(e.Rexpr)
	}
	return (operator == "+" || operator == "-" || operator == "*") && isNumber(left) && isNumber(right) &&
		(left.OID == pgtype.NumericOID || right.OID == pgtype.NumericOID)
}

func (q *Query) isSafeCast(cast *pg.TypeCast) bool {
	from, to := q.TypeOf(cast.Arg), castType(cast.TypeName)
	switch {
	case to.Family == pgtype.TextOID, to.OID != 0 && to == from:
		return true
	case to.OID == pgtype.Int4OID:
		return from.OID == pgtype.Int2OID || q.Function(cast.Arg) == "count" || q.Function(cast.Arg) == "row_number"
	case to.OID == pgtype.Int8OID:
		return isInteger(from)
	case to.OID == pgtype.DateOID:
		return from.Family == pgtype.TimestampOID || from.Family == pgtype.TimestamptzOID
	}
	return to.OID == pgtype.NumericOID && to.Modifier == -1 && isNumber(from)
}

func (q *Query) isSafeCall(n *pg.Node) bool {
	args := n.GetFuncCall().Args
	switch name := q.Function(n); name {
	case "json_build_object", "jsonb_build_object": // a NULL key is an error
		for i := 0; i < len(args); i += 2 {
			if varies(args[i]) {
				return false
			}
		}
		return true
	case "date_trunc", "extract", "date_part", "timezone":
		return len(args) == 2 && !varies(args[0])
	case "array_agg": // arrays must have one shape
		return len(args) == 1 && q.TypeOf(args[0]).Family != 0
	default:
		return slices.Contains(safeFunctions, name)
	}
}

// columnCanFail looks into subqueries and views, because the server computes their outputs where they are used.
func (s *Source) columnCanFail(name string) bool {
	if stored := s.tableColumn(name); stored != nil {
		return stored.Computed
	}
	if s == nil || s.body() == nil {
		return false
	}
	body := s.body()
	return body.remember(columnQuestion{name, askCanFail}, func() bool {
		index := body.OutputIndex(name)
		leaves := body.allLeaves()
		return slices.ContainsFunc(leaves, func(leaf *Query) bool {
			if outputs := leaf.Outputs(); index >= 0 && index < len(outputs) {
				return leaf.CanFail(outputs[index])
			}
			return leaf.CanFail(leaf.Select.TargetList...)
		})
	})
}

// MayFail is [Query.CanFail] for everything in q.
func (q *Query) MayFail() bool {
	failing := varies(q.Select.LimitCount) || varies(q.Select.LimitOffset) // either may be negative
	q.places(func(place Place) { failing = failing || q.CanFail(place.Root) })
	return failing || slices.ContainsFunc(q.Sources(), (*Source).readsFailingCTE) ||
		slices.ContainsFunc(q.Children(), func(child *Query) bool { return child.holder.GetSubLink() == nil && child.MayFail() })
}

func (s *Source) readsFailingCTE() bool {
	cte := s.cte
	return cte != nil && !cte.IsWrite() && (cte.IsFrozen() || cte.remember(columnQuestion{ask: askMayFail}, cte.MayFail))
}
