package pgast

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// Conjuncts splits a condition at AND, however it is nested. It leaves out true.
func Conjuncts(condition *pg.Node) []*pg.Node {
	return split(nil, condition, pg.BoolExprType_AND_EXPR)
}

// Disjuncts splits a condition at OR, however it is nested.
func Disjuncts(condition *pg.Node) []*pg.Node {
	return split(nil, condition, pg.BoolExprType_OR_EXPR)
}

func split(terms []*pg.Node, n *pg.Node, connective pg.BoolExprType) []*pg.Node {
	switch {
	case n == nil, connective == pg.BoolExprType_AND_EXPR && n.GetAConst().GetBoolval().GetBoolval():
		return terms
	case n.GetBoolExpr().GetBoolop() != connective:
		return append(terms, n)
	}
	for _, arg := range n.GetBoolExpr().GetArgs() {
		terms = split(terms, arg, connective)
	}
	return terms
}

// Negated returns x for NOT x, and otherwise nil.
func Negated(n *pg.Node) *pg.Node {
	if b := n.GetBoolExpr(); b.GetBoolop() == pg.BoolExprType_NOT_EXPR {
		return b.GetArgs()[0]
	}
	return nil
}

// NullTested returns x for x IS NULL, and otherwise nil.
func NullTested(n *pg.Node) *pg.Node { return tested(n, pg.NullTestType_IS_NULL) }

// NotNullTested returns x for x IS NOT NULL and NOT x IS NULL, and otherwise nil.
func NotNullTested(n *pg.Node) *pg.Node {
	if inner := Negated(n); inner != nil {
		return NullTested(inner)
	}
	return tested(n, pg.NullTestType_IS_NOT_NULL)
}

func tested(n *pg.Node, kind pg.NullTestType) *pg.Node {
	if test := n.GetNullTest(); test.GetNulltesttype() == kind {
		return test.GetArg()
	}
	return nil
}

// Comparison is Left Operator Right, for one of = <> < <= > >=.
type Comparison struct {
	Left     *pg.Node
	Operator string
	Right    *pg.Node
}

var mirrored = map[string]string{"=": "=", "<>": "<>", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

// AsComparison reads n as a comparison. x IN (y) counts as x = y.
func AsComparison(n *pg.Node) (Comparison, bool) {
	e := n.GetAExpr()
	c := Comparison{e.GetLexpr(), BuiltinName(e.GetName()), e.GetRexpr()}
	if list := c.Right.GetList().GetItems(); e.GetKind() == pg.A_Expr_Kind_AEXPR_IN && len(list) == 1 {
		c.Right = list[0]
	} else if e.GetKind() != pg.A_Expr_Kind_AEXPR_OP {
		return Comparison{}, false
	}
	return c, c.Left != nil && mirrored[c.Operator] != ""
}

// Mirror returns the same comparison, written from its other side.
func (c Comparison) Mirror() Comparison { return Comparison{c.Right, mirrored[c.Operator], c.Left} }

// BothWays returns c and its mirror.
func (c Comparison) BothWays() [2]Comparison { return [2]Comparison{c, c.Mirror()} }

// Equalities returns both readings of n when it is a = b, and otherwise none.
func Equalities(n *pg.Node) []Comparison {
	if c, ok := AsComparison(n); ok && c.Operator == "=" {
		return []Comparison{c, c.Mirror()}
	}
	return nil
}

// BuiltinName returns the name of a function, operator or type that has no
// schema or is in pg_catalog, and otherwise "".
func BuiltinName(names []*pg.Node) string {
	if len(names) == 1 || len(names) == 2 && Text(names[0]) == "pg_catalog" {
		return Text(names[len(names)-1])
	}
	return ""
}

// Text returns the name that n holds, or "".
func Text(n *pg.Node) string { return n.GetString_().GetSval() }

// Fields returns the members of a row constructor, or n alone.
func Fields(n *pg.Node) []*pg.Node {
	if row := n.GetRowExpr(); row != nil {
		return row.GetArgs()
	}
	return []*pg.Node{n}
}

// SortKeys returns the expressions of ORDER BY items.
func SortKeys(items []*pg.Node) []*pg.Node {
	keys := make([]*pg.Node, len(items))
	for i, item := range items {
		keys[i] = item.GetSortBy().GetNode()
	}
	return keys
}

// Contains reports whether any node in n matches.
func Contains(n *pg.Node, matches func(*pg.Node) bool) bool {
	found := false
	Walk(n, func(n *pg.Node) bool {
		found = found || matches(n)
		return !found
	})
	return found
}

// HasSubquery reports whether an expression holds a subquery.
func HasSubquery(n *pg.Node) bool {
	return Contains(n, func(n *pg.Node) bool { return n.GetSubLink() != nil })
}

// IsUntyped reports whether n is a string or NULL, whose type comes from where it stands.
func IsUntyped(n *pg.Node) bool {
	c := n.GetAConst()
	return c.GetIsnull() || c.GetSval() != nil
}

// IsSetOperation reports whether s is a UNION, INTERSECT or EXCEPT.
func IsSetOperation(s *pg.SelectStmt) bool { return s.GetLarg() != nil }

// FirstBranch returns the SELECT that names the columns of s.
func FirstBranch(s *pg.SelectStmt) *pg.SelectStmt {
	for IsSetOperation(s) {
		s = s.Larg
	}
	return s
}

// Without returns the nodes that are not, by identity, among others.
func Without(nodes []*pg.Node, others ...*pg.Node) []*pg.Node {
	return slices.DeleteFunc(slices.Clone(nodes), func(n *pg.Node) bool { return slices.Contains(others, n) })
}

// SelectsField reports whether n is (x).name, with or without subscripts.
func SelectsField(n *pg.Node) bool {
	return slices.ContainsFunc(n.GetAIndirection().GetIndirection(), func(step *pg.Node) bool { return step.GetString_() != nil })
}
