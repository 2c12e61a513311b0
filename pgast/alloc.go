package pgast

import pg "github.com/pganalyze/pg_query_go/v5"

// A node is three objects, and a column reference ten. The commonest are made in one allocation each.

type nameBlock struct {
	node    pg.Node
	wrapper pg.Node_String_
	name    pg.String
}

func (b *nameBlock) init(name string) *pg.Node {
	b.name.Sval, b.wrapper.String_, b.node.Node = name, &b.name, &b.wrapper
	return &b.node
}

func newName(name string) *pg.Node { return new(nameBlock).init(name) }

func newColumn(source, name string, location int32) *pg.Node {
	b := new(struct {
		node    pg.Node
		wrapper pg.Node_ColumnRef
		ref     pg.ColumnRef
		fields  [2]*pg.Node
		names   [2]nameBlock
	})
	b.fields = [2]*pg.Node{b.names[0].init(source), b.names[1].init(name)}
	b.ref.Fields, b.ref.Location, b.wrapper.ColumnRef, b.node.Node = b.fields[:], location, &b.ref, &b.wrapper
	return &b.node
}

func newTarget(name string, expr *pg.Node, location int32) *pg.Node {
	b := new(struct {
		node    pg.Node
		wrapper pg.Node_ResTarget
		target  pg.ResTarget
	})
	b.target.Name, b.target.Val, b.target.Location = name, expr, location
	b.wrapper.ResTarget, b.node.Node = &b.target, &b.wrapper
	return &b.node
}

func cloneOperation(e *pg.A_Expr) *pg.Node {
	b := new(struct {
		node    pg.Node
		wrapper pg.Node_AExpr
		expr    pg.A_Expr
	})
	b.expr.Kind, b.expr.Name, b.expr.Location = e.GetKind(), CloneAll(e.GetName()), e.GetLocation()
	b.expr.Lexpr, b.expr.Rexpr = Clone(e.GetLexpr()), Clone(e.GetRexpr())
	b.wrapper.AExpr, b.node.Node = &b.expr, &b.wrapper
	return &b.node
}

// cloneConstant shares the value, which nothing changes in place.
func cloneConstant(c *pg.A_Const) *pg.Node {
	b := new(struct {
		node     pg.Node
		wrapper  pg.Node_AConst
		constant pg.A_Const
	})
	b.constant.Val, b.constant.Isnull, b.constant.Location = c.GetVal(), c.GetIsnull(), c.GetLocation()
	b.wrapper.AConst, b.node.Node = &b.constant, &b.wrapper
	return &b.node
}
