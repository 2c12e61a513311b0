package treejson

import (
	"reflect"
	"strings"
	"sync"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// layout says where each key of a JSON object goes in a message's struct.
type layout struct {
	message reflect.Type
	fields  map[string]*field
}

type field struct {
	index   int
	wrapper reflect.Type // holds the value of one case of a oneof
	inner   *layout      // for a message, or a list of them
	enum    map[string]int64
}

type layouts map[reflect.Type]*layout

var root = sync.OnceValue(func() *layout { return layouts{}.of(&pg.ParseResult{}) })

func (known layouts) of(sample proto.Message) *layout {
	message := reflect.TypeOf(sample).Elem()
	if l := known[message]; l != nil {
		return l
	}
	l := &layout{message: message, fields: map[string]*field{}}
	known[message] = l
	fields := sample.ProtoReflect().Descriptor().Fields()
	for i := range fields.Len() {
		l.fields[fields.Get(i).JSONName()] = known.field(sample.ProtoReflect().New(), fields.Get(i))
	}
	return l
}

func (known layouts) field(m protoreflect.Message, described protoreflect.FieldDescriptor) *field {
	message := reflect.ValueOf(m.Interface()).Elem()
	f := &field{index: indexOf(message.Type(), described)}
	switch value := m.NewField(described); {
	case described.Enum() != nil:
		f.enum = map[string]int64{}
		for i, values := 0, described.Enum().Values(); i < values.Len(); i++ {
			f.enum[string(values.Get(i).Name())] = int64(values.Get(i).Number())
		}
	case described.Message() == nil:
	case described.IsList():
		f.inner = known.of(value.List().NewElement().Message().Interface())
	default:
		f.inner = known.of(value.Message().Interface())
	}
	if described.ContainingOneof() != nil {
		m.Set(described, m.NewField(described))
		f.wrapper = message.Field(f.index).Elem().Type().Elem()
	}
	return f
}

func indexOf(message reflect.Type, described protoreflect.FieldDescriptor) int {
	for i := range message.NumField() {
		tag := message.Field(i).Tag
		if oneof := described.ContainingOneof(); oneof != nil && tag.Get("protobuf_oneof") == string(oneof.Name()) ||
			strings.Contains(tag.Get("protobuf"), ",name="+string(described.Name())+",") {
			return i
		}
	}
	panic("no struct field for " + described.FullName())
}
