package api

import (
	"cmp"
	"encoding"
	"reflect"
	"slices"
	"strings"
)

// JSONFields has a line for each field that encoding/json writes for a T: its path, and the kind of its value.
// A field that is always written has a second line, as a reader may rely on that.
func JSONFields[T any]() []string { return jsonLines("", reflect.TypeFor[T](), nil) }

func jsonLines(path string, t reflect.Type, enclosing []reflect.Type) []string {
	if t.Implements(reflect.TypeFor[encoding.TextMarshaler]()) {
		return []string{path + " string"}
	}
	switch t.Kind() {
	case reflect.Pointer:
		return jsonLines(path, t.Elem(), enclosing)
	case reflect.Slice, reflect.Array:
		return jsonLines(path+"[]", t.Elem(), enclosing)
	case reflect.Map:
		return jsonLines(path+".*", t.Elem(), enclosing)
	case reflect.Struct:
		if slices.Contains(enclosing, t) {
			return []string{path + " object"}
		}
		return structLines(path, t, append(enclosing, t))
	case reflect.String, reflect.Bool, reflect.Interface:
		return []string{path + " " + t.Kind().String()}
	case reflect.Float32, reflect.Float64:
		return []string{path + " number"}
	default:
		return []string{path + " integer"}
	}
}

func structLines(path string, t reflect.Type, enclosing []reflect.Type) (lines []string) {
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous && name == "":
			lines = append(lines, jsonLines(path, field.Type, enclosing)...)
		case field.IsExported() && name != "-":
			inner := path + "." + cmp.Or(name, field.Name)
			lines = append(lines, jsonLines(inner, field.Type, enclosing)...)
			if !strings.Contains(options, "omit") {
				lines = append(lines, inner+" is always there")
			}
		}
	}
	return lines
}
