package pgast

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// precedence says how tightly an expression holds together, as in PostgreSQL's
// grammar. Its three levels of IS, comparison and IN are one here, so that
// (a = b) IS NULL keeps the parentheses that a reader needs.
type precedence uint8

const (
	bindsLogic precedence = iota
	bindsPredicate
	bindsOperator
	bindsSum
	bindsProduct
	bindsPower
	bindsTimeZone
	bindsCollate
	bindsSign
	bindsCast
	bindsAtom
)

func precedenceOf(n *pg.Node) precedence {
	switch e := n.Node.(type) {
	case *pg.Node_BoolExpr:
		return bindsLogic
	case *pg.Node_NullTest, *pg.Node_BooleanTest, *pg.Node_JsonIsPredicate:
		return bindsPredicate
	case *pg.Node_AExpr:
		return precedenceOfOperation(e.AExpr)
	case *pg.Node_SubLink:
		if e.SubLink.Testexpr != nil {
			return bindsPredicate
		}
	case *pg.Node_XmlExpr:
		if e.XmlExpr.Op == pg.XmlExprOp_IS_DOCUMENT {
			return bindsPredicate
		}
	case *pg.Node_FuncCall:
		switch syntaxName(e.FuncCall) {
		case "timezone":
			return bindsTimeZone
		case "overlaps", "is_normalized":
			return bindsPredicate
		}
	case *pg.Node_CollateClause:
		return bindsCollate
	case *pg.Node_AConst:
		if e.AConst.GetIval().GetIval() < 0 || strings.HasPrefix(e.AConst.GetFval().GetFval(), "-") {
			return bindsSign
		}
	case *pg.Node_TypeCast:
		return bindsCast
	}
	return bindsAtom
}

func precedenceOfOperation(e *pg.A_Expr) precedence {
	switch e.Kind {
	case pg.A_Expr_Kind_AEXPR_NULLIF:
		return bindsAtom
	case pg.A_Expr_Kind_AEXPR_OP:
		p := precedenceOfOperator(e.Name)
		if e.Lexpr == nil && p == bindsSum {
			return bindsSign
		}
		return p
	}
	return bindsPredicate
}

func precedenceOfOperator(name []*pg.Node) precedence {
	switch operatorName(name) {
	case "=", "<>", "<", "<=", ">", ">=":
		return bindsPredicate
	case "+", "-":
		return bindsSum
	case "*", "/", "%":
		return bindsProduct
	case "^":
		return bindsPower
	}
	return bindsOperator
}

// operatorName is empty for OPERATOR(schema.name).
func operatorName(name []*pg.Node) string {
	if len(name) != 1 {
		return ""
	}
	return Text(name[0])
}

// syntaxName names the function behind a special syntax, such as AT TIME ZONE. It is empty for a plain call.
func syntaxName(call *pg.FuncCall) string {
	if call.GetFuncformat() != pg.CoercionForm_COERCE_SQL_SYNTAX {
		return ""
	}
	return catalogName(call.Funcname)
}

// catalogName returns x for pg_catalog.x, and is otherwise empty.
func catalogName(name []*pg.Node) string {
	if len(name) != 2 || Text(name[0]) != "pg_catalog" {
		return ""
	}
	return Text(name[1])
}

// operand returns n for a place where nothing may bind less tightly than least.
func operand(n *pg.Node, least precedence) *pg.Node {
	switch {
	case n == nil:
		return nil
	case precedenceOf(n) < least:
		return parenthesized(n)
	case n.GetAExpr() != nil:
		return bare(n)
	}
	return n
}

// restrictedOperand is operand for the grammar's b_expr, which lacks COLLATE and AT TIME ZONE.
func restrictedOperand(n *pg.Node) *pg.Node {
	if !isRestricted(n) {
		return parenthesized(n)
	}
	return operand(n, bindsOperator)
}

func isRestricted(n *pg.Node) bool {
	if n == nil {
		return true
	}
	if e := n.GetAExpr(); e.GetKind() == pg.A_Expr_Kind_AEXPR_OP {
		return isRestricted(e.Lexpr) && isRestricted(e.Rexpr)
	}
	p := precedenceOf(n)
	return p != bindsCollate && p != bindsTimeZone
}

// parenthesized prints as (n): it is a row of one, without the word ROW.
func parenthesized(n *pg.Node) *pg.Node {
	return &pg.Node{Node: &pg.Node_RowExpr{RowExpr: &pg.RowExpr{Args: []*pg.Node{n}, RowFormat: pg.CoercionForm_COERCE_IMPLICIT_CAST}}}
}

// bare prints as n, but hides n's kind from a parent that would add parentheses
// or pick another spelling. It is an AND of one term, with no subscripts after it.
func bare(n *pg.Node) *pg.Node {
	term := pg.MakeBoolExprNode(pg.BoolExprType_AND_EXPR, []*pg.Node{n}, nowhere)
	return &pg.Node{Node: &pg.Node_AIndirection{AIndirection: &pg.A_Indirection{Arg: term}}}
}
