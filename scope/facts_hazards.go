package scope

import (
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/pgast"
)

// isHazard reports whether n itself raises an error for some values of its operands. Only built-in code is known not to.
func (q *Query) isHazard(n *pg.Node) bool {
	if isVouchedFor(n) {
		return false
	}
	switch content := n.Node.(type) {
	case *pg.Node_ColumnRef:
		column, _ := asReference(n)
		stored := q.resolve(column).tableColumn(column.Name)
		return stored != nil && stored.Computed
	case *pg.Node_SubLink:
		sub := q.Subquery(n)
		return sub.Role == Scalar && !sub.AtMostOneRow() || sub.Role == Compared && q.comparesByUserCode(content.SubLink, sub)
	case *pg.Node_AExpr:
		return q.mayRunUserCode(n) || !q.isSafeOperation(n)
	case *pg.Node_TypeCast:
		return q.mayRunUserCode(n) || !q.isSafeCast(content.TypeCast)
	case *pg.Node_FuncCall:
		return q.mayRunUserCode(n) || !q.isSafeCall(n)
	case *pg.Node_CoalesceExpr:
		return q.mayRunUserCode(n)
	case *pg.Node_MinMaxExpr:
		return q.mayRunUserCode(pgast.Coalesce(content.MinMaxExpr.Args...))
	case *pg.Node_CaseExpr:
		return q.choosesByUserCode(content.CaseExpr)
	case *pg.Node_AArrayExpr: // arrays within an array must have one shape
		return slices.ContainsFunc(content.AArrayExpr.Elements, func(e *pg.Node) bool { return varies(e) && q.TypeOf(e).Family == 0 })
	}
	return false
}

// comparesByUserCode reports whether an IN, ANY or ALL may call an operator or cast that a user wrote.
func (q *Query) comparesByUserCode(link *pg.SubLink, sub *Query) bool {
	operator := link.OperName
	if operator == nil {
		operator = pgast.Strings("=")
	}
	if casts := q.facts.Casts(); !q.facts.Operator(nameOf(operator)).Opaque && (!casts.Opaque || !casts.Implicit) {
		return false
	}
	return q.comparesCustom(link, sub)
}

func (q *Query) comparesCustom(link *pg.SubLink, sub *Query) bool {
	for i, operand := range pgast.Fields(link.Testexpr) {
		if q.mayBeCustom(operand) || sub.outputMayBeCustom(i) {
			return true
		}
	}
	return false
}

// choosesByUserCode reports whether a CASE may call a user's code to compare its operand, or to give its results one type.
func (q *Query) choosesByUserCode(choice *pg.CaseExpr) bool {
	var results []*pg.Node
	for _, n := range choice.Args {
		when := n.GetCaseWhen()
		if results = append(results, when.Result); choice.Arg != nil && q.mayRunUserCode(pgast.Op(choice.Arg, "=", when.Expr)) {
			return true
		}
	}
	if choice.Defresult != nil {
		results = append(results, choice.Defresult)
	}
	return len(results) > 1 && q.mayRunUserCode(pgast.Coalesce(results...))
}

// typeOfOperand is [Query.TypeOf], but does not ask the server about a parameter, which costs a round trip.
func (q *Query) typeOfOperand(expr *pg.Node) catalog.ValueType {
	if expr.GetParamRef() != nil {
		return unknownType
	}
	return q.TypeOf(expr)
}

var safeOperators = []string{
	"=", "<>", "<", "<=", ">", ">=", "||", "@>", "<@", "&&", "?", "?|", "?&", "@@",
	"BETWEEN", "NOT BETWEEN", "BETWEEN SYMMETRIC", "NOT BETWEEN SYMMETRIC",
}

func isPatternMatch(n *pg.Node) bool {
	return slices.Contains([]string{"~~", "!~~", "~~*", "!~~*", "~", "!~", "~*", "!~*"}, pgast.BuiltinName(n.GetAExpr().GetName()))
}

func (q *Query) isSafeOperation(n *pg.Node) bool {
	e := n.GetAExpr()
	switch name := pgast.BuiltinName(e.Name); {
	case isPatternMatch(n): // a literal pattern is taken to be valid
		return e.Rexpr.GetAConst() != nil && !q.typeOfOperand(e.Lexpr).Nondeterministic
	case slices.Contains(safeOperators, name):
		return q.canCompare(e.Lexpr, e.Rexpr)
	default:
		return q.readsJSONB(n) || q.isSafeArithmetic(name, e)
	}
}

// canCompare is false for what the server finds out only at the first row: a field without equality, or two collations that conflict.
func (q *Query) canCompare(a, b *pg.Node) bool {
	if !IsColumn(a) || !IsColumn(b) {
		return !isWholeRow(a) && !isWholeRow(b)
	}
	left, right := q.TypeOf(a), q.TypeOf(b)
	return left.OID != pgtype.JSONArrayOID && (left.Collation == right.Collation || min(left.Collation, right.Collation) <= pgcatalog.DefaultCollation)
}

// readsJSONB reports whether expr follows a path into a jsonb value. Reading a json one fails if its text holds \u0000.
func (q *Query) readsJSONB(expr *pg.Node) bool {
	e := expr.GetAExpr()
	return slices.Contains([]string{"->", "->>", "#>", "#>>"}, pgast.BuiltinName(e.GetName())) &&
		(q.typeOfOperand(e.Lexpr).Family == pgtype.JSONBOID || q.readsJSONB(e.Lexpr))
}

// isSafeArithmetic takes numeric and timestamp values to be far from their limits, of 10^131072 and the year 294276. Integers may be near theirs.
func (q *Query) isSafeArithmetic(operator string, e *pg.A_Expr) bool {
	left, right := q.typeOfOperand(e.Lexpr), q.typeOfOperand(e.Rexpr)
	switch {
	case e.Kind != pg.A_Expr_Kind_AEXPR_OP:
		return false
	case operator == "/" || operator == "%":
		return isNumber(left) && e.Rexpr.GetAConst() != nil && q.IsPositive(e.Rexpr)
	case operator == "+" && e.Location < 0 && q.isCount(e.Lexpr) && e.Rexpr.GetAConst() != nil:
		return true
	case isPointInTime(left):
		return (operator == "+" || operator == "-") && right.Family == pgtype.IntervalOID && !varies(e.Rexpr)
	}
	return (operator == "+" || operator == "-" || operator == "*") && isNumber(left) && isNumber(right) &&
		(left.OID == pgtype.NumericOID || right.OID == pgtype.NumericOID)
}

// isCount reports whether expr is a number of rows, which is taken to be far from the limit of an integer.
func (q *Query) isCount(expr *pg.Node) bool {
	if sub := q.Subquery(expr); sub != nil {
		return sub.Role == Scalar && len(sub.Outputs()) == 1 && sub.isCount(sub.Outputs()[0])
	}
	return q.Function(expr) == "count" || q.Function(expr) == "row_number"
}

func isPointInTime(t catalog.ValueType) bool {
	return t.Family == pgtype.TimestampOID || t.Family == pgtype.TimestamptzOID || t.Family == pgtype.DateOID
}

func (q *Query) isSafeCast(cast *pg.TypeCast) bool {
	to := castType(cast.TypeName)
	// The server reads a literal while it parses. A parameter takes the type of its cast, unless another use has given it one.
	if parameter := cast.Arg.GetParamRef(); parameter != nil {
		return !q.looseParameters[parameter.Number] || cast.Location < 0 || to.Family == pgtype.TextOID
	}
	if pgast.IsUntyped(cast.Arg) || cast.Location < 0 && cast.Arg.GetAConst() != nil {
		return true
	}
	switch from := q.TypeOf(cast.Arg); {
	case to.Family == pgtype.TextOID:
		return true
	case to.Modifier != -1:
		return false
	case to == from:
		return true
	case to.OID == pgtype.Int4OID:
		return from.OID == pgtype.Int2OID || from.OID == pgtype.BoolOID || q.isCount(cast.Arg)
	case to.OID == pgtype.Int8OID || to.OID == pgtype.Float8OID:
		return isInteger(from)
	case to.OID == pgtype.DateOID:
		return isPointInTime(from)
	default:
		return to.OID == pgtype.NumericOID && isNumber(from)
	}
}

// safeFunctions cannot fail, whichever of their overloads is called.
var safeFunctions = []string{
	"array_length", "avg", "bool_and", "bool_or", "btrim", "cardinality", "ceil", "char_length", "concat", "concat_ws", "count",
	"cume_dist", "dense_rank", "every", "first_value", "floor", "initcap", "json_agg", "json_build_array", "jsonb_typeof", "lag",
	"last_value", "lead", "left", "lower", "ltrim", "max", "md5", "min", "now", "percent_rank", "rank", "right", "row_number",
	"row_to_json", "rtrim", "string_agg", "sum", "to_json", "unnest", "upper",
}

func makesJSON(function string) bool { return strings.Contains(function, "json") }

func (q *Query) isSafeCall(n *pg.Node) bool {
	args := n.GetFuncCall().Args
	switch name := q.Function(n); name {
	case "json_build_object":
		return hasFixedKeys(args)
	case "jsonb_build_object":
		return hasFixedKeys(args) && !slices.ContainsFunc(args, q.mayHoldJSON)
	case "to_jsonb", "jsonb_agg", "jsonb_build_array":
		return !slices.ContainsFunc(args, q.mayHoldJSON)
	case "date_trunc", "extract", "date_part", "timezone":
		return len(args) == 2 && args[0].GetAConst() != nil
	case "date":
		return len(args) == 1 && isPointInTime(q.typeOfOperand(args[0]))
	case "array_agg": // arrays must have one shape
		return len(args) == 1 && q.typeOfOperand(args[0]).Family != 0
	case "length": // with an encoding, it checks the bytes
		return len(args) == 1
	case "replace", "starts_with", "strpos":
		return !slices.ContainsFunc(args, func(arg *pg.Node) bool { return q.typeOfOperand(arg).Nondeterministic })
	default:
		return slices.Contains(safeFunctions, name)
	}
}

// hasFixedKeys reports whether no key of an object can be NULL, which is an error.
func hasFixedKeys(args []*pg.Node) bool {
	for i := 0; i < len(args); i += 2 {
		if args[i].GetAConst().GetSval() == nil {
			return false
		}
	}
	return true
}

// mayHoldJSON reports whether expr may be or contain json, which unlike jsonb admits \u0000.
func (q *Query) mayHoldJSON(expr *pg.Node) bool {
	return varies(expr) && q.TypeOf(expr).Family == 0 && !strings.Contains(q.Function(expr), "jsonb")
}
