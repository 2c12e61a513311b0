package probe

import (
	"database/sql/driver"
	"reflect"
	"slices"

	"github.com/jackc/pgx/v5"
)

// maxNesting ends the search through a type that holds itself.
const maxNesting = 8

var (
	valuer = reflect.TypeFor[driver.Valuer]()
	// The values of these packages hold pointers, but encoding one does not change it.
	constantPackages = []string{"time", "math/big", "net/netip"}
)

// Reusable reports whether args can be encoded more than once. A Valuer that reads from a stream cannot.
func Reusable(args []driver.NamedValue) bool {
	return !slices.ContainsFunc(args, func(arg driver.NamedValue) bool { return !isReusable(arg.Value) })
}

func isReusable(value driver.Value) bool {
	switch value := value.(type) {
	case nil:
		return true
	case pgx.NamedArgs:
		return allReusable(value)
	case pgx.StrictNamedArgs:
		return allReusable(value)
	}
	return isStateless(reflect.TypeOf(value), maxNesting)
}

func allReusable[Named ~map[string]any](named Named) bool {
	for _, value := range named {
		if !isReusable(value) {
			return false
		}
	}
	return true
}

func isStateless(t reflect.Type, nesting int) bool {
	if nesting == 0 {
		return false
	}
	switch t.Kind() {
	case reflect.Interface, reflect.Func, reflect.Chan, reflect.UnsafePointer:
		return false
	case reflect.Pointer:
		// Methods that need the pointer may change what it points at.
		mayChange := t.NumMethod() > 0 && !t.Elem().Implements(valuer) && !slices.Contains(constantPackages, t.Elem().PkgPath())
		return !mayChange && isStateless(t.Elem(), nesting-1)
	case reflect.Array, reflect.Slice, reflect.Map:
		return isStateless(t.Elem(), nesting-1)
	case reflect.Struct:
		for field := range t.Fields() {
			if !slices.Contains(constantPackages, t.PkgPath()) && !isStateless(field.Type, nesting-1) {
				return false
			}
		}
	default:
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
