package reshape

import (
	"math"
	"slices"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// id + 10 <= $1  =>  id <= $1::bigint - 10
// id > 4.5       =>  id >= (floor(4.5) + 1)::bigint, kept within the range of a bigint
var bareInteger = rewrite.Rule{
	Name:        "bare-integer",
	Doc:         "Moves arithmetic and conversions from an indexed integer column to the value that it is compared with, so that the index can serve.",
	Needs:       "column types, and an index on the column",
	Triggers:    rewrite.Computation | rewrite.Join,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(filterArms(q), func(e scope.Expression) rewrite.Outcome { return bareCondition(q, e) })
	},
}

// equation is a comparison of an integer column, inside some arithmetic, with a value.
type equation struct {
	q *scope.Query
	// steps undo the arithmetic, from the outside in.
	steps         []inverse
	column, value *pg.Node
	operator      string
}

// inverse is one step: value + operand, value - operand, value / operand, or with "from", operand - value.
type inverse struct {
	operator string
	operand  *pg.Node
}

func bareCondition(q *scope.Query, e scope.Expression) rewrite.Outcome {
	comparisons := comparisonsIn(e.Node)
	operand, items := listedIn(e.Node)
	if len(items) > 1 && len(items) <= mostListedValues && !pgast.HasSubquery(operand) {
		for _, item := range items {
			comparisons = append(comparisons, pgast.Comparison{Left: operand, Operator: "=", Right: item})
		}
	}
	var equations []*equation
	for _, c := range comparisons {
		found := equationOf(e, q, c)
		if found == nil && len(comparisons) == 1 {
			found = equationOf(e, q, c.Mirror())
		}
		if found == nil {
			return rewrite.NoMatch
		}
		equations = append(equations, found)
	}
	if !slices.ContainsFunc(equations, func(found *equation) bool { return found.isWrapped(e.Node) }) {
		return rewrite.NoMatch
	}
	if slices.ContainsFunc(equations, func(found *equation) bool { return !found.hasPlainNumbers(len(equations) > 1) }) {
		return rewrite.NoMatch
	}
	var solved, values []*pg.Node
	for _, found := range equations {
		switch {
		case q.CanFail(found.operands()...):
			return rewrite.Declined(valueCanFail)
		case found.isFloat() && !isSmallInteger(q, found.column):
			return rewrite.Declined("a float cannot tell large bigints apart").WithAdvice("compare the column with a bigint")
		case !q.IsInteger(found.value) && found.has("from"):
			return rewrite.Declined("the value may be NaN, which stays the greatest number when it is subtracted")
		}
		operator, value := found.solve()
		solved, values = append(solved, pgast.Op(q.Copy(found.column), operator, value)), append(values, value)
	}
	if len(items) > 1 {
		solved = []*pg.Node{pg.MakeAExprNode(pg.A_Expr_Kind_AEXPR_IN, pgast.Strings("="), q.Copy(equations[0].column), pg.MakeListNode(values), -1)}
	}
	pgast.Replace(e.Node, pgast.And(solved...))
	return rewrite.Applied
}

// equationOf looks for the column on the left of c. It asks for no parameter's type, which costs a round trip.
func equationOf(e scope.Expression, q *scope.Query, c pgast.Comparison) *equation {
	found := &equation{q: q, column: c.Left, value: c.Right, operator: c.Operator}
	for !scope.IsColumn(found.column) {
		if !found.peel() {
			return nil
		}
	}
	if !q.IsIndexed(found.column) || !q.IsInteger(found.column) ||
		!isFixed(q, c.Right) && (len(found.steps) == 0 || !isLookedUpBy(q, e.Region, found.column, c.Right)) {
		return nil
	}
	// If the other side would as soon be freed, the arithmetic would go back and forth.
	if scope.IsColumn(c.Right) && q.IsIndexed(c.Right) && !isFixed(q, c.Right) && isLookedUpBy(q, e.Region, c.Right, found.column) {
		return nil
	}
	return found
}

// isLookedUpBy reports whether a join would rather start from the table of value, which has one row or alone is filtered.
func isLookedUpBy(q *scope.Query, region *scope.Region, column, value *pg.Node) bool {
	isFiltered := func(s *scope.Source) bool {
		return slices.ContainsFunc(s.Region.ConditionsOn(s), func(c *pg.Node) bool { return len(q.SourcesOf(c)) == 1 })
	}
	own, others := q.SourcesOf(column)[0], q.SourcesOf(value)
	if own.Region != region || len(others) != 1 || others[0] == own {
		return false
	}
	return others[0].Sub != nil && others[0].Sub.AtMostOneRow() && own.Table != nil || isFiltered(others[0]) && !isFiltered(own)
}

// peel takes one operation off the column.
func (e *equation) peel() bool {
	q := e.q
	if cast := e.column.GetTypeCast(); cast != nil {
		t := q.TypeOf(e.column)
		e.column = cast.Arg
		return t.Family == pgtype.NumericOID && t.Modifier == -1
	}
	operation := e.column.GetAExpr()
	if operation.GetKind() != pg.A_Expr_Kind_AEXPR_OP || operation.Lexpr == nil {
		return false
	}
	operator, inner, operand := pgast.BuiltinName(operation.Name), operation.Lexpr, operation.Rexpr
	undo := map[string]string{"+": "-", "-": "+", "*": "/"}[operator]
	if isFixed(q, inner) {
		if inner, operand = operand, inner; operator == "-" {
			undo, e.operator = "from", pgast.Comparison{Operator: e.operator}.Mirror().Operator
		}
	}
	ok := undo != "" && isFixed(q, operand) && (undo != "/" || !e.has("/"))
	e.column, e.steps = inner, append(e.steps, inverse{undo, operand})
	return ok
}

func (e *equation) has(operator string) bool {
	return slices.ContainsFunc(e.steps, func(step inverse) bool { return step.operator == operator })
}

func (e *equation) operands() []*pg.Node {
	operands := []*pg.Node{e.value}
	for _, step := range e.steps {
		operands = append(operands, step.operand)
	}
	return operands
}

// isWrapped reports whether the column is computed with or converted, in the condition that e was read from.
func (e *equation) isWrapped(condition *pg.Node) bool {
	if written := condition.GetAExpr(); e.column != written.Lexpr && e.column != written.Rexpr {
		return true
	}
	// A bare parameter takes the type of the column.
	return e.value.GetParamRef() == nil && (e.isFloat() || e.q.TypeOf(e.value).OID == pgtype.NumericOID)
}

func (e *equation) isFloat() bool {
	family := e.q.TypeOf(e.value).Family
	return family == pgtype.Float4OID || family == pgtype.Float8OID
}

// hasPlainNumbers reports whether the arithmetic is exact. Within a list, one float would make floats of the others.
func (e *equation) hasPlainNumbers(listed bool) bool {
	q := e.q
	switch {
	case slices.ContainsFunc(e.operands(), func(n *pg.Node) bool { return !q.CanType(n) }),
		slices.ContainsFunc(e.steps, func(step inverse) bool {
			return !q.IsInteger(step.operand) || step.operator == "/" && !q.Within(step.operand, 1, math.MaxInt32)
		}),
		e.operator == "=" && e.mayBeFraction() && slices.ContainsFunc(e.operands(), pgast.HasSubquery): // it would run twice
		return false
	case e.isFloat():
		return len(e.steps) == 0 && !listed
	}
	return q.IsInteger(e.value) || q.TypeOf(e.value).Family == pgtype.NumericOID && !e.has("/")
}

func (e *equation) mayBeFraction() bool { return !e.q.IsInteger(e.value) || e.has("/") }

// isSmall reports whether an integer is so far from the ends of bigint that no sum of such can reach them.
func (e *equation) isSmall(n *pg.Node) bool {
	const far = 1 << 44
	return isSmallInteger(e.q, n) || e.q.Within(n, -far, far)
}

// isSmallInteger is false of a domain, whose width is not known.
func isSmallInteger(q *scope.Query, n *pg.Node) bool {
	oid := q.TypeOf(n).OID
	return oid == pgtype.Int2OID || oid == pgtype.Int4OID
}

// undo applies the steps to the value, in the arithmetic of a type.
func (e *equation) undo(typeName string) *pg.Node {
	value := e.q.Typed(e.value)
	if len(e.steps) > 0 || typeName == "numeric" && e.q.IsInteger(e.value) {
		value = safeCast(value, typeName)
	}
	for _, step := range e.steps {
		switch operand := e.q.Typed(step.operand); step.operator {
		case "from":
			value = safeOp(operand, "-", value)
		case "/": // with enough digits that no remainder is rounded away
			value = safeOp(safeOp(value, "*", number("1.00000000000000000000")), "/", operand)
		default:
			value = safeOp(value, step.operator, operand)
		}
	}
	return value
}

// solve returns what the bare column is to be compared with. Where no bigint passes, that is NULL.
func (e *equation) solve() (operator string, value *pg.Node) {
	if !e.mayBeFraction() && !slices.ContainsFunc(e.operands(), func(n *pg.Node) bool { return !e.isSmall(n) }) || len(e.steps) == 0 && e.q.IsInteger(e.value) {
		return e.operator, e.undo("int8")
	}
	const belowAll, least, greatest, aboveAll = "-9223372036854775809", "-9223372036854775808", "9223372036854775807", "9223372036854775808"
	rounded := func(direction string) *pg.Node {
		if !e.mayBeFraction() {
			return e.undo("numeric")
		}
		return safeCast(safeCall(direction, e.undo("numeric")), "numeric") // a float is rounded before it loses digits
	}
	// GREATEST and LEAST skip a NULL, so the one that comes first must turn it into the end that no row reaches.
	atMost := func(n *pg.Node, top string) *pg.Node {
		return unlessEqual(pgast.Least(pgast.Greatest(n, number(belowAll)), number(top)), belowAll)
	}
	atLeast := func(n *pg.Node) *pg.Node {
		return unlessEqual(pgast.Greatest(pgast.Least(n, number(aboveAll)), number(least)), aboveAll)
	}
	switch operator = e.operator; operator {
	case "<=":
		value = atMost(rounded("floor"), greatest)
	case "<":
		operator, value = "<=", atMost(safeOp(rounded("ceil"), "-", pgast.Int(1)), greatest)
	case ">=":
		value = atLeast(rounded("ceil"))
	case ">":
		operator, value = ">=", atLeast(safeOp(rounded("floor"), "+", pgast.Int(1)))
	default:
		if value = unlessEqual(atMost(rounded("floor"), aboveAll), aboveAll); e.mayBeFraction() {
			value = pgast.When(safeOp(e.undo("numeric"), "=", safeCall("floor", e.undo("numeric"))), value)
		}
	}
	return operator, safeCast(value, "int8")
}

func number(digits string) *pg.Node {
	return &pg.Node{Node: &pg.Node_AConst{AConst: &pg.A_Const{Val: &pg.A_Const_Fval{Fval: &pg.Float{Fval: digits}}, Location: -1}}}
}

func unlessEqual(n *pg.Node, digits string) *pg.Node {
	return scope.Vouch(pg.MakeAExprNode(pg.A_Expr_Kind_AEXPR_NULLIF, pgast.Strings("="), n, number(digits), -1))
}
