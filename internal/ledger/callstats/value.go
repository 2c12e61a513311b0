package callstats

import (
	"database/sql/driver"
	"hash/maphash"
	"math"
	"reflect"
	"time"

	"github.com/jackc/pgx/v5"
)

var seed = maphash.MakeSeed()

func mix(hash, value uint64) uint64 {
	const oddConstant = 0x9e3779b97f4a7c15
	hash = (hash ^ value) * oddConstant
	return hash ^ hash>>32 + 1
}

// withoutOptions drops the leading arguments that pgx takes as options.
func withoutOptions(args []driver.NamedValue) []driver.NamedValue {
	for len(args) > 0 {
		switch args[0].Value.(type) {
		case pgx.QueryExecMode, pgx.QueryResultFormats, pgx.QueryResultFormatsByOID:
			args = args[1:]
		default:
			return args
		}
	}
	return args
}

// hashValue tells keys apart. pgx takes arguments of any type, so they arrive
// unconverted. No method of theirs is called.
func hashValue(value driver.Value) uint64 {
	switch v := value.(type) {
	case int64:
		return uint64(v)
	case int:
		return uint64(v)
	case string:
		return maphash.String(seed, v)
	case []byte:
		return hashBytes(v)
	case time.Time:
		return uint64(v.UnixNano())
	}
	const depth = 3 // a pointer to a struct of an array, as *pgtype.UUID is
	return hashReflected(reflect.ValueOf(value), depth)
}

func hashBytes(b []byte) uint64 {
	const enough = 256
	return maphash.Bytes(seed, b[:min(len(b), enough)])
}

// hashReflected gives all slices one hash: a query that takes one is a batch already.
func hashReflected(v reflect.Value, depth int) (hash uint64) {
	const mostParts = 16
	switch {
	case depth < 0 || !v.IsValid():
	case v.CanInt():
		return uint64(v.Int())
	case v.CanUint():
		return v.Uint()
	case v.CanFloat():
		return math.Float64bits(v.Float())
	case v.Kind() == reflect.String:
		return maphash.String(seed, v.String())
	case v.Kind() == reflect.Pointer, v.Kind() == reflect.Interface:
		return hashReflected(v.Elem(), depth-1)
	case v.Kind() == reflect.Array:
		for i := range min(v.Len(), mostParts) {
			hash = mix(hash, hashReflected(v.Index(i), depth-1))
		}
	case v.Kind() == reflect.Struct:
		for i := range min(v.NumField(), mostParts) {
			hash = mix(hash, hashReflected(v.Field(i), depth-1))
		}
	}
	return hash
}
