package rewriter

import (
	"bytes"
	"database/sql/driver"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unsafe"

	"github.com/pgflat/pgflat/internal/engine/trait"
	"github.com/pgflat/pgflat/internal/text/scan"
)

// Pins are the questions that a rewrite asked about literals and bind values, with the answers that it got.
type Pins struct{ pins []pin }

type pin struct {
	question
	answer bool
}

type question struct {
	kind      questionKind
	a, b      operand
	low, high int64
	text      string
	trait     trait.Kind
}

type questionKind uint8

const (
	isWithin  questionKind = iota // a is an integer from low to high
	isSame                        // a equals b
	isSpelled                     // a is written as text
	hasTrait                      // a has the trait, which may mention text
)

// operand is a literal of the shape, or an argument.
type operand struct {
	index              int
	argument, negative bool
}

// call is one statement with its values.
type call struct {
	sql   string
	shape *scan.Shape
	args  []driver.NamedValue
}

// Hold reports whether a statement with the same shape key gives the same answers, so that the result stands for it too.
func (p Pins) Hold(sql string, shape *scan.Shape, args []driver.NamedValue) bool {
	c := call{sql, shape, args}
	for i := range p.pins {
		if c.answer(&p.pins[i].question) != p.pins[i].answer {
			return false
		}
	}
	return true
}

// HoldForArguments is [Pins.Hold] for a text that has passed it before. It checks the bind values alone.
func (p Pins) HoldForArguments(args []driver.NamedValue) bool {
	c := call{args: args}
	for i := range p.pins {
		if pin := &p.pins[i]; pin.a.argument && c.answer(&pin.question) != pin.answer {
			return false
		}
	}
	return true
}

// OnArguments reports whether the result depends on bind values.
func (p Pins) OnArguments() bool {
	return slices.ContainsFunc(p.pins, func(p pin) bool { return p.a.argument })
}

// Size returns the bytes that the pins hold.
func (p Pins) Size() int {
	size := cap(p.pins) * int(unsafe.Sizeof(pin{}))
	for _, pin := range p.pins {
		size += len(pin.text)
	}
	return size
}

func (c call) answer(q *question) bool {
	switch {
	case q.kind == isWithin:
		value, ok := c.integer(q.a)
		return ok && q.low <= value && value <= q.high
	case q.kind == isSpelled:
		return c.text(q.a) == q.text
	case q.kind == hasTrait:
		value, ok := c.value(q.a)
		return ok && trait.Trait{Kind: q.trait, Text: q.text}.Of(value)
	case q.a.argument:
		return max(q.a.index, q.b.index) < len(c.args) && sameValue(c.args[q.a.index].Value, c.args[q.b.index].Value)
	}
	return c.text(q.a) == c.text(q.b)
}

func (c call) text(o operand) string {
	literal := c.shape.Literals[o.index]
	return c.sql[literal.Start:literal.End]
}

// value returns an argument, or the content of a string literal that has no escapes.
func (c call) value(o operand) (driver.Value, bool) {
	if o.argument {
		if o.index >= len(c.args) {
			return nil, false
		}
		return c.args[o.index].Value, true
	}
	content, quoted := strings.CutPrefix(c.text(o), "'")
	content = strings.TrimSuffix(content, "'")
	return content, quoted && !strings.ContainsAny(content, `'\`)
}

func (c call) integer(o operand) (int64, bool) {
	if o.argument {
		if o.index >= len(c.args) {
			return 0, false
		}
		return integerValue(c.args[o.index].Value)
	}
	if kind := c.shape.Literals[o.index].Kind; kind != scan.Int32 && kind != scan.Int64 {
		return 0, false
	}
	value, err := strconv.ParseInt(c.text(o), 10, 64)
	if o.negative {
		value = -value
	}
	return value, err == nil
}

func integerValue(value driver.Value) (int64, bool) {
	switch v, known := trait.Plain(value); {
	case known && v.CanInt():
		return v.Int(), true
	case known && v.CanUint():
		return int64(v.Uint() & math.MaxInt64), v.Uint() <= math.MaxInt64
	}
	return 0, false
}

func sameValue(a, b driver.Value) bool {
	switch a := a.(type) {
	case nil, time.Time:
		return a == b
	case []byte:
		other, ok := b.([]byte)
		return ok && (a == nil) == (other == nil) && bytes.Equal(a, other)
	}
	switch value := reflect.ValueOf(a); value.Kind() {
	case reflect.Float32, reflect.Float64: // 0 and -0 are equal, but print apart
		return a == b && math.Signbit(value.Float()) == math.Signbit(reflect.ValueOf(b).Float())
	case reflect.Struct, reflect.Slice, reflect.Map, reflect.Func, reflect.Array:
		return value.Comparable() && a == b
	default:
		return a == b
	}
}
