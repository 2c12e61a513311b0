package pgast

import (
	"math"
	"slices"
	"strconv"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// The builders make the trees that the grammar would make, so that they print
// and parse again unchanged. A node made here has no place in the user's text.
const nowhere = -1

// Replace puts the content of with in the place of n.
func Replace(n, with *pg.Node) { n.Node = with.Node }

// Take returns the content of n in a node of its own, so that n can be replaced by something that holds it.
func Take(n *pg.Node) *pg.Node { return &pg.Node{Node: n.Node} }

// Strings builds a list of names.
func Strings(names ...string) []*pg.Node {
	nodes := make([]*pg.Node, len(names))
	for i, name := range names {
		nodes[i] = newName(name)
	}
	return nodes
}

// Column builds source.name.
func Column(source, name string) *pg.Node {
	return newColumn(source, name, nowhere)
}

// Star builds source.*.
func Star(source string) *pg.Node {
	return pg.MakeColumnRefNode([]*pg.Node{pg.MakeStrNode(source), pg.MakeAStarNode()}, nowhere)
}

// Int builds an integer constant.
func Int(value int64) *pg.Node {
	if value > math.MinInt32 && value <= math.MaxInt32 {
		return pg.MakeAConstIntNode(value, nowhere)
	}
	return constant(&pg.A_Const{Val: &pg.A_Const_Fval{Fval: &pg.Float{Fval: strconv.FormatInt(value, 10)}}})
}

// True builds the constant true.
func True() *pg.Node {
	return constant(&pg.A_Const{Val: &pg.A_Const_Boolval{Boolval: &pg.Boolean{Boolval: true}}})
}

func constant(c *pg.A_Const) *pg.Node {
	c.Location = nowhere
	return &pg.Node{Node: &pg.Node_AConst{AConst: c}}
}

// Cast builds expr::name, for a type of pg_catalog.
func Cast(expr *pg.Node, name string) *pg.Node {
	names := Strings("pg_catalog", name)
	if !slices.Contains([]string{"int2", "int4", "int8", "bool", "numeric", "float4", "float8"}, name) {
		names = names[1:] // only these print as keywords that mean the same type, with no modifier
	}
	return CastTo(expr, &pg.TypeName{Names: names, Typemod: -1})
}

// CastTo builds expr::typeName.
func CastTo(expr *pg.Node, typeName *pg.TypeName) *pg.Node {
	return &pg.Node{Node: &pg.Node_TypeCast{TypeCast: &pg.TypeCast{Arg: expr, TypeName: typeName, Location: nowhere}}}
}

// Op builds left operator right.
func Op(left *pg.Node, operator string, right *pg.Node) *pg.Node {
	return pg.MakeAExprNode(pg.A_Expr_Kind_AEXPR_OP, Strings(operator), left, right, nowhere)
}

// And joins conditions with AND. It skips nil and true, and is nil when nothing is left.
func And(conditions ...*pg.Node) *pg.Node {
	var terms []*pg.Node
	for _, condition := range conditions {
		terms = append(terms, Conjuncts(condition)...)
	}
	return connect(pg.BoolExprType_AND_EXPR, terms)
}

// Or joins conditions with OR.
func Or(conditions ...*pg.Node) *pg.Node {
	var terms []*pg.Node
	for _, condition := range conditions {
		terms = append(terms, Disjuncts(condition)...)
	}
	return connect(pg.BoolExprType_OR_EXPR, terms)
}

func connect(connective pg.BoolExprType, terms []*pg.Node) *pg.Node {
	switch len(terms) {
	case 0:
		return nil
	case 1:
		return terms[0]
	}
	return pg.MakeBoolExprNode(connective, terms, nowhere)
}

// OrTrue returns condition, or true in place of nil.
func OrTrue(condition *pg.Node) *pg.Node {
	if condition == nil {
		return True()
	}
	return condition
}

// Not builds NOT condition.
func Not(condition *pg.Node) *pg.Node {
	return pg.MakeBoolExprNode(pg.BoolExprType_NOT_EXPR, []*pg.Node{condition}, nowhere)
}

// IsNotNull builds expr IS NOT NULL.
func IsNotNull(expr *pg.Node) *pg.Node {
	return &pg.Node{Node: &pg.Node_NullTest{NullTest: &pg.NullTest{Arg: expr, Nulltesttype: pg.NullTestType_IS_NOT_NULL}}}
}

// IsTrue builds condition IS TRUE.
func IsTrue(condition *pg.Node) *pg.Node { return booleanTest(condition, pg.BoolTestType_IS_TRUE) }

// IsNotTrue builds condition IS NOT TRUE.
func IsNotTrue(condition *pg.Node) *pg.Node {
	return booleanTest(condition, pg.BoolTestType_IS_NOT_TRUE)
}

func booleanTest(condition *pg.Node, test pg.BoolTestType) *pg.Node {
	return &pg.Node{Node: &pg.Node_BooleanTest{BooleanTest: &pg.BooleanTest{Arg: condition, Booltesttype: test}}}
}

// When builds CASE WHEN condition THEN result END.
func When(condition, result *pg.Node) *pg.Node {
	return pg.MakeCaseExprNode(nil, []*pg.Node{pg.MakeCaseWhenNode(condition, result, nowhere)}, nowhere)
}

// Coalesce builds COALESCE(args).
func Coalesce(args ...*pg.Node) *pg.Node {
	return &pg.Node{Node: &pg.Node_CoalesceExpr{CoalesceExpr: &pg.CoalesceExpr{Args: args}}}
}

// Greatest builds GREATEST(args).
func Greatest(args ...*pg.Node) *pg.Node {
	return &pg.Node{Node: &pg.Node_MinMaxExpr{MinMaxExpr: &pg.MinMaxExpr{Op: pg.MinMaxOp_IS_GREATEST, Args: args}}}
}

// Least builds LEAST(args).
func Least(args ...*pg.Node) *pg.Node {
	return &pg.Node{Node: &pg.Node_MinMaxExpr{MinMaxExpr: &pg.MinMaxExpr{Op: pg.MinMaxOp_IS_LEAST, Args: args}}}
}

// Row builds (args), or returns a lone argument as it is.
func Row(args ...*pg.Node) *pg.Node {
	if len(args) == 1 {
		return args[0]
	}
	return &pg.Node{Node: &pg.Node_RowExpr{RowExpr: &pg.RowExpr{Args: args, RowFormat: pg.CoercionForm_COERCE_IMPLICIT_CAST}}}
}

// Target builds the select-list item expr AS name.
func Target(name string, expr *pg.Node) *pg.Node {
	return newTarget(name, expr, nowhere)
}

// Ascending builds an ORDER BY item with the default direction.
func Ascending(expr *pg.Node) *pg.Node {
	return pg.MakeSortByNode(expr, pg.SortByDir_SORTBY_DEFAULT, pg.SortByNulls_SORTBY_NULLS_DEFAULT, nowhere)
}
