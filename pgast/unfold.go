package pgast

import (
	"math"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/text/scan"
)

// equalOnceUnfolded is Equal, after undoing in reparsed the two things that the
// grammar folds whatever the parentheses: (a AND b) AND c becomes one AND, and
// -(1) one constant. A rule makes both when it puts an expression for a column.
func equalOnceUnfolded(n, reparsed *pg.Node, sql string) bool {
	return EqualFunc(n, reparsed, func(want, got *pg.Node) (equal, decided bool) {
		if flat := got.GetBoolExpr(); flat != nil && startsWithItsLike(want.GetBoolExpr()) {
			regroup(flat, len(want.GetBoolExpr().Args)-1)
		}
		if c := got.GetAConst(); c != nil && isNegation(want.GetAExpr()) {
			unfoldSign(got, c, sql)
		}
		return false, false
	})
}

func startsWithItsLike(e *pg.BoolExpr) bool {
	return len(e.GetArgs()) > 1 && e.Boolop != pg.BoolExprType_NOT_EXPR && e.Args[0].GetBoolExpr().GetBoolop() == e.Boolop
}

// regroup gathers all but the last few terms of flat into its first.
func regroup(flat *pg.BoolExpr, last int) {
	if first := len(flat.Args) - last; first > 1 {
		group := pg.MakeBoolExprNode(flat.Boolop, flat.Args[:first:first], flat.Location)
		flat.Args = append([]*pg.Node{group}, flat.Args[first:]...)
	}
}

func isNegation(e *pg.A_Expr) bool {
	return e.GetKind() == pg.A_Expr_Kind_AEXPR_OP && e.Lexpr == nil && operatorName(e.Name) == "-"
}

// unfoldSign turns n, which is the constant c, into the negation of its opposite.
// It leaves alone the numbers whose type would differ from that of their opposite.
func unfoldSign(n *pg.Node, c *pg.A_Const, sql string) {
	switch {
	case c.GetIval() != nil && c.GetIval().Ival != math.MinInt32:
		c.GetIval().Ival *= -1
	case c.GetFval() != nil:
		digits, negative := strings.CutPrefix(c.GetFval().Fval, "-")
		if digits == "" || scan.NumberKind(digits) == scan.Verbatim {
			return
		}
		if c.GetFval().Fval = digits; !negative {
			c.GetFval().Fval = "-" + digits
		}
	default:
		return
	}
	sign := c.Location
	c.Location = int32(len(sql) - len(strings.TrimLeft(sql[sign+1:], "( ")))
	n.Node = pg.MakeAExprNode(pg.A_Expr_Kind_AEXPR_OP, Strings("-"), nil, Take(n), sign).Node
}
