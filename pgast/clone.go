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
		return pg.MakeStrNode(content.String_.GetSval())
	case *pg.Node_ColumnRef:
		return pg.MakeColumnRefNode(CloneAll(content.ColumnRef.GetFields()), content.ColumnRef.GetLocation())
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
