// Package treejson reads the JSON form of pg_query's parse tree.
//
// The parser writes JSON five times as fast as protobuf, for which it looks at
// some 250 fields in every node. protojson would lose that gain again, so this
// reader knows only the compact JSON that the parser writes.
package treejson

import (
	"reflect"
	"strconv"
	"strings"
	"sync"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// Read returns the tree that the parser wrote as text for sql. It reports false
// if it is unsure of any part, and the caller must then ask for protobuf.
func Read(text, sql string) (*pg.ParseResult, bool) {
	r := reader{rest: text, sql: sql, hasZeroBound: sync.OnceValue(func() bool { return zeroBound.MatchString(sql) })}
	tree, ok := r.object(root()).Interface().(*pg.ParseResult)
	return tree, ok && !r.failed && r.rest == "" && r.unsigned == 0
}

type reader struct {
	rest, sql    string
	failed       bool
	unsigned     int // integers that were written without a value, and are not settled yet
	hasZeroBound func() bool
}

func (r *reader) fail() { r.failed, r.rest = true, "" }

func (r *reader) accept(b byte) bool {
	if r.rest == "" || r.rest[0] != b {
		return false
	}
	r.rest = r.rest[1:]
	return true
}

func (r *reader) expect(b byte) {
	if !r.accept(b) {
		r.fail()
	}
}

// more moves to the next item of an object or a list, or past its end.
func (r *reader) more(end byte) bool {
	r.accept(',')
	return !r.accept(end) && !r.failed
}

func (r *reader) object(l *layout) reflect.Value {
	pointer := reflect.New(l.message)
	for r.expect('{'); r.more('}'); {
		f := l.fields[r.name()]
		if r.expect(':'); f == nil {
			r.fail()
			break
		}
		target := pointer.Elem().Field(f.index)
		if f.wrapper != nil {
			wrapper := reflect.New(f.wrapper)
			setOneOf(pointer, target, wrapper)
			target = wrapper.Elem().Field(0)
		}
		r.value(target, f)
	}
	r.settleIntegers(pointer.Interface())
	return pointer
}

// setOneOf spares a Node reflect's search of the wrapper's methods, which would double the time.
func setOneOf(message, target, wrapper reflect.Value) {
	if n, ok := message.Interface().(*pg.Node); ok {
		assign(&n.Node, wrapper.Interface())
		return
	}
	target.Set(wrapper)
}

func assign[T any](target *T, value any) { *target, _ = value.(T) }

func (r *reader) value(target reflect.Value, f *field) {
	switch kind := target.Kind(); {
	case kind == reflect.Pointer:
		target.Set(r.object(f.inner))
	case kind == reflect.Slice && f.inner != nil:
		for r.expect('['); r.more(']'); {
			size := target.Len()
			target.Grow(1)
			target.SetLen(size + 1)
			target.Index(size).Set(r.object(f.inner))
		}
	case kind == reflect.String:
		target.SetString(r.text())
	case kind == reflect.Bool:
		target.SetBool(r.word() == "true")
	case kind == reflect.Int32 && f.enum != nil:
		number, known := f.enum[r.name()]
		if target.SetInt(number); !known {
			r.fail()
		}
	case kind == reflect.Int32:
		number, err := strconv.Atoi(r.word())
		if target.SetInt(int64(number)); err != nil {
			r.fail()
		}
	default:
		r.fail()
	}
}

// word reads a number or a boolean.
func (r *reader) word() (word string) {
	end := 0
	for end < len(r.rest) && r.rest[end] != ',' && r.rest[end] != '}' {
		end++
	}
	word, r.rest = r.rest[:end], r.rest[end:]
	return word
}

// name reads a string that has no escapes.
func (r *reader) name() string {
	r.expect('"')
	end := strings.IndexByte(r.rest, '"')
	if end < 0 {
		r.fail()
		return ""
	}
	name := r.rest[:end]
	r.rest = r.rest[end+1:]
	return name
}

// text reads any string, and copies it so that no name keeps the whole JSON alive.
func (r *reader) text() string {
	quoted, err := strconv.QuotedPrefix(r.rest)
	if err != nil {
		r.fail()
		return ""
	}
	r.rest = r.rest[len(quoted):]
	if !strings.Contains(quoted, `\`) {
		return strings.Clone(quoted[1 : len(quoted)-1])
	}
	text, err := strconv.Unquote(quoted)
	if err != nil {
		r.fail()
	}
	return text
}
