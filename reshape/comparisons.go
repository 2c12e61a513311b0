package reshape

import (
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/scope"
)

const valueCanFail = "an index scan would compute the compared value even for no row, and that can fail"

// comparisonsIn reads a condition as comparisons that must all hold: BETWEEN makes two.
func comparisonsIn(condition *pg.Node) []pgast.Comparison {
	if c, ok := pgast.AsComparison(condition); ok && c.Operator != "<>" {
		return []pgast.Comparison{c}
	}
	e := condition.GetAExpr()
	if e.GetKind() != pg.A_Expr_Kind_AEXPR_BETWEEN {
		return nil
	}
	ends := e.Rexpr.GetList().Items
	return []pgast.Comparison{{Left: e.Lexpr, Operator: ">=", Right: ends[0]}, {Left: e.Lexpr, Operator: "<=", Right: ends[1]}}
}

// eitherWay returns the comparisons of a condition, each from both of its sides.
func eitherWay(condition *pg.Node) (readings []pgast.Comparison) {
	for _, c := range comparisonsIn(condition) {
		readings = append(readings, c, c.Mirror())
	}
	return readings
}

func boundsBelow(operator string) bool { return !strings.HasPrefix(operator, "<") }

func boundsAbove(operator string) bool { return !strings.HasPrefix(operator, ">") }

// isFixed reports whether value is the same for all the rows of q.
func isFixed(q *scope.Query, value *pg.Node) bool { return len(q.SourcesOf(value)) == 0 }

// hasBound reports whether one of conditions bounds the bare column on a side that operator does.
func hasBound(q *scope.Query, conditions []*pg.Node, column *pg.Node, operator string) bool {
	return slices.ContainsFunc(conditions, func(condition *pg.Node) bool {
		return slices.ContainsFunc(eitherWay(condition), func(c pgast.Comparison) bool {
			sameSide := boundsBelow(c.Operator) && boundsBelow(operator) || boundsAbove(c.Operator) && boundsAbove(operator)
			return sameSide && scope.IsColumn(c.Left) && q.Same(c.Left, column) && isFixed(q, c.Right) && (c.Operator != "=" || isConstant(c.Right))
		})
	})
}

// listedIn returns the items of x IN (a, b, ...) or x = ANY (ARRAY[a, b, ...]), with x.
func listedIn(condition *pg.Node) (operand *pg.Node, items []*pg.Node) {
	switch e := condition.GetAExpr(); {
	case pgast.BuiltinName(e.GetName()) != "=":
	case e.Kind == pg.A_Expr_Kind_AEXPR_IN:
		return e.Lexpr, e.Rexpr.GetList().GetItems()
	case e.Kind == pg.A_Expr_Kind_AEXPR_OP_ANY && e.Rexpr.GetAArrayExpr() != nil:
		return e.Lexpr, e.Rexpr.GetAArrayExpr().Elements
	}
	return nil, nil
}

// comparesAsText reports whether e is x = ANY (ARRAY['a ']) for an x of another type than text. Unlike a list, the array makes text of both.
func comparesAsText(q *scope.Query, e *pg.A_Expr) bool {
	return slices.ContainsFunc(e.Rexpr.GetAArrayExpr().GetElements(), pgast.IsUntyped) && q.TypeOf(e.Lexpr).Family != pgtype.TextOID
}

// filterArms returns the conditions of the regions of q, and the arms of those that are ORs. NULL and false act alike in each.
func filterArms(q *scope.Query) []scope.Expression {
	return armsWhere(q, func(n *pg.Node) bool { return n.GetAExpr() != nil })
}

func armsWhere(q *scope.Query, matches func(*pg.Node) bool) []scope.Expression {
	return slices.DeleteFunc(q.Find(matches), func(e scope.Expression) bool {
		return e.Region == nil || !slices.Contains(pgast.Disjuncts(e.Root), e.Node)
	})
}

const endsOuterJoin = "the server could make an inner join of an outer one that keeps rows from something that can fail"

// mayEndOuterJoin reports whether a stricter form of a condition could add an error. Once a filter rejects the NULLs
// of an outer join, the server checks the other conditions on that side before it joins.
func mayEndOuterJoin(q *scope.Query, condition *pg.Node) bool {
	top := q
	for top.Parent != nil {
		top = top.Parent
	}
	return slices.ContainsFunc(q.SourcesOf(condition), (*scope.Source).IsNullable) && top.MayFail()
}

func equalsAny(n *pg.Node) bool {
	return n.GetAExpr().GetKind() == pg.A_Expr_Kind_AEXPR_OP_ANY && pgast.BuiltinName(n.GetAExpr().Name) == "="
}

// safeCall builds a call of one of PostgreSQL's own functions that cannot fail for these arguments.
func safeCall(name string, args ...*pg.Node) *pg.Node {
	return scope.Vouch(pg.MakeFuncCallNode(pgast.Strings("pg_catalog", name), args, -1))
}

func safeOp(left *pg.Node, operator string, right *pg.Node) *pg.Node {
	return scope.Vouch(pgast.Op(left, operator, right))
}

func safeCast(expr *pg.Node, name string) *pg.Node { return scope.Vouch(pgast.Cast(expr, name)) }

func stringConstant(text string) *pg.Node { return pg.MakeAConstStrNode(text, -1) }
