package generate

import (
	"strconv"
	"strings"
)

// predicateIdioms are wrapped columns, bounds and repeated scans.
func predicateIdioms() []idiom {
	return []idiom{
		(*gen).wrappedInteger, (*gen).wrappedTime, (*gen).concatPattern, (*gen).boundedJoin, (*gen).handledNulls, (*gen).hiddenColumn,
		(*gen).repeatedTotals, (*gen).unindexedTotal, (*gen).allOfAList,
	}
}

// indexedColumns gives some data columns an index, which the rules that free a column wait for.
func (b *schemaBuilder) indexedColumns() {
	for _, t := range where(b.tables, func(t *table) bool { return !t.view }) {
		if e := t.column("e"); e.kind == date {
			b.add("CREATE INDEX ON %s (e)", t.name)
		}
		if b.chance(30) {
			b.add("CREATE INDEX ON %s (s, k)", t.name)
		}
	}
}

func (g *gen) oneTable(sc *scope) *input {
	return startWith(sc, g.table(sc, prefer(g.dice, g.schema.tables, func(t *table) bool { return !t.view })))
}

func (g *gen) wrappedInteger(sc *scope, req request) relation {
	in := g.oneTable(sc)
	column := g.like(expr{kind: integer, domain: in.own[0].column("id").domain}, in.own[0].columns).sql
	operand := g.number("1", "2", "-1", "0", "3")
	wrapped := g.oneOf(column, column+" + "+operand, operand+" - "+column, column+" * 2 - "+operand, column+"::numeric")
	value := func() string {
		return g.oneOf(g.value(integer), g.value(numeric)+"::numeric", g.value(float)+"::float8", "(SELECT max(x) FROM slots)", "1e30", "NULL::numeric")
	}
	in.filter(g.oneOf(g.compare(wrapped, g.operator(), value()), wrapped+" BETWEEN "+value()+" AND "+value(), wrapped+" IN ("+value()+", 2.0)"))
	return g.plain(in, req)
}

func (g *gen) wrappedTime(sc *scope, req request) relation {
	in := startWith(sc, g.table(sc, prefer(g.dice, g.schema.tables, func(t *table) bool { return t.column("e").kind == date })))
	if e := in.own[0].column("e"); e.kind == date {
		span := "interval '" + g.oneOf("1 day", "1 month", "-1 year", "1 month -3 days", "36 hours") + "'"
		if wrapped := g.oneOf(e.sql+" + "+span, e.sql+" - "+span, e.sql+"::date", "date_trunc('"+g.oneOf("month", "year", "week")+"', "+e.sql+")", ""); wrapped != "" {
			in.filter(g.compare(wrapped, g.operator(), g.value(date)))
		} else {
			in.filter(g.compare(g.value(date)+"::timestamp - "+e.sql, g.operator(), span))
		}
	}
	return g.plain(in, req)
}

func (g *gen) concatPattern(sc *scope, req request) relation {
	in := g.oneTable(sc)
	part := g.oneOf(g.value(text)+"::text", "NULL", g.value(integer)+"::int", g.value(padded)+"::char(2)")
	in.filter(fill(g.oneOf("@", "lower(@)"), in.own[0].column("s").sql) + " LIKE concat(" + part + ", '%')")
	return g.plain(in, req)
}

func (g *gen) handledNulls(sc *scope, req request) relation {
	in := g.oneTable(sc)
	c := in.own[0].column(g.oneOf("id", "p", "s", "k", "e"))
	if c.kind == opaque {
		return g.plain(in, req)
	}
	value := func() string {
		return g.value(pick(g.dice, append([]kind{c.kind, c.kind, c.kind}, kinds[c.kind].meets...)))
	}
	defaulted := "coalesce(" + c.sql + ", " + value() + ")"
	in.filter(g.oneOf(g.compare(defaulted, g.operator(), value()), defaulted+" IN ("+value()+", "+value()+")",
		c.sql+" IS NOT DISTINCT FROM "+value(), "coalesce("+g.compare(c.sql, g.operator(), value())+", false)"))
	return g.plain(in, req)
}

func (g *gen) hiddenColumn(sc *scope, req request) relation {
	in := g.oneTable(sc)
	id, s := in.own[0].column("id").sql, in.own[0].column("s").sql
	part := g.valueOf(text, "a", "", "%", "_", "1", "01", "-1", "a ")
	in.filter(g.oneOf("strpos("+s+", "+part+") > 0", "position("+part+" IN "+s+") = 1", "left("+s+", 1) = "+part, id+"::text = "+part,
		"ARRAY["+s+"]::text[] <@ ARRAY["+part+"::text, NULL, 'b']"))
	return g.plain(in, req)
}

func (g *gen) boundedJoin(sc *scope, req request) relation {
	in := g.oneTable(sc)
	key := in.own[0].column(g.oneOf("id", "p"))
	other := g.table(sc, g.tableNear([]expr{key}))
	g.attach(in, g.joinKind(), other, key.sql+" = "+g.like(key, other.columns).sql)
	in.filter(g.compare(key.sql, g.operator(), g.value(key.kind)))
	return g.plain(in, req)
}

// repeatedTotals aggregates one table several times, as a dashboard does.
func (g *gen) repeatedTotals(sc *scope, req request) relation {
	in := g.parents(sc)
	inner := in.nested()
	rows := startWith(inner, g.table(inner, g.tableNear(readable(in.own))))
	if g.chance(50) {
		rows.filter(g.link(readable(in.own), readable(rows.own)))
	}
	outputs := g.outputs(in.scope, req)
	for range 2 + g.below(2) {
		filtered := *rows
		if g.chance(85) {
			filtered.filters = append([]string{g.comparison(pick(g.dice, []*scope{inner.apartFromOuter(), inner}))}, rows.filters...)
		}
		outputs = append(outputs, asValue(g.aggregates(rows)[0], filtered.String()))
	}
	return g.finish(&block{input: in, outputs: outputs}, req)
}

func (g *gen) unindexedTotal(sc *scope, req request) relation {
	in := g.parents(sc)
	rows := g.oneTable(in.nested())
	rows.filter(g.compare(fill(g.oneOf("@", "coalesce(@, 0)"), rows.own[0].column("x").sql), g.operator(), g.like(expr{kind: integer}, readable(in.own)).sql))
	rows.filter(g.comparison(rows.apartFromOuter()))
	return g.finish(&block{input: in, outputs: append(g.outputs(in.scope, req), asValue(g.aggregates(rows)[0], rows.String()))}, req)
}

// allOfAList asks for the parents that have a child for each of some values.
func (g *gen) allOfAList(sc *scope, req request) relation {
	in := g.parents(sc)
	rows := g.oneTable(in.nested())
	key, label := rows.own[0].column(g.oneOf("p", "id", "q")), rows.own[0].column(g.oneOf("k", "x", "s", "n"))
	values := []string{g.value(label.kind), g.value(label.kind), g.value(label.kind)}[:2+g.below(4)/3]
	rows.filter(g.oneOf(label.sql+" IN ("+list(values)+")", "("+label.sql+" = "+strings.Join(values, " OR "+label.sql+" = ")+")"))
	count, parent := g.oneOf("count(DISTINCT "+label.sql+")", "count(*)"), g.like(key, readable(in.own)).sql
	enough := g.oneOf(" = ", " >= ") + strconv.Itoa(len(values))
	if g.chance(30) {
		rows.filter(key.sql + " = " + parent)
		in.filter("(SELECT " + count + rows.String() + ")" + enough)
	} else {
		in.filter(parent + g.maybe(20, " NOT") + " IN (SELECT " + key.sql + rows.String() + " GROUP BY 1 HAVING " + count + enough + ")")
	}
	return g.plain(in, req)
}
