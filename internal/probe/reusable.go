package probe

import (
	"database/sql/driver"
	"iter"
	"reflect"
	"slices"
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
	return !slices.ContainsFunc(args, func(arg driver.NamedValue) bool { return !isStateless(reflect.ValueOf(arg.Value), maxNesting) })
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

// orNulls returns args, or as many NULLs if they cannot be encoded again.
func orNulls(args []driver.NamedValue) []driver.NamedValue {
	if Reusable(args) {
		return args
	}
	nulls := slices.Clone(args)
	for i := range nulls {
		nulls[i].Value = nil
	}
	return nulls
}
