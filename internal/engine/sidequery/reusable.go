package sidequery

import (
	"database/sql/driver"
	"iter"
	"reflect"
	"slices"
	"time"
)

// maxNesting ends the search through a value that holds itself.
const maxNesting = 32

var (
	valuer = reflect.TypeFor[driver.Valuer]()
	// The values of these packages hold pointers, but encoding one does not change it.
	constantPackages = []string{"time", "math/big", "net/netip"}
)

// Reusable reports whether args can be encoded more than once. A Valuer that reads from a stream cannot.
func Reusable(args []driver.NamedValue) bool {
	return !slices.ContainsFunc(args, func(arg driver.NamedValue) bool {
		return !isPlain(arg.Value) && !isStateless(reflect.ValueOf(arg.Value), maxNesting)
	})
}

func isStateless(v reflect.Value, nesting int) bool {
	if nesting == 0 {
		return false
	}
	switch v.Kind() {
	case reflect.Func, reflect.Chan, reflect.UnsafePointer:
		return v.IsNil()
	case reflect.Interface:
		return isStateless(v.Elem(), nesting-1)
	case reflect.Pointer:
		// Methods that need the pointer may change what it points at.
		target := v.Type().Elem()
		mayChange := v.Type().NumMethod() > 0 && !target.Implements(valuer) && !slices.Contains(constantPackages, target.PkgPath())
		return v.IsNil() || !mayChange && isStateless(v.Elem(), nesting-1)
	case reflect.Array, reflect.Slice, reflect.Map:
		return v.Type().Elem().Kind() == reflect.Uint8 || allStateless(v.Seq2(), nesting-1)
	case reflect.Struct:
		return slices.Contains(constantPackages, v.Type().PkgPath()) || allStateless(v.Fields(), nesting-1)
	default:
		return true
	}
}

func allStateless[Key any](parts iter.Seq2[Key, reflect.Value], nesting int) bool {
	for _, part := range parts {
		if !isStateless(part, nesting) {
			return false
		}
	}
	return true
}

// Detach copies args for use after their call, when the program may have written to what they point at.
func Detach(args []driver.NamedValue) []driver.NamedValue {
	args = slices.Clone(args)
	for i, arg := range args {
		if !isPlain(arg.Value) {
			args[i].Value = new(copier).copy(reflect.ValueOf(arg.Value), maxNesting).Interface()
		}
	}
	return args
}

// copier gives up on a value that holds itself, and shares the rest of it.
type copier struct{ gaveUp bool }

// copy shares what lies behind a struct's unexported fields.
func (c *copier) copy(v reflect.Value, nesting int) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	c.gaveUp = c.gaveUp || nesting == 0
	switch kind := v.Kind(); {
	case c.gaveUp:
	case kind == reflect.Struct:
		for _, field := range copied.Fields() {
			if field.CanSet() {
				field.Set(c.copy(field, nesting-1))
			}
		}
	case v.IsZero():
	case kind == reflect.Interface:
		copied.Set(c.copy(v.Elem(), nesting-1))
	case kind == reflect.Pointer:
		copied.Set(c.copy(v.Elem(), nesting-1).Addr())
	case kind == reflect.Slice:
		copied.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		for i := 0; i < v.Len() && v.Type().Elem().Kind() > reflect.Complex128; i++ {
			copied.Index(i).Set(c.copy(v.Index(i), nesting-1))
		}
	case kind == reflect.Map:
		copied.Set(reflect.MakeMap(v.Type()))
		for key, value := range v.Seq2() {
			copied.SetMapIndex(key, c.copy(value, nesting-1))
		}
	}
	return copied
}

func isPlain(value driver.Value) bool {
	switch value.(type) {
	case nil, string, int, int32, int64, bool, float64, time.Time:
		return true
	}
	return false
}
