package pgast

import (
	"errors"
	"testing"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// Each field of each sample is damaged in turn, as a faulty rule might damage it.
func TestNoBrokenTreeCrashesTheDeparser(t *testing.T) {
	seen := map[string]bool{}
	for _, sql := range samples(t) {
		root := mustParse(t, sql)
		damage(root.ProtoReflect(), "", seen, func() {
			_, reparsed, err := Print(root)
			if err == nil && !Equal(root, reparsed) || err != nil && !errors.Is(err, ErrUnfaithful) || errors.Is(err, ErrNotReady) {
				t.Fatalf("%v: %v", root, err)
			}
		})
	}
}

var strays = []*pg.Node{{}, Int(1), pg.MakeStrNode("s"), pg.MakeListNode(nil), Star(""), SelectNode(&pg.SelectStmt{})}

// damage calls try after each change to m or beneath it, and then undoes the change.
// seen keeps it from trying twice the same message in the same place.
func damage(m protoreflect.Message, place string, seen map[string]bool, try func()) {
	fields := m.Descriptor().Fields()
	if _, isNode := m.Interface().(*pg.Node); !isNode {
		if id := place + outline(m); !seen[id] {
			seen[id] = true
			for i := range fields.Len() {
				damageField(m, fields.Get(i), try)
			}
		}
		place = string(m.Descriptor().Name())
	}
	m.Range(func(f protoreflect.FieldDescriptor, v protoreflect.Value) bool {
		switch {
		case f.Message() == nil:
		case f.IsList():
			for i := range v.List().Len() {
				damage(v.List().Get(i).Message(), place, seen, try)
			}
		default:
			damage(v.Message(), place, seen, try)
		}
		return true
	})
}

// outline tells which fields are set, and the values that decide how the others are printed.
func outline(m protoreflect.Message) string {
	text := string(m.Descriptor().Name())
	if call, ok := m.Interface().(*pg.FuncCall); ok {
		text += syntaxName(call)
	}
	for i, fields := 0, m.Descriptor().Fields(); i < fields.Len(); i++ {
		if f := fields.Get(i); f.Enum() != nil {
			text += m.Get(f).String()
		} else if m.Has(f) {
			text += string(f.Name())
		}
	}
	return text
}

func damageField(m protoreflect.Message, f protoreflect.FieldDescriptor, try func()) {
	if f.ContainingOneof() != nil && !m.Has(f) {
		return
	}
	old, had := m.Get(f), m.Has(f)
	for _, v := range wrongValues(m, f) {
		m.Set(f, v)
		try()
	}
	if m.Clear(f); had {
		try()
		m.Set(f, old)
	}
}

func wrongValues(m protoreflect.Message, f protoreflect.FieldDescriptor) (values []protoreflect.Value) {
	switch {
	case f.Enum() != nil:
		for i := range f.Enum().Values().Len() {
			values = append(values, protoreflect.ValueOfEnum(protoreflect.EnumNumber(i)))
		}
	case f.Kind() == protoreflect.BoolKind:
		values = append(values, protoreflect.ValueOfBool(true))
	case f.Kind() == protoreflect.Int32Kind && f.Name() != "location":
		values = append(values, protoreflect.ValueOfInt32(-1), protoreflect.ValueOfInt32(9))
	case f.Message() == nil:
	case f.Message().Name() != "Node":
		values = append(values, m.NewField(f))
	default:
		for _, stray := range strays {
			v := protoreflect.ValueOfMessage(proto.Clone(stray).ProtoReflect())
			if f.IsList() {
				list := m.NewField(f)
				list.List().Append(v)
				v = list
			}
			values = append(values, v)
		}
	}
	return values
}
