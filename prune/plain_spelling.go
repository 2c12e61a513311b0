package prune

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/trait"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// Only what the user wrote is respelled: another rule has its reasons for the form that it builds.
//
//	NOT (a.x <= 1 OR EXISTS (...) = false)  =>  a.x > 1 AND EXISTS (...)
var plainSpelling = rewrite.Rule{
	Name:         "plain-spelling",
	Doc:          "Spells conditions in one way: NOT moves inwards, tests against true and false go, and a column stands left of its value.",
	Needs:        "column types",
	Triggers:     rewrite.Join | rewrite.Subquery | rewrite.Disjunction,
	OnlyPrepares: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		changed := false
		for _, r := range q.Regions() {
			for _, condition := range r.Conditions {
				changed = respell(q, condition, true) || changed
			}
		}
		if !changed {
			return rewrite.NoMatch
		}
		return rewrite.Applied
	},
}

// respell reports whether it changed n. filters is true where NULL and false act alike, even as guards: beneath nothing but ORs.
func respell(q *scope.Query, n *pg.Node, filters bool) (changed bool) {
	for plain := plainer(q, n, filters); plain != nil; plain = plainer(q, n, filters) {
		pgast.Replace(n, plain)
		changed = true
	}
	e := n.GetBoolExpr()
	for _, arg := range e.GetArgs() {
		changed = respell(q, arg, filters && e.Boolop == pg.BoolExprType_OR_EXPR) || changed
	}
	return changed
}

// plainer returns a plainer spelling of n itself, or nil.
func plainer(q *scope.Query, n *pg.Node, filters bool) *pg.Node {
	switch at := max(n.GetBoolExpr().GetLocation(), n.GetBooleanTest().GetLocation(), n.GetAExpr().GetLocation(), n.GetCaseExpr().GetLocation()); {
	case at <= 0:
		return nil
	case pgast.Negated(n) != nil:
		return negation(q, pgast.Negated(n), at)
	case n.GetBooleanTest() != nil:
		return withoutTest(n.GetBooleanTest(), filters)
	case n.GetCaseExpr() != nil && filters:
		return flagged(n, isBoolean(true), isBoolean(false))
	}
	c, ok := pgast.AsComparison(n)
	if !ok {
		return nil
	}
	if plain := withoutComparison(q, c, filters, n.GetAExpr().Location); plain != nil {
		return plain
	}
	if trait.IsValue(c.Left) && scope.IsColumn(c.Right) && hasUsualOperators(q, c) {
		return comparisonAt(c.Mirror(), n.GetAExpr().Location)
	}
	return nil
}

// The engine's checks know a condition by its place in the text, so a respelled one keeps that.
func comparisonAt(c pgast.Comparison, at int32) *pg.Node {
	return pg.MakeAExprNode(pg.A_Expr_Kind_AEXPR_OP, pgast.Strings(c.Operator), c.Left, c.Right, at)
}

func notAt(condition *pg.Node, at int32) *pg.Node {
	return pg.MakeBoolExprNode(pg.BoolExprType_NOT_EXPR, []*pg.Node{condition}, at)
}

var negators = map[string]string{"=": "<>", "<>": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}

// negation returns NOT inner without a NOT at its top, or nil.
func negation(q *scope.Query, inner *pg.Node, at int32) *pg.Node {
	if twice := pgast.Negated(inner); twice != nil {
		return twice
	}
	if c, ok := pgast.AsComparison(inner); ok && hasUsualOperators(q, c) {
		c.Operator = negators[c.Operator]
		return comparisonAt(c, inner.GetAExpr().Location)
	}
	// A row with some NULL fields is neither NULL nor NOT NULL.
	if test := inner.GetNullTest(); test != nil && q.TypeOf(test.Arg).Family != 0 {
		test.Nulltesttype = pg.NullTestType_IS_NULL + pg.NullTestType_IS_NOT_NULL - test.Nulltesttype
		return inner
	}
	if link := inner.GetSubLink(); link.GetSubLinkType() == pg.SubLinkType_ALL_SUBLINK && pgast.BuiltinName(link.OperName) == "<>" &&
		q.TypeOf(link.Testexpr).Family != 0 && q.Subquery(inner).OutputType(0).Family != 0 {
		return pgast.In(link.Testexpr, link.Subselect.GetSelectStmt())
	}
	return distributeNot(inner.GetBoolExpr(), at)
}

func distributeNot(e *pg.BoolExpr, at int32) *pg.Node {
	// not-in reads NOT (x IN (...) AND x IS NOT NULL) as a whole.
	if e == nil || e.Boolop == pg.BoolExprType_AND_EXPR && slices.ContainsFunc(e.Args, func(arg *pg.Node) bool { return scope.InOperands(arg) != nil }) {
		return nil
	}
	terms := make([]*pg.Node, len(e.Args))
	for i, arg := range e.Args {
		terms[i] = notAt(arg, at+int32(i)+1) //nolint:gosec // fewer than the statement has bytes
	}
	return pg.MakeBoolExprNode(pg.BoolExprType_AND_EXPR+pg.BoolExprType_OR_EXPR-e.Boolop, terms, at)
}

// hasUsualOperators reports whether a comparison is one of a total order, and so has a mirror and an opposite.
func hasUsualOperators(q *scope.Query, c pgast.Comparison) bool {
	isUsual := func(side *pg.Node) bool {
		return side.GetAConst() != nil || side.GetParamRef() != nil || q.TypeOf(side).Family != 0
	}
	return (!trait.IsValue(c.Left) || !trait.IsValue(c.Right)) && isUsual(c.Left) && isUsual(c.Right)
}

// isCondition is false for a boolean column, whose test against true is as plain as it gets.
func isCondition(expr *pg.Node) bool {
	_, compares := pgast.AsComparison(expr)
	return compares || expr.GetBoolExpr() != nil || expr.GetNullTest() != nil || isExists(expr) || scope.InOperands(expr) != nil
}

func isExists(expr *pg.Node) bool {
	return expr.GetSubLink().GetSubLinkType() == pg.SubLinkType_EXISTS_SUBLINK
}

func withoutTest(test *pg.BooleanTest, filters bool) *pg.Node {
	twoValued := isExists(test.Arg)
	switch kind := test.Booltesttype; {
	case !isCondition(test.Arg):
		return nil
	case kind == pg.BoolTestType_IS_TRUE && (filters || twoValued), kind == pg.BoolTestType_IS_NOT_FALSE && twoValued:
		return test.Arg
	case kind == pg.BoolTestType_IS_FALSE && (filters || twoValued), kind == pg.BoolTestType_IS_NOT_TRUE && twoValued:
		return notAt(test.Arg, test.Location)
	}
	return nil
}

func withoutComparison(q *scope.Query, c pgast.Comparison, filters bool, at int32) *pg.Node {
	if c.Operator != "=" && c.Operator != "<>" {
		return nil
	}
	for _, c := range c.BothWays() {
		value := c.Right.GetAConst().GetBoolval()
		switch {
		case value != nil && isCondition(c.Left) && value.Boolval == (c.Operator == "="):
			return c.Left
		case value != nil && isCondition(c.Left):
			return notAt(c.Left, at)
		case !filters || c.Operator != "=" || c.Left.GetCaseExpr() == nil:
		case value.GetBoolval():
			return flagged(c.Left, isBoolean(true), isBoolean(false))
		case isInteger(q, 1)(c.Right):
			return flagged(c.Left, isInteger(q, 1), isInteger(q, 0))
		}
	}
	return nil
}

func isBoolean(value bool) func(*pg.Node) bool {
	return func(n *pg.Node) bool { return pgast.Equal(n, boolean(value)) }
}

func isInteger(q *scope.Query, value int64) func(*pg.Node) bool {
	return func(n *pg.Node) bool { return n.GetAConst().GetIval() != nil && q.Is(n, value) }
}

// flagged returns c for CASE WHEN c THEN yes ELSE no END, and otherwise nil.
func flagged(n *pg.Node, isYes, isNo func(*pg.Node) bool) *pg.Node {
	choice := n.GetCaseExpr()
	if when := choice.Args[0].GetCaseWhen(); choice.Arg == nil && len(choice.Args) == 1 && isYes(when.Result) && (choice.Defresult == nil || isNo(choice.Defresult)) {
		return when.Expr
	}
	return nil
}
