package batch

import (
	"database/sql/driver"
	"encoding/binary"
	"encoding/hex"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/text/scan"
)

const (
	// maxValues is the width of a set of positions. A call's values are its bind parameters, and then its literals.
	maxValues     = 64
	maxValueBytes = 1 << 10
	maxElements   = 64
)

// positions is a set of a call's values.
type positions uint64

func (p positions) has(i int) bool { return p&(1<<i) != 0 }

type kind uint8

const (
	opaque kind = iota // it can be compared with another call's, but is no key
	integer
	text
	uuid // sixteen bytes, which s spells out
)

// value is equal to another only if the server would be sent the same.
type value struct {
	kind kind
	n    int64
	s    string
}

func (v value) appendTo(key []byte) []byte {
	key = binary.AppendVarint(append(key, byte(v.kind)), v.n)
	return append(binary.AppendUvarint(key, uint64(len(v.s))), v.s...)
}

func (v value) String() string {
	if v.kind == integer {
		return strconv.FormatInt(v.n, 10)
	}
	return v.s
}

func appendKey(key []byte, values []value) []byte {
	for _, v := range values {
		key = v.appendTo(key)
	}
	return key
}

// appendValues reports false if the call has a value that cannot be compared.
func appendValues(values []value, s *statement, args []driver.NamedValue) ([]value, bool) {
	if len(args)+len(s.literals) > maxValues {
		return values, false
	}
	for i := range args {
		v, ok := valueOf(args[i].Value, true)
		if !ok || args[i].Name != "" || len(v.s) > maxValueBytes {
			return values, false
		}
		values = append(values, v)
	}
	for _, literal := range s.literals {
		values = append(values, literalValue(s.sql[literal.Start:literal.End], literal.Kind))
	}
	return values, true
}

func literalValue(token string, kind scan.LiteralKind) value {
	if kind == scan.Int32 || kind == scan.Int64 {
		if n, err := strconv.ParseInt(token, 10, 64); err == nil {
			return value{kind: integer, n: n}
		}
	}
	if kind == scan.String && token[0] == '\'' && !strings.Contains(token, `\`) {
		return value{kind: text, s: strings.ReplaceAll(token[1:len(token)-1], "''", "'")}
	}
	return value{s: token}
}

// valueOf reads an argument as a driver would. pgx takes them unconverted. If nested is false, it must hold no other.
func valueOf(arg driver.Value, nested bool) (value, bool) {
	switch arg := arg.(type) {
	case nil:
		return value{}, true
	case int64:
		return value{kind: integer, n: arg}, true
	case int:
		return value{kind: integer, n: int64(arg)}, true
	case string:
		return value{kind: text, s: arg}, true
	case [16]byte:
		return value{kind: uuid, s: string(AppendUUID(nil, arg[:]))}, true
	case time.Time:
		return value{s: "time " + arg.Format(time.RFC3339Nano)}, true
	case driver.Valuer:
		if v := reflect.ValueOf(arg); v.Kind() == reflect.Pointer && v.IsNil() || !sidequery.Reusable([]driver.NamedValue{{Value: arg}}) {
			return value{}, false
		}
		plain, err := arg.Value()
		if err != nil || !driver.IsValue(plain) {
			return value{}, false
		}
		return valueOf(plain, nested)
	}
	return reflectedValue(reflect.ValueOf(arg), nested)
}

func reflectedValue(v reflect.Value, nested bool) (value, bool) {
	t := v.Type()
	// pgx may send what a method returns. Equal values still give equal results, but these tell nothing of the key.
	plain := t.NumMethod() == 0
	switch k := v.Kind(); {
	case t.PkgPath() == "github.com/jackc/pgx/v5": // an option of the call
		return value{}, false
	case v.CanInt() && plain:
		return value{kind: integer, n: v.Int()}, true
	case v.CanUint() && plain && v.Uint() <= math.MaxInt64:
		return value{kind: integer, n: int64(v.Uint())}, true //nolint:gosec // checked above
	case k == reflect.String && plain:
		return value{kind: text, s: v.String()}, true
	case v.CanInt():
		return value{n: v.Int(), s: t.String()}, true
	case v.CanFloat():
		return value{n: int64(math.Float64bits(v.Float())), s: t.String()}, true //nolint:gosec // only the bits count
	case k == reflect.String:
		return value{s: t.String() + " " + v.String()}, true
	case k == reflect.Bool && v.Bool():
		return value{n: 1, s: t.String()}, true
	case k == reflect.Bool, (k == reflect.Pointer || k == reflect.Slice) && v.IsNil():
		return value{s: t.String()}, true
	case k == reflect.Slice && t.Elem().Kind() == reflect.Uint8 && v.Len() <= maxValueBytes:
		return value{n: 1, s: t.String() + " " + string(v.Bytes())}, true
	case k == reflect.Pointer && nested && (plain || t.Elem() == reflect.TypeFor[time.Time]()):
		return valueOf(v.Elem().Interface(), false)
	case k == reflect.Slice && nested && v.Len() <= maxElements:
		all := []byte(t.String())
		for i := range v.Len() {
			element, ok := valueOf(v.Index(i).Interface(), false)
			if all = element.appendTo(all); !ok {
				return value{}, false
			}
		}
		return value{n: 1, s: string(all)}, true
	}
	return value{}, false
}

// AppendUUID spells out sixteen bytes as the server does.
func AppendUUID(to, bytes []byte) []byte {
	to = hex.AppendEncode(to, bytes[:4])
	for _, group := range [...][]byte{bytes[4:6], bytes[6:8], bytes[8:10], bytes[10:]} {
		to = hex.AppendEncode(append(to, '-'), group)
	}
	return to
}
