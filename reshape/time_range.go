package reshape

import (
	"slices"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// Calendar arithmetic cannot be undone: months differ in length, and so do days. So the condition stays, and gets
// beside it a range of the bare column that is wide enough for any calendar and time zone.
//
//	at + interval '1 day' > now()  =>  at >= now() - interval '1 day' - margin AND at + interval '1 day' > now()
var timeRange = rewrite.Rule{
	Name:        "time-range",
	Doc:         "Adds a range on an indexed time column beside a condition that shifts it by an interval or cuts it to a day, month or year, so that the index can serve.",
	Needs:       "column types, and an index on the column",
	Triggers:    rewrite.Computation | rewrite.Join,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(filterArms(q), func(e scope.Expression) rewrite.Outcome { return addTimeRange(q, e) })
	},
}

// vicinity says that a comparison compares, in effect, a column with a time near some point.
type vicinity struct {
	column   *pg.Node
	operator string
	// operands are what edge copies.
	operands []*pg.Node
	// edge builds a time that is sure to be before that one, for "-", or after it, for "+".
	edge func(sign string) *pg.Node
}

func addTimeRange(q *scope.Query, e scope.Expression) rewrite.Outcome {
	if e.Node != e.Root || e.Region.Full {
		return rewrite.NoMatch
	}
	var bounds []*pg.Node
	for _, c := range eitherWay(e.Node) {
		if scope.IsColumn(c.Left) || isFixed(q, c.Left) || !isFixed(q, c.Right) {
			continue
		}
		v := truncation(q, c)
		if v == nil {
			v = shift(q, c)
		}
		if v == nil || hasBound(q, e.Region.Conditions, v.column, v.operator) || slices.ContainsFunc(v.operands, pgast.HasSubquery) {
			continue
		}
		if q.CanFail(v.operands...) {
			return rewrite.Declined(valueCanFail)
		}
		if boundsBelow(v.operator) {
			bounds = append(bounds, pgast.Op(q.Copy(v.column), ">=", v.edge("-")))
		}
		if boundsAbove(v.operator) {
			bounds = append(bounds, pgast.Op(q.Copy(v.column), "<=", v.edge("+")))
		}
	}
	if len(bounds) == 0 {
		return rewrite.NoMatch
	}
	pgast.Replace(e.Node, pgast.And(append(bounds, pgast.Take(e.Node))...))
	return rewrite.Applied
}

func isTime(q *scope.Query, expr *pg.Node) bool {
	switch operation := expr.GetAExpr(); {
	case expr.GetSqlvalueFunction() != nil:
		return slices.Contains([]pg.SQLValueFunctionOp{
			pg.SQLValueFunctionOp_SVFOP_CURRENT_DATE, pg.SQLValueFunctionOp_SVFOP_CURRENT_TIMESTAMP, pg.SQLValueFunctionOp_SVFOP_LOCALTIMESTAMP,
		}, expr.GetSqlvalueFunction().Op)
	case q.Function(expr) == "date_trunc":
		return isTime(q, expr.GetFuncCall().Args[1])
	case isOperation(expr, "+"), isOperation(expr, "-"):
		return isTime(q, operation.Lexpr) && (isInterval(q, operation.Rexpr) || q.IsInteger(operation.Rexpr))
	}
	family := q.TypeOf(expr).Family
	return family == pgtype.TimestampOID || family == pgtype.TimestamptzOID || family == pgtype.DateOID
}

func isInterval(q *scope.Query, expr *pg.Node) bool {
	if isOperation(expr, "*") {
		return isInterval(q, expr.GetAExpr().Lexpr) || isInterval(q, expr.GetAExpr().Rexpr)
	}
	return q.Function(expr) == "make_interval" || q.TypeOf(expr).Family == pgtype.IntervalOID
}

func isOperation(expr *pg.Node, operator string) bool {
	e := expr.GetAExpr()
	return e.GetKind() == pg.A_Expr_Kind_AEXPR_OP && e.Lexpr != nil && pgast.BuiltinName(e.Name) == operator
}

func isIndexedTime(q *scope.Query, expr *pg.Node) bool {
	return scope.IsColumn(expr) && q.IsIndexed(expr) && isTime(q, expr)
}

func interval(q *scope.Query, text string) *pg.Node {
	return typedAs(q, stringConstant(text), "interval")
}

// zoneMargin is more than any time zone has ever jumped, or lies from another.
const zoneMargin = "27 hours"

// unitLengths holds the longest that each unit of date_trunc can be.
var unitLengths = [][2]string{
	{"day", "1 day"}, {"month", "31 days"}, {"year", "366 days"}, {"week", "7 days"}, {"hour", "1 hour"}, {"minute", "1 minute"}, {"quarter", "92 days"},
}

// truncation reads at::date, date(at) and date_trunc('month', at), which lie less than one unit before the column.
func truncation(q *scope.Query, c pgast.Comparison) *vicinity {
	column, typeName := c.Left, ""
	var lengths []string
	if args := column.GetFuncCall().GetArgs(); len(args) == 1 && q.Function(column) == "date" {
		column, typeName, lengths = args[0], "date", []string{"1 day"}
	} else if cast := column.GetTypeCast(); cast != nil && q.TypeOf(column).OID == pgtype.DateOID {
		column, typeName, lengths = cast.Arg, "date", []string{"1 day"}
	}
	if args := column.GetFuncCall().GetArgs(); len(args) == 2 && q.Function(column) == "date_trunc" && isIndexedTime(q, args[1]) {
		i := slices.IndexFunc(unitLengths, func(unit [2]string) bool { return q.Same(args[0], stringConstant(unit[0])) })
		if i < 0 {
			return nil
		}
		if column, lengths = args[1], append(lengths, unitLengths[i][1]); typeName == "" {
			typeName = "timestamptz"
			if q.TypeOf(column).Family == pgtype.TimestampOID {
				typeName = "timestamp"
			}
		}
	}
	if lengths == nil || !isIndexedTime(q, column) || typeName == "date" && len(lengths) == 1 && q.TypeOf(column).Family == pgtype.DateOID ||
		!pgast.IsUntyped(c.Right) && (!isTime(q, c.Right) || !q.CanType(c.Right)) {
		return nil
	}
	return &vicinity{column, c.Operator, []*pg.Node{c.Right}, func(sign string) *pg.Node {
		edge := safeOp(withinTimestamps(q, typedAs(q, c.Right, typeName), sign), sign, interval(q, zoneMargin))
		for i := 0; sign == "+" && i < len(lengths); i++ {
			edge = safeOp(edge, sign, interval(q, lengths[i]))
		}
		return edge
	}}
}

// withinTimestamps returns a time that has room for arithmetic, or else the infinity on the side of sign. A date can lie beyond all timestamps.
func withinTimestamps(q *scope.Query, time *pg.Node, sign string) *pg.Node {
	date := func(text string) *pg.Node { return typedAs(q, stringConstant(text), "date") }
	choice := pgast.When(isBetween(time, date("0001-01-01"), date("9999-12-31")), q.Copy(time))
	choice.GetCaseExpr().Defresult = date(map[string]string{"-": "-infinity", "+": "infinity"}[sign])
	return choice
}

func isBetween(n, low, high *pg.Node) *pg.Node {
	return scope.Vouch(pg.MakeAExprNode(pg.A_Expr_Kind_AEXPR_BETWEEN, pgast.Strings("BETWEEN"), n, pg.MakeListNode([]*pg.Node{low, high}), -1))
}

// shift reads at + span and at - span, compared with a time, and time - at and at - time, compared with a span.
func shift(q *scope.Query, c pgast.Comparison) *vicinity {
	adds := isOperation(c.Left, "+")
	if !adds && !isOperation(c.Left, "-") {
		return nil
	}
	column, other := c.Left.GetAExpr().Lexpr, c.Left.GetAExpr().Rexpr
	swapped := isFixed(q, column)
	if swapped {
		column, other = other, column
	}
	if !isIndexedTime(q, column) || !isFixed(q, other) || !q.CanType(other) || !q.CanType(c.Right) {
		return nil
	}
	family := q.TypeOf(column).Family
	time, span, undo, operator := c.Right, other, "+", c.Operator
	switch {
	case adds && (isInterval(q, other) || pgast.IsUntyped(other) && family != pgtype.DateOID):
		undo = "-"
	case !adds && !swapped && isInterval(q, other):
	case !adds && family != pgtype.DateOID && isTime(q, other):
		if time, span = other, c.Right; swapped {
			undo, operator = "-", c.Mirror().Operator
		}
	default:
		return nil
	}
	if !pgast.IsUntyped(time) && !isTime(q, time) || !pgast.IsUntyped(span) && !isInterval(q, span) {
		return nil
	}
	typeName := map[bool]string{true: "timestamptz", false: "timestamp"}[family == pgtype.TimestamptzOID]
	return &vicinity{column, operator, []*pg.Node{time, span}, func(sign string) *pg.Node {
		return shiftedEdge(q, typedAs(q, time, typeName), typedAs(q, span, "interval"), undo, sign)
	}}
}

// shiftedEdge moves time by span, and on by a margin. A compared span counts a month as 30 days, so over
// many months the margin would not do, and a very long span could leave the range of timestamps: those set no bound.
// A span is added field by field, so its days count by themselves too. Over years, it may meet two jumps of a time zone.
func shiftedEdge(q *scope.Query, time, span *pg.Node, undo, sign string) *pg.Node {
	whole := func(unit string) *pg.Node { return safeCall("date_trunc", stringConstant(unit), q.Copy(span)) }
	isWithin := func(length *pg.Node, most string) *pg.Node {
		return isBetween(length, interval(q, "-"+most), interval(q, most))
	}
	isBrief := pgast.And(safeOp(whole("month"), "=", interval(q, "0")), isWithin(q.Copy(span), "2 years"), isWithin(whole("day"), "2 years"))
	margin := pgast.When(isBrief, interval(q, zoneMargin))
	margin.GetCaseExpr().Defresult = interval(q, "20 days")
	isShort := pgast.And(isWithin(q.Copy(span), "100 years"), isWithin(whole("day"), "100 years"), isWithin(whole("month"), "2 years"))
	edge := pgast.When(isShort, safeOp(safeOp(withinTimestamps(q, time, sign), undo, span), sign, margin))
	edge.GetCaseExpr().Defresult = stringConstant(map[string]string{"-": "-infinity", "+": "infinity"}[sign])
	return edge
}
