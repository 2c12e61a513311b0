// Package trait answers yes-or-no questions about a bind value, as the server will receive it.
// The answer is no whenever that is in doubt, so a trait and its opposite may both be false.
package trait

import (
	"database/sql/driver"
	"reflect"
	"strings"
	"time"
)

// Trait is a question about a value. Text serves Equals and Differs.
type Trait struct {
	Kind Kind
	Text string
}

// Kind says what a Trait asks.
type Kind uint8

// The kinds of trait.
const (
	Null Kind = iota
	NotNull
	// Word is a string that cannot spell a row, whose NULL fields would make it NULL too.
	Word
	Equals
	Differs
	True
	False
	EmptyArray
	FilledArray
)

// Of reports whether the value is known to have the trait.
func (t Trait) Of(value driver.Value) bool {
	v, known := Plain(value)
	switch {
	case !known:
		return false
	case !v.IsValid():
		return t.Kind == Null
	case t.Kind == NotNull:
		return true
	case v.Kind() == reflect.String:
		return t.ofString(v.String())
	case v.Kind() == reflect.Bool:
		return t.Kind == True && v.Bool() || t.Kind == False && !v.Bool()
	case v.Kind() == reflect.Slice && holdsElements(v.Type()):
		return t.Kind == EmptyArray && v.Len() == 0 || t.Kind == FilledArray && v.Len() > 0
	}
	return false
}

func (t Trait) ofString(s string) bool {
	switch t.Kind {
	case Word:
		return !strings.Contains(s, "(")
	case Equals:
		return s == t.Text
	case Differs:
		return s != t.Text && !strings.Contains(s, "\x00") // some protocols end a string there
	case EmptyArray:
		return s == "{}"
	case FilledArray:
		return len(s) > 2 && s[0] == '{' && s[1] > ' ' && s[1] != '{' && s[1] != '}'
	default:
		return false
	}
}

// holdsElements is false for bytes, and for what may be an array of empty arrays.
func holdsElements(slice reflect.Type) bool {
	element := slice.Elem()
	if element.Kind() == reflect.Array {
		return element.Len() > 0 && element.Elem().Kind() == reflect.Uint8
	}
	return element.Kind() == reflect.String || element.Kind() != reflect.Uint8 && isNumberOrBool(element.Kind())
}

func isNumberOrBool(kind reflect.Kind) bool { return reflect.Bool <= kind && kind <= reflect.Float64 }

// Plain returns a value without its pointers and wrappers, or the zero Value for NULL.
// A program's own type with methods may encode itself as anything, and is not known.
func Plain(value driver.Value) (v reflect.Value, known bool) {
	v = reflect.ValueOf(value)
	if v.Kind() == reflect.Pointer {
		if element := v.Type().Elem(); v.Type().NumMethod() > 0 && !isWrapper(element) && element != timeType {
			return v, false
		}
		if v.IsNil() {
			return reflect.Value{}, true
		}
		v = v.Elem()
	}
	switch {
	case !v.IsValid() || v.Type() == timeType:
		return v, true
	case v.Type().NumMethod() > 0:
		return unwrap(v)
	case v.Kind() == reflect.Slice && v.IsNil():
		return reflect.Value{}, v.Type().Elem().Kind() != reflect.Uint8 // drivers differ on nil bytes
	}
	return v, isNumberOrBool(v.Kind()) || v.Kind() == reflect.String || v.Kind() == reflect.Slice || v.Kind() == reflect.Array
}

var timeType = reflect.TypeFor[time.Time]()

func unwrap(v reflect.Value) (reflect.Value, bool) {
	if !isWrapper(v.Type()) {
		return v, false
	}
	valuer, ok := v.Interface().(driver.Valuer)
	if !ok {
		return v, false
	}
	value, err := valuer.Value()
	if err != nil {
		return v, false
	}
	return Plain(value)
}

// isWrapper reports whether a type's Value method is known to run none of the program's code.
func isWrapper(t reflect.Type) bool {
	switch t.PkgPath() {
	case "database/sql", "github.com/jackc/pgx/v5/pgtype", "github.com/lib/pq", "github.com/google/uuid":
		return !strings.Contains(t.Name(), "[") && t.Name() != "GenericArray"
	}
	return false
}
