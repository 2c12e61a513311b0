package loopquery

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

var uuidText = regexp.MustCompile(`^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$`)

// useLateral runs the whole query once per element of the keys' arrays, which
// suits any query: a top-N per key, a key of two columns, a key in a subquery.
//
//	SELECT * FROM unnest($1::bigint[]) AS batch(key1), LATERAL (... WHERE k = batch.key1 LIMIT 3) AS found
func (l *loop) useLateral(lookups []lookup) error {
	var numbers []int32
	var arrays, names []string
	for _, key := range lookups {
		if slices.Contains(numbers, key.number) {
			continue
		}
		numbers = append(numbers, key.number)
		arrays = append(arrays, fmt.Sprintf("$%d::%s[]", key.number, guessType(l.values[key.number-1])))
		names = append(names, fmt.Sprintf("key%d", len(numbers)))
	}
	outer, err := pgast.Parse(fmt.Sprintf("SELECT * FROM unnest(%s) AS batch(%s)", strings.Join(arrays, ", "), strings.Join(names, ", ")))
	if err != nil {
		return err
	}
	pgast.Walk(l.tree, func(n *pg.Node) bool {
		if i := slices.Index(numbers, n.GetParamRef().GetNumber()); i >= 0 {
			pgast.Replace(n, pgast.Column("batch", names[i]))
		}
		return true
	})
	s := outer.GetSelectStmt()
	s.FromClause = append(s.FromClause, pgast.Derived(l.tree.GetSelectStmt(), "found", true))
	l.tree = outer
	return nil
}

// guessType names the SQL type of a key from the Go value that was sent for it.
func guessType(value any) string {
	v := reflect.Indirect(reflect.ValueOf(value))
	switch {
	case v.CanInt(), v.CanUint():
		return "bigint"
	case v.CanFloat():
		return "numeric"
	case v.Kind() == reflect.Array, v.Kind() == reflect.String && uuidText.MatchString(v.String()):
		return "uuid"
	case v.Kind() == reflect.Slice:
		return "bytea"
	case v.Kind() != reflect.Struct:
		return "text"
	case v.Type() == reflect.TypeFor[time.Time]():
		return "timestamptz"
	case v.NumField() > 0 && v.Field(0).CanInterface() && v.Field(0).Kind() != reflect.Pointer:
		return guessType(v.Field(0).Interface()) // sql.NullInt64, pgtype.UUID and their kin
	default:
		return "text"
	}
}
