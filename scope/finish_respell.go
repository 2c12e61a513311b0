package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// respell gives one node the shape that the grammar would give its text.
func respell(n *pg.Node) {
	switch content := n.Node.(type) {
	case *pg.Node_JoinExpr:
		join := content.JoinExpr
		if join.Quals = pgast.And(join.Quals); join.Jointype != pg.JoinType_JOIN_INNER {
			join.Quals = pgast.OrTrue(join.Quals)
		}
	case *pg.Node_BoolExpr:
		e := content.BoolExpr
		for e.Boolop != pg.BoolExprType_NOT_EXPR && e.Args[0].GetBoolExpr().GetBoolop() == e.Boolop {
			e.Args = slices.Concat(e.Args[0].GetBoolExpr().Args, e.Args[1:])
		}
	case *pg.Node_AExpr:
		respellOperands(content.AExpr)
	}
}

func respellOperands(e *pg.A_Expr) {
	// After IN or ANY, a lone scalar subquery would be read as the set of its rows.
	if list := e.Rexpr.GetList().GetItems(); e.Kind == pg.A_Expr_Kind_AEXPR_IN && len(list) == 1 && list[0].GetSubLink() != nil {
		e.Kind, e.Rexpr = pg.A_Expr_Kind_AEXPR_OP, list[0]
	}
	quantified := e.Kind == pg.A_Expr_Kind_AEXPR_OP_ANY || e.Kind == pg.A_Expr_Kind_AEXPR_OP_ALL
	// The grammar folds a sign into its number, which can change its type or make it an ordinal.
	number := e.Rexpr.GetAConst()
	signed := e.Lexpr == nil && pgast.BuiltinName(e.Name) == "-" && (number.GetIval() != nil || number.GetFval() != nil)
	single := comparesRowWithSubquery(e) && !hasSeveralOutputs(e.Rexpr.GetSubLink().Subselect.GetSelectStmt())
	if quantified && isScalarSublink(e.Rexpr) || single || signed {
		seal(e.Rexpr)
	}
}

func isScalarSublink(n *pg.Node) bool {
	return n.GetSubLink().GetSubLinkType() == pg.SubLinkType_EXPR_SUBLINK
}

// comparesRowWithSubquery reports whether the server compares the fields of a row with the columns of a subquery, one by one.
func comparesRowWithSubquery(e *pg.A_Expr) bool {
	return e.Kind == pg.A_Expr_Kind_AEXPR_OP && e.Lexpr.GetRowExpr() != nil && isScalarSublink(e.Rexpr)
}

// seal keeps the server from reading expr together with what stands around it.
func seal(expr *pg.Node) { pgast.Replace(expr, pgast.Coalesce(pgast.Take(expr))) }

// An ARRAY[...] that was written beneath a cast or another array is marked by this location. A cast goes to the elements of such a one.
const wasNested = -2

func takesCast(array *pg.Node) bool { return array.GetAArrayExpr().GetLocation() == wasNested }

// nestedArrays returns the arrays directly beneath n, if that is a cast or an array.
func nestedArrays(n *pg.Node) (arrays []*pg.Node) {
	for _, inner := range append([]*pg.Node{n.GetTypeCast().GetArg()}, n.GetAArrayExpr().GetElements()...) {
		if inner.GetAArrayExpr() != nil {
			arrays = append(arrays, inner)
		}
	}
	return arrays
}

func markArrays(n *pg.Node) {
	for _, array := range nestedArrays(n) {
		array.GetAArrayExpr().Location = wasNested
	}
}

// sealArrays seals the arrays that a rule has put beneath a cast or another array.
func (s *statement) sealArrays() {
	pgast.Walk(s.root, func(n *pg.Node) bool {
		for _, array := range nestedArrays(n) {
			if !takesCast(array) {
				seal(array)
			}
		}
		return s.hasArrays
	})
}
