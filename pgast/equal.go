package pgast

import (
	"reflect"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// Equal reports whether two trees are the same but for their locations.
func Equal(a, b *pg.Node) bool {
	return comparer(nil).nodes(a, b)
}

// EqualFunc is Equal with a say for the caller. decide sees each pair of nodes,
// parents first, and may settle the pair in place of the usual comparison.
func EqualFunc(a, b *pg.Node, decide func(a, b *pg.Node) (equal, decided bool)) bool {
	return comparer(decide).nodes(a, b)
}

type comparer func(a, b *pg.Node) (equal, decided bool)

func (decide comparer) nodes(a, b *pg.Node) bool {
	if a == nil || b == nil {
		return a == b
	}
	if decide != nil {
		if equal, decided := decide(a, b); decided {
			return equal
		}
	}
	switch content := a.Node.(type) {
	case nil:
		return b.Node == nil
	case *pg.Node_String_:
		return b.GetString_() != nil && content.String_.GetSval() == b.GetString_().GetSval()
	case *pg.Node_AConst:
		if own, other := content.AConst.GetIval(), b.GetAConst().GetIval(); own != nil {
			return other != nil && own.Ival == other.Ival
		}
	case *pg.Node_ColumnRef:
		return b.GetColumnRef() != nil && slices.EqualFunc(content.ColumnRef.GetFields(), b.GetColumnRef().GetFields(), decide.nodes)
	}
	return b.Node != nil && decide.messages(reflect.ValueOf(a.Node), reflect.ValueOf(b.Node))
}

func (decide comparer) messages(a, b reflect.Value) bool {
	if a.Type() != b.Type() {
		return false
	}
	if a.IsNil() || b.IsNil() {
		return a.IsNil() == b.IsNil()
	}
	a, b = a.Elem(), b.Elem()
	for _, f := range fieldsOf(a.Type()) {
		if !decide.fields(f.kind, a.Field(f.index), b.Field(f.index)) {
			return false
		}
	}
	return true
}

func (decide comparer) fields(kind fieldKind, a, b reflect.Value) bool {
	switch kind {
	case nodeField:
		return decide.nodes(nodeIn(a), nodeIn(b))
	case nodesField:
		return slices.EqualFunc(*nodesIn(a), *nodesIn(b), decide.nodes)
	case messageField:
		return decide.messages(a, b)
	case oneOfField:
		if a.IsNil() || b.IsNil() {
			return a.IsNil() == b.IsNil()
		}
		return decide.messages(a.Elem(), b.Elem())
	case scalarField:
		if a.Kind() == reflect.Slice {
			return reflect.DeepEqual(a.Interface(), b.Interface())
		}
		return a.Equal(b)
	case locationField:
	}
	return true
}
