package generate

import (
	"slices"
	"strings"
)

// pageIdioms are windows beside pages, and ORs across tables.
func pageIdioms() []idiom {
	return []idiom{(*gen).totalBesidePage, (*gen).windowOfOneRow, (*gen).joinOnEither, (*gen).pageOfEither, (*gen).pageOfDocuments}
}

// keyedTable prefers a table whose id is a key.
func (g *gen) keyedTable(sc *scope) *source {
	return g.table(sc, prefer(g.dice, g.schema.tables, func(t *table) bool { return t.identified }))
}

// listing is what a list in an application reads: a table, perhaps joined and filtered.
func (g *gen) listing(sc *scope) *input {
	in := startWith(sc, g.keyedTable(sc))
	if g.chance(40) {
		g.joinSource(in)
	}
	if g.chance(50) {
		in.filter(g.condition(in.scope))
	}
	return in
}

func (g *gen) totalBesidePage(sc *scope, req request) relation {
	in := g.listing(sc)
	x := in.own[0].column("x").sql
	total := g.oneOf("count(*)", "count(*)", "count("+x+")", "max("+x+")", "count(*) FILTER (WHERE "+x+" > 1)") +
		" OVER (" + g.maybe(25, "PARTITION BY "+in.own[0].column(g.oneOf("k", "x", "s")).sql) + ")"
	req.paged = true
	return g.finish(&block{input: in, outputs: append(g.outputs(in.scope, req), expr{sql: total})}, req)
}

func (g *gen) windowOfOneRow(sc *scope, req request) relation {
	inner := sc.apart()
	first := g.keyedTable(inner)
	in := startWith(inner, first)
	if g.chance(40) {
		in.filter(g.condition(inner))
	}
	id, x := first.column("id"), first.column("x").sql
	var keys []string
	for range g.below(3) {
		keys = append(keys, first.column(g.oneOf("k", "x", "s", "n", "p")).sql+g.direction())
	}
	// Without a key, only what is the same for rows that tie has one right value.
	calls := []string{"rank()", "count(*)", "max(" + x + ")"}
	if first.table.identified && (len(keys) == 0 || g.chance(75)) {
		keys = append(keys, id.sql+g.direction())
		calls = append(calls, "row_number()", "lag("+x+")", "lead("+x+")", "lag("+x+", 2)", "lead("+first.column("k").sql+", 1, 7)")
	} else {
		keys = append(keys, x)
	}
	over := " OVER (" + g.maybe(30, "PARTITION BY "+first.column(g.oneOf("k", "x")).sql+" ") + "ORDER BY " + list(keys) + ")"
	b := &block{input: in, outputs: []expr{id, {sql: pick(g.dice, calls) + over}, {sql: pick(g.dice, calls) + over}}}
	s := g.derived(sc, g.finish(b, request{unsorted: true}))
	reader := startWith(sc, s)
	reader.filter(g.compare(s.columns[0].sql, "=", g.value(id.kind)))
	return g.plain(reader, req)
}

func (g *gen) joinOnEither(sc *scope, req request) relation {
	first := g.table(sc, g.tableNear(nil))
	in := startWith(sc, first)
	other := g.table(sc, g.tableNear(first.columns))
	on := "(" + g.link(first.columns, other.columns) + " OR " + g.link(first.columns, other.columns) + ")"
	if g.chance(20) {
		on = first.column("x").sql + " IN (" + other.column("k").sql + ", " + other.column("x").sql + ")"
	}
	g.attach(in, g.oneOf(innerJoin, leftJoin, leftJoin, comma), other, on)
	if g.chance(50) {
		g.join(in)
	}
	if g.chance(40) {
		in.filter(g.condition(in.scope))
	}
	return g.plain(in, req)
}

func (g *gen) pageOfEither(sc *scope, req request) relation {
	in := g.listing(sc)
	narrowed := in.showing(slices.Clone(in.own[:1+g.below(len(in.own))])...)
	if len(readable(narrowed.own[len(narrowed.own)-1:])) == 0 {
		narrowed = in.showing(in.own[0])
	}
	in.filter("(" + g.comparison(narrowed) + " OR " + g.comparison(narrowed) + ")")
	req.paged = true
	return g.plain(in, req)
}

func (g *gen) pageOfDocuments(sc *scope, req request) relation {
	in := g.listing(sc)
	first := in.own[0]
	document := g.oneOf("md5("+first.column("s").sql+")", "json_build_object('x', "+first.column("x").sql+") ->> 'x'", "row_to_json("+first.alias+") ->> 'x'")
	if strings.HasPrefix(document, "row_to_json") { // the row may hold JSON that cannot be read as text
		g.hazards++
	}
	req.paged = true
	outputs := append(g.outputs(in.scope, req), expr{sql: "(" + document + ")", kind: text, by: first.column("x").by})
	return g.finish(&block{input: in, outputs: outputs}, req)
}
