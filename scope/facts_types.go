package scope

import (
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/pgast"
)

var (
	unknownType catalog.ValueType
	// someNumber is an integer or numeric whose width is not worked out.
	someNumber = catalog.ValueType{Family: pgtype.NumericOID}
)

func isNumber(t catalog.ValueType) bool { return t.Family == pgtype.NumericOID }

func isInteger(t catalog.ValueType) bool { return isNumber(t) && t.Exact }

// IsInteger reports whether expr is a smallint, integer or bigint.
func (q *Query) IsInteger(expr *pg.Node) bool { return isInteger(q.TypeOf(expr)) }

// TypeOf returns what is known of the type of expr, which may be nothing.
func (q *Query) TypeOf(expr *pg.Node) catalog.ValueType {
	switch content := expr.GetNode().(type) {
	case *pg.Node_ColumnRef:
		return q.columnType(expr)
	case *pg.Node_AConst:
		return literalType(content.AConst)
	case *pg.Node_ParamRef:
		return q.parameterType(content.ParamRef.Number)
	case *pg.Node_TypeCast:
		return q.castResult(content.TypeCast)
	case *pg.Node_AExpr:
		return q.operationType(content.AExpr)
	case *pg.Node_FuncCall:
		return q.resultType(content.FuncCall)
	case *pg.Node_NullTest, *pg.Node_BooleanTest, *pg.Node_BoolExpr:
		return catalog.TypeByOID(pgtype.BoolOID)
	case *pg.Node_CoalesceExpr:
		return q.commonType(content.CoalesceExpr.Args)
	case *pg.Node_CaseExpr:
		return q.choiceType(content.CaseExpr)
	case *pg.Node_SubLink:
		if sub := q.Subquery(expr); sub.Role == Scalar {
			return sub.OutputType(0)
		}
	}
	return unknownType
}

// OutputType returns what is known of the type of a column of q.
func (q *Query) OutputType(index int) catalog.ValueType {
	known := q.derived()
	t, ok := known.types[index]
	if !ok {
		t = q.workOutOutputType(index)
		if known.types == nil {
			known.types = map[int]catalog.ValueType{}
		}
		known.types[index] = t
	}
	return t
}

func (q *Query) workOutOutputType(index int) catalog.ValueType {
	leaves := q.allLeaves()
	var common catalog.ValueType
	for i, leaf := range leaves {
		if index < 0 || index >= len(leaf.Select.TargetList) {
			return unknownType
		}
		t := leaf.TypeOf(leaf.Select.TargetList[index].GetResTarget().Val)
		if i > 0 && t != common {
			return unknownType
		}
		common = t
	}
	return common
}

func (q *Query) columnType(expr *pg.Node) catalog.ValueType {
	column, _ := AsColumn(expr)
	s := q.resolve(column)
	if stored := s.tableColumn(column.Name); stored != nil {
		return stored.Type
	}
	if s == nil || s.body() == nil {
		return unknownType
	}
	return s.body().OutputType(s.body().OutputIndex(column.Name))
}

func literalType(c *pg.A_Const) catalog.ValueType {
	switch {
	case c.GetIval() != nil:
		return catalog.TypeByOID(pgtype.Int4OID)
	case c.GetBoolval() != nil:
		return catalog.TypeByOID(pgtype.BoolOID)
	case c.GetFval() == nil:
		return unknownType
	}
	// The kind of a literal is part of the statement's shape, so this pins nothing.
	if _, err := strconv.ParseInt(c.GetFval().Fval, 10, 32); err == nil {
		return catalog.TypeByOID(pgtype.Int4OID)
	}
	if _, err := strconv.ParseInt(c.GetFval().Fval, 10, 64); err == nil {
		return catalog.TypeByOID(pgtype.Int8OID)
	}
	return catalog.TypeByOID(pgtype.NumericOID)
}

func (q *Query) parameterType(number int32) catalog.ValueType {
	q.relyOnType(number)
	parameter, _ := q.values.ParameterType(number)
	if builtin := catalog.TypeByOID(parameter.OID); builtin != unknownType {
		return builtin
	}
	return catalog.ValueType{OID: parameter.OID, Family: parameter.OID, Modifier: -1} // an enum, say, is its own family
}

// castType describes a built-in type. A modifier is not worked out, and makes the type unlike any column's.
func castType(name *pg.TypeName) catalog.ValueType {
	if len(name.ArrayBounds) > 0 {
		return unknownType
	}
	t := catalog.TypeByName(pgast.BuiltinName(name.Names))
	if len(name.Typmods) > 0 && t != unknownType {
		t.Modifier = -2
	}
	return t
}

func (q *Query) castResult(cast *pg.TypeCast) catalog.ValueType {
	t := castType(cast.TypeName)
	if t.Collation == 0 || cast.Arg.GetAConst() != nil {
		return t
	}
	if parameter := cast.Arg.GetParamRef(); parameter != nil {
		if _, custom := q.customCasts[parameter.Number]; custom {
			return unknownType // another use may have made it a domain with a collation
		}
		return t
	}
	// A cast keeps the collation of its argument.
	from := q.TypeOf(cast.Arg)
	if from.Family == 0 {
		return unknownType
	}
	if from.Collation != 0 {
		t.Collation = from.Collation
	}
	return t
}

func (q *Query) operationType(e *pg.A_Expr) catalog.ValueType {
	if e.Kind == pg.A_Expr_Kind_AEXPR_DISTINCT || e.Kind == pg.A_Expr_Kind_AEXPR_NOT_DISTINCT {
		return catalog.TypeByOID(pgtype.BoolOID)
	}
	if e.Kind == pg.A_Expr_Kind_AEXPR_NULLIF && pgast.IsUntyped(e.Rexpr) {
		t := q.typeOfOperand(e.Lexpr)
		return catalog.ValueType{Family: t.Family, Exact: t.Exact, Collation: t.Collation}
	}
	if e.Kind != pg.A_Expr_Kind_AEXPR_OP || !slices.Contains([]string{"+", "-", "*", "/", "%"}, pgast.BuiltinName(e.Name)) {
		return unknownType
	}
	left, right := q.TypeOf(e.Lexpr), q.TypeOf(e.Rexpr)
	if !isNumber(left) || !isNumber(right) {
		return unknownType
	}
	if left.OID == pgtype.NumericOID || right.OID == pgtype.NumericOID {
		return catalog.TypeByOID(pgtype.NumericOID)
	}
	t := someNumber
	t.Exact = left.Exact && right.Exact
	return t
}

func (q *Query) resultType(call *pg.FuncCall) catalog.ValueType {
	name := q.builtinName(call)
	switch name {
	case "count", "row_number":
		return catalog.TypeByOID(pgtype.Int8OID)
	case "date":
		return catalog.TypeByOID(pgtype.DateOID)
	case "date_trunc":
		if len(call.Args) != 2 {
			return unknownType
		}
		if t := q.typeOfOperand(call.Args[1]); t.Family == pgtype.TimestampOID || t.Family == pgtype.TimestamptzOID {
			return catalog.TypeByOID(t.Family)
		}
		return unknownType
	case "now":
		return catalog.TypeByOID(pgtype.TimestamptzOID)
	case "min", "max", "sum", "avg", "lower", "upper":
	default:
		return unknownType
	}
	if len(call.Args) != 1 {
		return unknownType
	}
	arg := q.TypeOf(call.Args[0])
	if pgast.IsUntyped(call.Args[0]) {
		arg = catalog.TypeByOID(pgtype.TextOID)
	}
	switch {
	case name == "avg" && isNumber(arg), name == "sum" && arg.OID == pgtype.NumericOID:
		return catalog.TypeByOID(pgtype.NumericOID)
	case name == "sum" && isNumber(arg):
		return someNumber
	case name == "min" || name == "max" || arg.Family == pgtype.TextOID:
		return catalog.ValueType{Family: arg.Family, Exact: arg.Exact, Collation: arg.Collation}
	}
	return unknownType
}

func (q *Query) choiceType(choice *pg.CaseExpr) catalog.ValueType {
	results := []*pg.Node{choice.Defresult}
	for _, when := range choice.Args {
		results = append(results, when.GetCaseWhen().Result)
	}
	if results = slices.DeleteFunc(results, func(n *pg.Node) bool { return n == nil || pgast.IsUntyped(n) }); len(results) == 0 {
		return unknownType
	}
	common := q.typeOfOperand(results[0])
	for _, result := range results[1:] {
		t := q.typeOfOperand(result)
		if t.Family != common.Family || t.Collation != common.Collation {
			return unknownType
		}
		common.Exact = common.Exact && t.Exact
	}
	return catalog.ValueType{Family: common.Family, Exact: common.Exact, Collation: common.Collation}
}

func (q *Query) commonType(args []*pg.Node) catalog.ValueType {
	first := q.TypeOf(args[0])
	common := catalog.ValueType{Family: first.Family, Exact: first.Exact, Collation: first.Collation}
	for _, arg := range args[1:] {
		if !pgast.IsUntyped(arg) {
			t := q.TypeOf(arg)
			if t.Family != first.Family || t.Collation != common.Collation && min(t.Collation, common.Collation) > pgcatalog.DefaultCollation {
				return unknownType
			}
			// Any other collation outranks the default, and has a greater OID.
			common.Exact, common.Collation = common.Exact && t.Exact, max(common.Collation, t.Collation)
		}
	}
	return common
}

// ComparesAsKey reports whether key = value tells the values of key apart just as its index and GROUP BY do.
// It does not when key is converted first, as a bigint is when it meets a float.
func (q *Query) ComparesAsKey(key, value *pg.Node) bool {
	family := q.TypeOf(key).Family
	return family != 0 && (pgast.IsUntyped(value) || q.TypeOf(value).Family == family)
}

// AreOrdered reports whether <, = and > between key and value are those of the order of key. A float takes any number for a float.
func (q *Query) AreOrdered(key, value *pg.Node) bool {
	isFloat := func(t catalog.ValueType) bool { return t.Family == pgtype.Float4OID || t.Family == pgtype.Float8OID }
	return q.ComparesAsKey(key, value) || isFloat(q.TypeOf(key)) && (isFloat(q.TypeOf(value)) || isNumber(q.TypeOf(value)))
}

// AreInterchangeable reports whether a can stand for b, type included, wherever a = b.
func (q *Query) AreInterchangeable(a, b *pg.Node) bool {
	t := q.TypeOf(a)
	return t.Exact && t.OID != 0 && t == q.TypeOf(b)
}
