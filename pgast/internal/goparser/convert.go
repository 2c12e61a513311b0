package goparser

import (
	"reflect"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/pgflat/pgflat/internal/text/scan"
)

// copier sets a value from its counterpart in the other grammar, or reports that there is none.
// sql is the text that the tree came from, if any.
type copier func(to, from reflect.Value, sql string) bool

// newConverter returns a function that copies a tree of one grammar's types into the other's.
func newConverter[From, To any]() func(from *From, sql string) (*To, error) {
	copyTree := copiers{}.of(reflect.TypeFor[*To](), reflect.TypeFor[*From]())
	return func(from *From, sql string) (to *To, err error) {
		if !copyTree(reflect.ValueOf(&to).Elem(), reflect.ValueOf(from), sql) {
			return nil, scan.ErrSyntax
		}
		return to, nil
	}
}

// copiers holds the copier of each type of message, since the types refer to each other.
type copiers map[reflect.Type]copier

func (c copiers) of(to, from reflect.Type) copier {
	switch {
	case to == from && to.Kind() != reflect.Slice:
		return func(to, from reflect.Value, _ string) bool { to.Set(from); return true }
	case to.Kind() != from.Kind():
		return onlyIfZero
	case to.Kind() == reflect.Slice:
		return c.ofList(to, from)
	case to.Name() != from.Name():
		return onlyIfZero
	case to.Kind() == reflect.Pointer && to.Elem().Name() == from.Elem().Name():
		return c.ofMessage(to.Elem(), from.Elem())
	case to.Implements(reflect.TypeFor[protoreflect.Enum]()):
		return ofEnum(to, from)
	}
	return onlyIfZero
}

func onlyIfZero(_, from reflect.Value, _ string) bool { return from.IsZero() }

func (c copiers) ofList(to, from reflect.Type) copier {
	copyItem := c.of(to.Elem(), from.Elem())
	return func(to, from reflect.Value, sql string) bool {
		to.Grow(from.Len())
		to.SetLen(from.Len())
		for i := range from.Len() {
			item := to.Index(i)
			if !copyItem(item, from.Index(i), sql) {
				return false
			}
			if item.Kind() == reflect.Pointer && item.IsNil() {
				item.Set(reflect.New(item.Type().Elem())) // as protobuf decodes a gap
			}
		}
		return true
	}
}

func (c copiers) ofMessage(to, from reflect.Type) copier {
	if known := c[from]; known != nil {
		return known
	}
	var fields []fieldCopier
	c[from] = func(target, source reflect.Value, sql string) bool {
		if source.IsNil() {
			return true
		}
		message := reflect.New(to)
		target.Set(message)
		for _, f := range fields {
			if !f.copy(message.Elem().Field(f.to), source.Elem().Field(f.from), sql) {
				return false
			}
		}
		return asIn16(message, sql)
	}
	for i := range from.NumField() {
		if field := from.Field(i); field.IsExported() {
			fields = append(fields, c.ofField(to, from, field))
		}
	}
	return c[from]
}

type fieldCopier struct {
	to, from int
	copy     copier
}

func (c copiers) ofField(to, from reflect.Type, field reflect.StructField) fieldCopier {
	counterpart, found := to.FieldByName(field.Name)
	switch {
	case !found:
		return c.ofChangedField(to, field)
	case field.Type.Kind() == reflect.Interface:
		return fieldCopier{counterpart.Index[0], field.Index[0], c.ofOneOf(choices(to, counterpart), choices(from, field))}
	}
	return fieldCopier{counterpart.Index[0], field.Index[0], c.of(counterpart.Type, field.Type)}
}

func (c copiers) ofOneOf(to, from map[protoreflect.Name]reflect.Type) copier {
	byType := map[reflect.Type]copier{}
	for name, choice := range from {
		if to[name] != nil {
			byType[choice] = c.of(to[name], choice)
		}
	}
	return func(to, from reflect.Value, sql string) bool {
		if from.IsNil() {
			return true
		}
		copyChoice := byType[from.Elem().Type()]
		return copyChoice != nil && copyChoice(to, from.Elem(), sql)
	}
}

// choices returns the types that a message's oneof can hold, which only setting each reveals.
func choices(message reflect.Type, oneOf reflect.StructField) map[protoreflect.Name]reflect.Type {
	value := reflect.New(message)
	sample, _ := reflect.TypeAssert[proto.Message](value)
	m := sample.ProtoReflect()
	fields := m.Descriptor().Oneofs().ByName(protoreflect.Name(oneOf.Tag.Get("protobuf_oneof"))).Fields()
	types := map[protoreflect.Name]reflect.Type{}
	for i := range fields.Len() {
		m.Set(fields.Get(i), m.NewField(fields.Get(i)))
		types[fields.Get(i).Name()] = value.Elem().FieldByIndex(oneOf.Index).Elem().Type()
	}
	return types
}

func ofEnum(to, from reflect.Type) copier {
	targets, sources := enumValues(to), enumValues(from)
	numbers := map[int64]int64{}
	for i := range sources.Len() {
		if target := targets.ByName(sources.Get(i).Name()); target != nil {
			numbers[int64(sources.Get(i).Number())] = int64(target.Number())
		}
	}
	return func(to, from reflect.Value, _ string) bool {
		number, found := numbers[max(from.Int(), 1)] // the C library takes an unset enum for its first value
		to.SetInt(number)
		return found
	}
}

func enumValues(t reflect.Type) protoreflect.EnumValueDescriptors {
	enum, _ := reflect.TypeAssert[protoreflect.Enum](reflect.Zero(t))
	return enum.Descriptor().Values()
}
