package generate

import (
	"fmt"
	"slices"
	"strings"
)

// firstRowIdioms are the first rows of each group.
func firstRowIdioms() []idiom {
	return []idiom{(*gen).firstByRivals, (*gen).firstOfGroups, (*gen).firstOfParents}
}

// grouping is a table with the columns that make its groups and sort them.
type grouping struct {
	*input
	rows  *source
	keys  []string
	value string
	// parent is the table that p refers to, if it is joined.
	parent *source
}

func (g *gen) grouping(sc *scope) *grouping {
	in := &input{scope: sc.apart()}
	t := g.tableNear(nil)
	gr := &grouping{input: in, keys: strings.Fields(g.oneOf("p", "p", "p", "k", "s", "n", "p k", "q")), value: g.oneOf("x", "id", "id", "n", "s", "k", "u")}
	if g.chance(45) {
		domain := t.column("p").domain
		gr.parent = g.table(in.scope, prefer(g.dice, g.schema.tables, func(other *table) bool { return other.name+".id" == domain }))
		in.add("", gr.parent, "")
	}
	gr.rows = g.table(in.scope, t)
	switch {
	case gr.parent == nil:
		in.add("", gr.rows, "")
	case gr.parent.column("id").kind != gr.rows.column("p").kind:
		in.add(" CROSS JOIN ", gr.rows, "")
	default:
		on := " ON " + g.compare(gr.rows.column("p").sql, "=", gr.parent.column("id").sql)
		in.add(g.oneOf(innerJoin, leftJoin), gr.rows, on+g.maybe(20, " AND "+g.plainFilter(gr.rows)))
	}
	if !gr.rows.column(gr.value).sortable() {
		gr.value = "x"
	}
	return gr
}

func (g *gen) plainFilter(s *source) string {
	column := s.column(g.oneOf("x", "k", "p", "s"))
	return g.compare(column.sql, g.operator(), g.value(column.kind))
}

func (gr *grouping) keysOf(s *source) (keys []expr) {
	for _, name := range gr.keys {
		keys = append(keys, s.column(name))
	}
	return keys
}

// decorate now and then joins another table to the rows.
func (g *gen) decorate(gr *grouping) {
	if g.chance(25) {
		other := g.table(gr.scope, g.tableNear(nil))
		gr.add(g.oneOf(innerJoin, leftJoin), other, " ON "+other.column("k").sql+" = "+gr.rows.column(g.oneOf("k", "x")).sql)
	}
}

// firstByRivals compares each row with the others of its group.
func (g *gen) firstByRivals(sc *scope, req request) relation {
	gr := g.grouping(sc)
	g.decorate(gr)
	row, rival := gr.rows, g.table(gr.nested(), gr.rows.table)
	var same, filters []string
	for _, key := range gr.keys {
		if g.chance(12) {
			same = append(same, rival.column(key).sql+" IS NOT DISTINCT FROM "+row.column(key).sql)
		} else {
			same = append(same, g.compare(rival.column(key).sql, "=", row.column(key).sql))
		}
	}
	if g.chance(35) {
		filter := g.plainFilter(rival)
		if filters = append(filters, filter); g.chance(60) {
			gr.filter(g.again(strings.ReplaceAll(filter, rival.alias+".", row.alias+".")))
		}
	}
	own, theirs := row.column(gr.value).sql, rival.column(gr.value).sql
	extreme, keys := g.oneOf("max(", "min(")+theirs+")", list(sqlOf(gr.keysOf(rival)))
	rivals := " FROM " + rival.sql + " WHERE " + strings.Join(slices.Concat(same, filters), " AND ")
	groups := " FROM " + rival.sql + " WHERE " + strings.Join(append(filters, "true"), " AND ") + " GROUP BY " + keys
	switch g.below(11) {
	case 0:
		gr.filter(g.compare(own, "=", "(SELECT "+extreme+rivals+")"))
	case 1:
		gr.filter(g.oneOf(own+" IN (SELECT ", "("+list(sqlOf(gr.keysOf(row)))+", "+own+") IN (SELECT "+keys+", ") + extreme + groups + ")")
	case 2:
		first, best := gr.keysOf(rival)[0], row.column(gr.value)
		m := g.derived(gr.scope, relation{
			sql: "SELECT " + first.sql + " AS key, " + extreme + " AS best, " + g.oneOf("max(", "min(") + theirs + ") AS other" + groups,
			columns: []expr{
				{kind: first.kind, name: "key", loose: !first.kind.exact()},
				{kind: best.kind, name: "best", loose: !best.kind.exact()}, {kind: best.kind, name: "other", loose: !best.kind.exact()},
			},
		})
		gr.add(innerJoin, m, " ON "+m.columns[1].sql+" = "+own+g.maybe(85, " AND "+m.columns[0].sql+" = "+gr.keysOf(row)[0].sql))
	case 3, 4:
		order := " ORDER BY " + g.maybe(60, rival.column("x").sql+g.direction()+", ") + theirs + g.direction()
		first := "(SELECT " + theirs + rivals + order
		if g.chance(60) {
			gr.filter(own + " = " + first + " LIMIT 1)")
		} else {
			gr.filter(own + " IN " + first + " LIMIT " + g.number("2", "1", "3", "0") + ")")
		}
	case 5:
		gr.filter("NOT EXISTS (SELECT 1" + rivals + " AND " + g.ahead(rival, row, gr.value) + ")")
	case 6:
		gr.filter("(SELECT count(*)" + rivals + " AND " + g.ahead(rival, row, gr.value) + ")" + g.oneOf(" < ", " <= ") + g.number("2", "1", "0"))
	case 7:
		gr.filter(own + g.oneOf(" >= ", " <= ", " > ") + "ALL (SELECT " + theirs + rivals + ")")
	case 8:
		order := " ORDER BY " + keys + ", " + g.maybe(60, rival.column("x").sql+g.direction()+", ") + theirs + g.direction()
		gr.filter(own + " IN (SELECT DISTINCT ON (" + keys + ") " + theirs + strings.TrimSuffix(groups, " GROUP BY "+keys) + order + ")")
	case 9:
		best := row.column(gr.value)
		m := g.named(gr.scope, "LATERAL (SELECT "+theirs+" AS best"+rivals+" ORDER BY "+theirs+g.direction()+" LIMIT "+g.number("1", "1", "2")+")",
			relation{columns: []expr{{kind: best.kind, name: "best", loose: !best.kind.exact()}}})
		gr.add(g.oneOf(innerJoin, leftJoin), m, " ON "+g.oneOf("true", m.columns[0].sql+" = "+own))
	default:
		gr.from += leftJoin + rival.sql + " ON " + strings.Join(slices.Concat(same, filters), " AND ") + " AND " + g.ahead(rival, row, gr.value)
		gr.filter(rival.column(g.oneOf("id", gr.value, "x")).sql + " IS NULL")
	}
	return g.finish(&block{input: gr.input, outputs: g.outputs(gr.scope, req)}, req)
}

// ahead says that rival sorts before row.
func (g *gen) ahead(rival, row *source, value string) string {
	operator, second := g.oneOf(">", "<", ">", ">="), g.oneOf("id", "k")
	a, b, c, d := rival.column(value).sql, row.column(value).sql, rival.column(second).sql, row.column(second).sql
	return g.oneOf(g.compare(a, operator, b), g.compare(a, operator, b),
		fmt.Sprintf("(%s, %s) %s (%s, %s)", a, c, operator, b, d),
		fmt.Sprintf("(%s OR %s = %s AND %s)", g.compare(a, operator, b), a, b, g.compare(c, g.oneOf(">", "<"), d)))
}

// firstOfGroups takes the first rows with DISTINCT ON, a numbering or an aggregate, of all groups or of some.
func (g *gen) firstOfGroups(sc *scope, req request) relation {
	gr := g.grouping(sc)
	g.decorate(gr)
	keys, value := gr.keysOf(gr.rows), gr.rows.column(gr.value)
	if gr.parent != nil && g.chance(60) {
		keys = []expr{gr.parent.column(g.oneOf("id", "id", "k"))}
	}
	if g.chance(45) {
		gr.filter(g.someOf(gr.scope, keys[0]))
	}
	if g.chance(30) {
		gr.filter(g.plainFilter(pick(g.dice, gr.own)))
	}
	b := &block{input: gr.input, onlyOutputs: true}
	for _, key := range keys {
		b.outputs = append(b.outputs, key.merged())
	}
	switch g.below(6) {
	case 0:
		b.outputs = append(b.outputs, expr{sql: g.oneOf("max(", "min(") + value.sql + ")", kind: value.kind, loose: !value.kind.exact(), local: true})
		b.grouping = " GROUP BY " + list(sqlOf(keys))
		return g.finish(b, req)
	case 1:
		b.distinct = "DISTINCT "
		return g.finish(b, req)
	case 2:
		b.outputs, b.onlyOutputs = append(b.outputs, g.ownColumn(gr.scope)), false
		b.distinct, b.leading = "DISTINCT ON ("+list(sqlOf(keys))+") ", slices.Concat(keys, []expr{value})
		return g.finish(b, req)
	}
	b.outputs = append(b.outputs, g.ownColumn(gr.scope))
	function, order := g.oneOf("row_number", "rank", "row_number", "dense_rank"), []expr{value}
	if function == "row_number" {
		order = g.complete(order, b.outputs[len(keys):], false)
	}
	items := sqlOf(order)
	for i := range items {
		items[i] += g.direction()
	}
	window, byExtreme := " OVER (PARTITION BY "+list(sqlOf(keys)), g.chance(15)
	if byExtreme {
		b.outputs = append(b.outputs, value, expr{sql: g.oneOf("max(", "min(") + value.sql + ")" + window + ")", kind: value.kind, loose: !value.kind.exact(), local: true})
	} else {
		b.outputs = append(b.outputs, expr{sql: function + "()" + window + " ORDER BY " + list(items) + ")", local: true})
	}
	outer := &input{scope: sc.apart()}
	s := g.derived(outer.scope, g.finish(b, request{unsorted: true}))
	outer.add("", s, "")
	if last := len(s.columns) - 1; byExtreme {
		outer.filter(g.compare(s.columns[last].sql, "=", s.columns[last-1].sql))
	} else {
		outer.filter(g.compare(s.columns[last].sql, g.oneOf("=", "<=", "<"), g.number("1", "2", "1", "3", "0", null)))
	}
	if g.chance(30) {
		outer.filter(g.someOf(outer.scope, s.columns[0]))
	}
	return g.plain(outer, req)
}

// firstOfParents takes the first page of the rows of some parents.
func (g *gen) firstOfParents(sc *scope, req request) relation {
	gr := g.grouping(sc)
	g.decorate(gr)
	if gr.parent != nil {
		gr.filter(g.plainFilter(gr.parent))
	} else {
		gr.filter(g.someOf(gr.scope, gr.keysOf(gr.rows)[0]))
	}
	b := &block{input: gr.input, outputs: g.outputs(gr.showing(gr.rows), req), leading: []expr{gr.rows.column(gr.value)}}
	req.paged = true
	return g.finish(b, req)
}

// someOf names some values of key.
func (g *gen) someOf(sc *scope, key expr) string {
	values := func() string { return g.value(key.kind) + ", " + g.value(key.kind) + ", " + g.value(key.kind) }
	switch g.below(4) {
	case 0:
		return g.compare(key.sql, "=", g.value(key.kind))
	case 1:
		return key.sql + " IN (" + values() + ")"
	case 2:
		return key.sql + " = ANY (CAST(ARRAY[" + values() + "] AS " + kinds[key.kind].cast + "[]))"
	}
	other := g.table(sc.nested(), g.tableNear([]expr{key}))
	return key.sql + " IN (SELECT " + g.like(key, other.columns).sql + " FROM " + other.sql + ")"
}
