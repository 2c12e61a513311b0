package pgast

import (
	"reflect"
	"sync"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// Walk visits n and every node beneath it, parents first. When visit returns
// false, the children of that node are skipped. visit may replace the content
// of the node that it is given; the walk goes on into the new content.
func Walk(n *pg.Node, visit func(*pg.Node) bool) {
	if n == nil || !visit(n) {
		return
	}
	// The commonest nodes are spelled out, because reflection is several times slower.
	switch content := n.Node.(type) {
	case nil, *pg.Node_String_, *pg.Node_AConst, *pg.Node_ParamRef, *pg.Node_AStar:
	case *pg.Node_ColumnRef:
		WalkAll(content.ColumnRef.GetFields(), visit)
	case *pg.Node_ResTarget:
		WalkAll(content.ResTarget.GetIndirection(), visit)
		Walk(content.ResTarget.GetVal(), visit)
	case *pg.Node_AExpr:
		WalkAll(content.AExpr.GetName(), visit)
		Walk(content.AExpr.GetLexpr(), visit)
		Walk(content.AExpr.GetRexpr(), visit)
	case *pg.Node_BoolExpr:
		WalkAll(content.BoolExpr.GetArgs(), visit)
	case *pg.Node_RangeVar:
		WalkAll(content.RangeVar.GetAlias().GetColnames(), visit)
	case *pg.Node_List:
		WalkAll(content.List.GetItems(), visit)
	case *pg.Node_SelectStmt:
		walkSelect(content.SelectStmt, visit)
	case *pg.Node_FuncCall:
		call := content.FuncCall
		WalkAll(call.GetFuncname(), visit)
		WalkAll(call.GetArgs(), visit)
		WalkAll(call.GetAggOrder(), visit)
		Walk(call.GetAggFilter(), visit)
		walkFields(reflect.ValueOf(call.GetOver()), visit)
	case *pg.Node_SortBy:
		Walk(content.SortBy.GetNode(), visit)
		WalkAll(content.SortBy.GetUseOp(), visit)
	default:
		walkFields(reflect.ValueOf(content), visit)
	}
}

func walkSelect(s *pg.SelectStmt, visit func(*pg.Node) bool) {
	if s == nil {
		return
	}
	WalkAll(s.DistinctClause, visit)
	walkFields(reflect.ValueOf(s.IntoClause), visit)
	WalkAll(s.TargetList, visit)
	WalkAll(s.FromClause, visit)
	Walk(s.WhereClause, visit)
	WalkAll(s.GroupClause, visit)
	Walk(s.HavingClause, visit)
	WalkAll(s.WindowClause, visit)
	WalkAll(s.ValuesLists, visit)
	WalkAll(s.SortClause, visit)
	Walk(s.LimitOffset, visit)
	Walk(s.LimitCount, visit)
	WalkAll(s.LockingClause, visit)
	walkFields(reflect.ValueOf(s.WithClause), visit)
	walkSelect(s.Larg, visit)
	walkSelect(s.Rarg, visit)
}

// WalkAll walks each of nodes in turn.
func WalkAll(nodes []*pg.Node, visit func(*pg.Node) bool) {
	for _, n := range nodes {
		Walk(n, visit)
	}
}

func walkFields(message reflect.Value, visit func(*pg.Node) bool) {
	if message.IsNil() {
		return
	}
	message = message.Elem()
	for _, f := range fieldsOf(message.Type()) {
		switch f.kind {
		case nodeField:
			Walk(nodeIn(message.Field(f.index)), visit)
		case nodesField:
			WalkAll(*nodesIn(message.Field(f.index)), visit)
		case messageField:
			walkFields(message.Field(f.index), visit)
		case oneOfField, scalarField, locationField:
		}
	}
}

type fieldKind uint8

const (
	scalarField fieldKind = iota
	locationField
	nodeField
	nodesField
	messageField
	oneOfField
)

type field struct {
	index int
	kind  fieldKind
}

var fieldsByType sync.Map // reflect.Type to []field

func fieldsOf(message reflect.Type) []field {
	if known, ok := fieldsByType.Load(message); ok {
		fields, _ := known.([]field)
		return fields
	}
	var fields []field
	for i := range message.NumField() {
		if f := message.Field(i); f.IsExported() {
			fields = append(fields, field{i, kindOfField(f)})
		}
	}
	fieldsByType.Store(message, fields)
	return fields
}

func kindOfField(f reflect.StructField) fieldKind {
	switch {
	case f.Name == "Location":
		return locationField
	case f.Type == reflect.TypeFor[*pg.Node]():
		return nodeField
	case f.Type == reflect.TypeFor[[]*pg.Node]():
		return nodesField
	case f.Type.Kind() == reflect.Pointer:
		return messageField
	case f.Type.Kind() == reflect.Interface:
		return oneOfField
	}
	return scalarField
}

func nodeIn(v reflect.Value) *pg.Node {
	n, _ := v.Interface().(*pg.Node)
	return n
}

func nodesIn(v reflect.Value) *[]*pg.Node {
	nodes, _ := v.Addr().Interface().(*[]*pg.Node)
	return nodes
}

// Size counts the nodes of n.
func Size(n *pg.Node) (nodes int) {
	Walk(n, func(*pg.Node) bool {
		nodes++
		return true
	})
	return nodes
}
