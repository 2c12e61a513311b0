package scope

import (
	"math"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/trait"
	"github.com/pgflat/pgflat/pgast"
)

// Truth is the value that a condition has for every row.
type Truth uint8

// The values of a condition.
const (
	Undecided Truth = iota
	True
	False
	Null
)

func truthIf(holds bool) Truth {
	if holds {
		return True
	}
	return False
}

func (t Truth) negatedIf(negate bool) Truth {
	if negate && (t == True || t == False) {
		return truthIf(t == False)
	}
	return t
}

// TruthOf works a condition out from its literals and bind values. The rewrite then serves only the values that give the same result.
func (q *Query) TruthOf(condition *pg.Node) Truth {
	switch content := condition.GetNode().(type) {
	case *pg.Node_BoolExpr:
		if inner := pgast.Negated(condition); inner != nil {
			return q.TruthOf(inner).negatedIf(true)
		}
		return decide(content.BoolExpr.Args, truthIf(content.BoolExpr.Boolop == pg.BoolExprType_OR_EXPR), q.TruthOf)
	case *pg.Node_NullTest:
		return q.IsNull(content.NullTest.Arg).negatedIf(content.NullTest.Nulltesttype == pg.NullTestType_IS_NOT_NULL)
	case *pg.Node_BooleanTest:
		test := booleanTests[content.BooleanTest.Booltesttype]
		if t := q.TruthOf(content.BooleanTest.Arg); t != Undecided {
			return truthIf(t == test.value).negatedIf(test.negated)
		}
		return Undecided
	case *pg.Node_AExpr:
		return q.truthOfOperation(condition)
	}
	if varies(condition) {
		return Undecided
	}
	c, ok := q.constantOf(condition)
	if !ok {
		return Undecided
	}
	return q.truthOfConstant(c)
}

var booleanTests = map[pg.BoolTestType]struct {
	value   Truth
	negated bool
}{
	pg.BoolTestType_IS_TRUE: {True, false}, pg.BoolTestType_IS_NOT_TRUE: {True, true},
	pg.BoolTestType_IS_FALSE: {False, false}, pg.BoolTestType_IS_NOT_FALSE: {False, true},
	pg.BoolTestType_IS_UNKNOWN: {Null, false}, pg.BoolTestType_IS_NOT_UNKNOWN: {Null, true},
}

// IsNull tells whether a constant is NULL.
func (q *Query) IsNull(expr *pg.Node) Truth {
	if varies(expr) {
		return Undecided
	}
	if c, ok := q.constantOf(expr); ok {
		return truthIf(c.null)
	}
	return Undecided
}

// decide works out an OR, whose decisive value is True, or an AND. It looks no further than an undecided term, which may fail.
func decide(terms []*pg.Node, decisive Truth, truthOf func(*pg.Node) Truth) Truth {
	result := decisive.negatedIf(true)
	for _, term := range terms {
		switch t := truthOf(term); t {
		case decisive, Undecided:
			return t
		case Null:
			result = Null
		default:
		}
	}
	return result
}

func (q *Query) truthOfConstant(c constant) Truth {
	switch {
	case c.null:
		return Null
	case c.class != booleanClass:
		return Undecided
	}
	return q.either(c, trait.Trait{Kind: trait.True}, trait.Trait{Kind: trait.False})
}

func (q *Query) truthOfOperation(operation *pg.Node) Truth {
	e := operation.GetAExpr()
	if c, ok := pgast.AsComparison(operation); ok {
		return q.compareConstants(c)
	}
	if e.Kind != pg.A_Expr_Kind_AEXPR_IN || varies(operation) {
		return Undecided
	}
	// The items are given one common type, so each must be of a class that is known to keep its value.
	items := e.Rexpr.GetList().GetItems()
	for _, item := range items {
		if item.GetAConst().GetIval() == nil && item.GetAConst().GetSval() == nil {
			return Undecided
		}
	}
	return decide(items, True, func(item *pg.Node) Truth {
		return q.compareConstants(pgast.Comparison{Left: e.Lexpr, Operator: "=", Right: item})
	}).negatedIf(pgast.BuiltinName(e.Name) == "<>")
}

func (q *Query) compareConstants(c pgast.Comparison) Truth {
	if varies(c.Left) || varies(c.Right) {
		return Undecided
	}
	left, leftOK := q.constantOf(c.Left)
	right, rightOK := q.constantOf(c.Right)
	common := max(left.class, right.class)
	switch {
	case !leftOK || !rightOK || common == customClass || left.class != right.class && min(left.class, right.class) != untypedClass:
		return Undecided
	case left.null || right.null:
		return Null
	}
	// The right side gets pinned to its very value, so it should be the one that the program does not vary.
	if left.fixedness() > right.fixedness() {
		left, right, c = right, left, c.Mirror()
	}
	if common == integerClass {
		return q.compareIntegers(left, c.Operator, right)
	}
	if c.Operator != "=" && c.Operator != "<>" {
		return Undecided
	}
	return q.areEqual(left, right, common).negatedIf(c.Operator == "<>")
}

func (c constant) fixedness() int {
	switch literal := c.leaf.GetAConst(); {
	case c.leaf == nil || c.leaf.GetParamRef() != nil:
		return 0
	case literal == nil || literal.GetIval() != nil && literal.GetIval().Ival == 0:
		return 2
	case literal.GetSval() != nil && (literal.GetSval().Sval == "" || literal.GetSval().Sval == "{}"):
		return 2
	}
	return 1
}

func (q *Query) areEqual(left, right constant, common class) Truth {
	switch common {
	case untypedClass, textClass:
		if text, ok := q.values.Text(right.leaf); ok {
			return q.isText(left, text)
		}
	case arrayClass:
		if q.isEmptyArray(right) == True {
			return q.isEmptyArray(left)
		}
	case booleanClass:
		if a, b := q.truthOfConstant(left), q.truthOfConstant(right); a != Undecided && b != Undecided {
			return truthIf(a == b)
		}
	default:
	}
	return Undecided
}

func (q *Query) compareIntegers(left constant, operator string, right constant) Truth {
	n, ok := q.Int(right.leaf)
	if !ok || n == math.MinInt64 || n == math.MaxInt64 {
		return Undecided
	}
	within := func(low, high int64) bool {
		if left.leaf == nil {
			return low <= left.low && left.high <= high
		}
		return q.within(left.leaf, low, high)
	}
	split := func(firstAbove int64) Truth {
		if within(firstAbove, math.MaxInt64) {
			return True
		} else if within(math.MinInt64, firstAbove-1) {
			return False
		}
		return Undecided
	}
	switch {
	case operator == ">" || operator == "<=":
		return split(n + 1).negatedIf(operator == "<=")
	case operator == ">=" || operator == "<":
		return split(n).negatedIf(operator == "<")
	case within(n, n):
		return truthIf(operator == "=")
	case within(n+1, math.MaxInt64) || within(math.MinInt64, n-1):
		return truthIf(operator == "<>")
	}
	return Undecided
}
