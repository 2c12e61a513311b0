package rewriter

import (
	"database/sql/driver"
	"maps"
	"slices"
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/trait"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast"
)

// No rewrite rests on two values being different: such a pin only keeps a better rewrite from being missed.
const mostDifferences = 16

// values answers the questions of rules about one call's values, and pins each answer.
type values struct {
	*Statement
	args        []driver.NamedValue
	pins        Pins
	asked       map[question]bool
	differences int

	describe func() ([]pgcatalog.Type, error)
	types    []pgcatalog.Type
	err      error
}

// fork returns a copy, whose questions pin nothing in v.
func (v *values) fork() *values {
	forked := *v
	forked.asked, forked.pins.pins = maps.Clone(v.asked), slices.Clone(v.pins.pins)
	return &forked
}

func (v *values) ask(q question) bool {
	answer, ok := v.asked[q]
	if !ok {
		answer = call{v.sql, &v.shape, v.args}.answer(&q)
		if v.asked == nil {
			v.asked = map[question]bool{}
		}
		v.asked[q] = answer
		if q.kind == isSame && !answer {
			v.differences++
		}
		if q.kind != isSame || answer || v.differences <= mostDifferences {
			v.pins.pins = append(v.pins.pins, pin{q, answer})
		}
	}
	return answer
}

func (v *values) pinSpelling(literal int) {
	o := operand{index: literal}
	v.ask(question{kind: isSpelled, a: o, text: strings.Clone(call{v.sql, &v.shape, nil}.text(o))})
}

// operand finds the literal or argument behind n. There is none for a constant that is the same in every statement of the shape.
func (v *values) operand(n *pg.Node) (operand, bool) {
	if parameter := n.GetParamRef(); parameter != nil {
		return operand{index: int(parameter.Number) - 1, argument: true}, parameter.Number > 0
	}
	o, found, plain := locate(n.GetAConst(), v.sql, &v.shape)
	if found && !plain {
		v.pinSpelling(o.index)
	}
	return o, plain
}

// locate finds the token of a constant. It is plain when another of its kind can take its place.
func locate(c *pg.A_Const, sql string, shape *scan.Shape) (o operand, found, plain bool) {
	at := int(c.GetLocation())
	if c == nil || at < 0 || at >= len(sql) || c.Isnull || c.GetBoolval() != nil {
		return o, false, false
	}
	index, direct := slices.BinarySearchFunc(shape.Literals, at, func(l scan.Literal, at int) int { return l.Start - at })
	if index == len(shape.Literals) || !direct && sql[at] != '-' || shape.Literals[index].Kind == scan.Verbatim {
		return o, false, false
	}
	// The grammar folds signs into a number, and -0 or -(-1) loses them.
	negative := c.GetIval().GetIval() < 0 || strings.HasPrefix(c.GetFval().GetFval(), "-")
	return operand{index: index, negative: negative}, true, direct != negative
}

func constantInt(c *pg.A_Const) (int64, bool) {
	if c.GetIval() != nil {
		return int64(c.GetIval().Ival), true
	}
	value, err := strconv.ParseInt(c.GetFval().GetFval(), 10, 64)
	return value, err == nil
}

// Int serves scope.
func (v *values) Int(literal *pg.Node) (int64, bool) {
	value, isInt := constantInt(literal.GetAConst())
	if o, varies := v.operand(literal); isInt && varies {
		v.pinSpelling(o.index)
	}
	return value, isInt
}

// Within serves scope.
func (v *values) Within(n *pg.Node, low, high int64) bool {
	if o, varies := v.operand(n); varies {
		return v.ask(question{kind: isWithin, a: o, low: low, high: high})
	}
	value, ok := constantInt(n.GetAConst())
	return ok && low <= value && value <= high
}

// Has serves scope.
func (v *values) Has(n *pg.Node, t trait.Trait) bool {
	if o, varies := v.operand(n); varies {
		return v.ask(question{kind: hasTrait, a: o, trait: t.Kind, text: strings.Clone(t.Text)})
	}
	if c := n.GetAConst(); c.GetBoolval() != nil {
		return t.Of(c.GetBoolval().Boolval)
	}
	return false
}

// Text serves scope.
func (v *values) Text(literal *pg.Node) (string, bool) {
	text := literal.GetAConst().GetSval()
	if text == nil {
		return "", false
	}
	if o, varies := v.operand(literal); varies {
		v.pinSpelling(o.index)
	}
	return text.Sval, true
}

// Same serves scope.
func (v *values) Same(a, b *pg.Node) bool {
	left, leftVaries := v.operand(a)
	right, rightVaries := v.operand(b)
	switch {
	case leftVaries && rightVaries && left == right:
		return true
	case left.argument || right.argument:
		return leftVaries && rightVaries && v.ask(question{kind: isSame, a: left, b: right}) && v.sameType(a, b)
	case leftVaries && rightVaries:
		return left.negative == right.negative && v.shape.Literals[left.index].Kind == v.shape.Literals[right.index].Kind &&
			v.ask(question{kind: isSame, a: left, b: right})
	case leftVaries && sameKind(a, b):
		v.pinSpelling(left.index)
	case rightVaries && sameKind(a, b):
		v.pinSpelling(right.index)
	}
	return pgast.Equal(a, b)
}

func sameKind(a, b *pg.Node) bool {
	x, y := a.GetAConst(), b.GetAConst()
	return x.GetIval() != nil && y.GetIval() != nil || x.GetFval() != nil && y.GetFval() != nil || x.GetSval() != nil && y.GetSval() != nil
}

func (v *values) sameType(a, b *pg.Node) bool {
	left, known := v.ParameterType(a.GetParamRef().GetNumber())
	right, _ := v.ParameterType(b.GetParamRef().GetNumber())
	return known && left == right
}

// ParameterType serves scope.
func (v *values) ParameterType(number int32) (pgcatalog.Type, bool) {
	if v.describe != nil {
		v.types, v.err = v.describe()
		v.describe = nil
	}
	if number < 1 || int(number) > len(v.types) {
		return pgcatalog.Type{}, false
	}
	return v.types[number-1], true
}
