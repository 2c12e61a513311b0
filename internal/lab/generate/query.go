package generate

import (
	"slices"
	"strconv"
	"strings"

	"pgregory.net/rapid"
)

// Call is a text with its bind values, each an int64, a string or nil.
type Call struct {
	SQL  string
	Args []any
}

// Query is a statement, with what is certain about its answer.
type Query struct {
	Call
	// Variant is the same statement with some other literals and bind values.
	Variant Call
	Writes  bool
	// SortedBy lists the columns, from zero, whose values come in a certain order.
	SortedBy []int
	// KeepsErrors is true when all that can fail is computed for each row that the client gets, so no error may go away.
	KeepsErrors bool
	// Risky is true when something in it fails for some values.
	Risky   bool
	columns []expr
}

// Canonical spells a value of a column alike for all those that the server was free to choose from.
func (q Query) Canonical(column int, value string) string {
	if q.columns[column].loose {
		return q.SortKey(column, value)
	}
	return value
}

// SortKey spells a value of a column alike for all those that tie with it.
func (q Query) SortKey(column int, value string) string {
	return q.columns[column].kind.canonical(value)
}

// gen is the state of one query in the making.
type gen struct {
	dice
	schema *Schema
	// budget is how many more subqueries and joins may be made.
	budget int
	// binds is the percentage of values that are bind parameters.
	binds  int
	values []value
	names  int
	// perilous asks for much that fails without its guard, and shadows for outputs with the names of system columns.
	perilous, shadows bool
	// hazards counts the expressions that can fail, and certain those of them that run for each row of the answer.
	hazards, certain int
}

// value is a literal or bind parameter. Until the end, a text holds its index between two marks.
type value struct {
	kind  kind
	texts [2]string
	bound bool
}

const (
	mark = "\x00"
	null = "NULL"
)

// Queries generates queries on the schema.
func (s *Schema) Queries() *rapid.Generator[Query] {
	return rapid.Custom(func(t *rapid.T) Query {
		g := &gen{dice: dice{t}, schema: s}
		g.budget, g.binds = pick(g.dice, []int{1, 2, 2, 3, 3, 4, 4, 5, 6, 9}), pick(g.dice, []int{0, 0, 0, 50, 100})
		g.perilous, g.shadows = g.chance(30), g.chance(6)
		var r relation
		writes := g.chance(5)
		if writes {
			r = g.write()
		} else {
			r = g.query(&scope{}, request{top: true})
		}
		return Query{
			Call: g.render(r.sql, 0), Variant: g.render(r.sql, 1), Writes: writes, SortedBy: r.sortedBy,
			KeepsErrors: g.hazards == g.certain && g.hazards > 0, Risky: g.hazards > 0, columns: r.columns,
		}
	})
}

// spend reports whether there is room for another subquery or join.
func (g *gen) spend() bool {
	g.budget--
	return g.budget >= 0
}

func (g *gen) fresh(stem string) string {
	g.names++
	return stem + strconv.Itoa(g.names) + "_"
}

// value returns a constant that takes its type from what it is compared with.
func (g *gen) value(k kind) string { return g.valueOf(k, kinds[k].values...) }

func (g *gen) number(choices ...string) string { return g.valueOf(integer, choices...) }

func (g *gen) valueOf(k kind, choices ...string) string {
	v := value{kind: k, bound: g.binds > 0 && k != boolean && g.chance(g.binds)}
	v.texts[0] = pick(g.dice, choices)
	if v.texts[1] = v.texts[0]; g.chance(35) {
		v.texts[1] = pick(g.dice, choices)
	}
	return g.place(v)
}

func (g *gen) place(v value) string {
	g.values = append(g.values, v)
	return mark + strconv.Itoa(len(g.values)-1) + mark
}

// again repeats a text with its values given anew, as ORMs give them. In the variant, one may differ.
func (g *gen) again(sql string) string {
	parts := strings.Split(sql, mark)
	for i := 1; i < len(parts); i += 2 {
		index, _ := strconv.Atoi(parts[i])
		v := g.values[index]
		if v.kind == integer && g.chance(15) {
			v.texts[1] = "1"
		}
		parts[i] = g.place(v)
	}
	return strings.Join(parts, "")
}

func (g *gen) render(sql string, variant int) Call {
	var call Call
	var bound []int
	parts := strings.Split(sql, mark)
	for i := 1; i < len(parts); i += 2 {
		index, _ := strconv.Atoi(parts[i])
		v := g.values[index]
		switch {
		case v.bound:
			if !slices.Contains(bound, index) {
				bound, call.Args = append(bound, index), append(call.Args, v.argument(variant))
			}
			parts[i] = "$" + strconv.Itoa(slices.Index(bound, index)+1)
		case v.texts[variant] == null:
			parts[i] = null
		default:
			parts[i] = v.kind.literal(v.texts[variant])
		}
	}
	call.SQL = strings.Join(parts, "")
	return call
}

func (v value) argument(variant int) any {
	if v.texts[variant] == null {
		return nil
	}
	if number, err := strconv.ParseInt(v.texts[variant], 10, 64); err == nil && v.kind == integer {
		return number
	}
	return v.texts[variant]
}
