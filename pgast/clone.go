package pgast

import (
	"reflect"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// Clone returns a deep copy of n, with the same locations.
func Clone(n *pg.Node) *pg.Node {
	if n == nil {
		return nil
	}
	switch content := n.Node.(type) {
	case nil:
		return &pg.Node{}
	case *pg.Node_String_:
		return newName(content.String_.GetSval())
	case *pg.Node_AConst:
		return cloneConstant(content.AConst)
	case *pg.Node_AExpr:
		return cloneOperation(content.AExpr)
	case *pg.Node_ResTarget:
		clone := newTarget(content.ResTarget.GetName(), Clone(content.ResTarget.GetVal()), content.ResTarget.GetLocation())
		clone.GetResTarget().Indirection = CloneAll(content.ResTarget.GetIndirection())
		return clone
	case *pg.Node_ColumnRef:
		if fields := content.ColumnRef.GetFields(); len(fields) == 2 && fields[0].GetString_() != nil && fields[1].GetString_() != nil {
			return newColumn(Text(fields[0]), Text(fields[1]), content.ColumnRef.Location)
		}
		return pg.MakeColumnRefNode(CloneAll(content.ColumnRef.GetFields()), content.ColumnRef.GetLocation())
	case *pg.Node_SelectStmt:
		return &pg.Node{Node: &pg.Node_SelectStmt{SelectStmt: cloneSelect(content.SelectStmt)}}
	case *pg.Node_RangeVar:
		if r := content.RangeVar; r != nil {
			return &pg.Node{Node: &pg.Node_RangeVar{RangeVar: &pg.RangeVar{
				Catalogname: r.Catalogname, Schemaname: r.Schemaname, Relname: r.Relname, Inh: r.Inh,
				Relpersistence: r.Relpersistence, Alias: cloneAlias(r.Alias), Location: r.Location,
			}}}
		}
	case *pg.Node_BoolExpr:
		if e := content.BoolExpr; e != nil {
			return pg.MakeBoolExprNode(e.Boolop, CloneAll(e.Args), e.Location)
		}
	}
	clone := &pg.Node{}
	reflect.ValueOf(&clone.Node).Elem().Set(cloneMessage(reflect.ValueOf(n.Node)))
	return clone
}

// CloneAll returns a deep copy of each of nodes.
func CloneAll(nodes []*pg.Node) []*pg.Node {
	if len(nodes) == 0 {
		return nil
	}
	clones := make([]*pg.Node, len(nodes))
	for i, n := range nodes {
		clones[i] = Clone(n)
	}
	return clones
}

func cloneSelect(s *pg.SelectStmt) *pg.SelectStmt {
	if s == nil {
		return nil
	}
	return &pg.SelectStmt{
		DistinctClause: CloneAll(s.DistinctClause), IntoClause: cloneByReflection(s.IntoClause), TargetList: CloneAll(s.TargetList),
		FromClause: CloneAll(s.FromClause), WhereClause: Clone(s.WhereClause),
		GroupClause: CloneAll(s.GroupClause), GroupDistinct: s.GroupDistinct, HavingClause: Clone(s.HavingClause),
		WindowClause: CloneAll(s.WindowClause), ValuesLists: CloneAll(s.ValuesLists), SortClause: CloneAll(s.SortClause),
		LimitOffset: Clone(s.LimitOffset), LimitCount: Clone(s.LimitCount), LimitOption: s.LimitOption,
		LockingClause: CloneAll(s.LockingClause), WithClause: cloneByReflection(s.WithClause),
		Op: s.Op, All: s.All, Larg: cloneSelect(s.Larg), Rarg: cloneSelect(s.Rarg),
	}
}

func cloneAlias(a *pg.Alias) *pg.Alias {
	if a == nil {
		return nil
	}
	return &pg.Alias{Aliasname: a.Aliasname, Colnames: CloneAll(a.Colnames)}
}

func cloneByReflection[Message pg.IntoClause | pg.WithClause](message *Message) *Message {
	clone, _ := cloneMessage(reflect.ValueOf(message)).Interface().(*Message)
	return clone
}

func cloneMessage(message reflect.Value) reflect.Value {
	if message.IsNil() {
		return message
	}
	from := message.Elem()
	clone := reflect.New(from.Type())
	for _, f := range fieldsOf(from.Type()) {
		value, target := from.Field(f.index), clone.Elem().Field(f.index)
		if value.IsZero() {
			continue
		}
		switch f.kind {
		case nodeField:
			target.Set(reflect.ValueOf(Clone(nodeIn(value))))
		case nodesField:
			*nodesIn(target) = CloneAll(*nodesIn(value))
		case messageField:
			target.Set(cloneMessage(value))
		case oneOfField:
			target.Set(cloneMessage(value.Elem()))
		case scalarField, locationField:
			target.Set(value)
		}
	}
	return clone
}
