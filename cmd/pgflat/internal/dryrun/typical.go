package dryrun

import (
	"context"
	"encoding/json"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/pgflat/pgflat/pgast"
)

// A histogram leaves out the most common values, which are seldom what a call asks for unless there are no others.
const readSpread = `SELECT coalesce((SELECT to_json(coalesce(histogram_bounds::text, most_common_vals::text)::text[])::text
  FROM pg_catalog.pg_stats s, pg_catalog.pg_class c
  WHERE c.oid = pg_catalog.to_regclass($1) AND s.schemaname = (SELECT nspname FROM pg_catalog.pg_namespace WHERE oid = c.relnamespace)
    AND s.tablename = c.relname AND s.attname = $2 ORDER BY s.inherited DESC LIMIT 1), '[]')`

// typicalValues returns a value for each parameter, as text, or nil if there is one that it cannot guess.
func (d *Database) typicalValues(ctx context.Context, sql string) []any {
	tree, err := pgast.Parse(sql)
	if err != nil {
		return nil
	}
	types, err := d.parameterTypes(ctx, sql)
	if err != nil {
		return nil
	}
	u, spreads := usageOf(tree), map[columnName][]string{}
	values := make([]any, len(types))
	for i, oid := range types {
		found := u.uses[i+1]
		if _, read := spreads[found.column]; !read {
			spreads[found.column] = d.spread(ctx, u.tables, found.column)
		}
		value, ok := found.among(spreads[found.column])
		if !ok {
			if value, ok = found.ofType(oid); !ok {
				return nil
			}
		}
		values[i] = value
	}
	return values
}

// spread returns a sorted sample of a column's values. A column of a subquery is looked for in all the tables.
func (d *Database) spread(ctx context.Context, tables []namedTable, column columnName) (values []string) {
	for _, exact := range []bool{true, false} {
		for _, table := range tables {
			if column.name == "" || exact != (table.alias == column.qualifier) {
				continue
			}
			var text []byte
			if d.conn.QueryRowContext(ctx, readSpread, table.quoted, column.name).Scan(&text) == nil && json.Unmarshal(text, &values) == nil && len(values) > 0 {
				return values
			}
		}
	}
	return nil
}

func (u use) among(spread []string) (value string, ok bool) {
	const arrayLength = 5
	if len(spread) == 0 {
		return "", false
	}
	from := spread[min(len(spread)/2+u.step, len(spread)-1):]
	if !u.array {
		return from[0], true
	}
	var quoted []string
	for _, item := range from[:min(len(from), arrayLength)] {
		quoted = append(quoted, `"`+strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(item)+`"`)
	}
	return "{" + strings.Join(quoted, ",") + "}", true
}

func (u use) ofType(oid uint32) (value string, ok bool) {
	known, ok := pgtype.NewMap().TypeForOID(oid)
	if !ok {
		return "", false
	}
	switch known.Name {
	case "int2", "int4", "int8", "numeric", "float4", "float8":
		if u.usual != "" {
			return u.usual, true
		}
		return strconv.Itoa(1 + u.step), true
	case "text", "varchar", "bpchar", "name", "bytea":
		return "day", true // it is a name that date_trunc and extract take too
	case "bool":
		return "true", true
	case "date", "timestamp", "timestamptz":
		return time.Now().Format(time.DateOnly), true
	case "interval":
		return "1 day", true
	case "json", "jsonb":
		return "[]", true
	case "uuid":
		return strings.Repeat("0", 32), true
	}
	return "{}", strings.HasPrefix(known.Name, "_")
}
