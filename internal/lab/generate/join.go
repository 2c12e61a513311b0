package generate

import (
	"fmt"
	"slices"
	"strings"
)

const (
	innerJoin = " JOIN "
	leftJoin  = " LEFT JOIN "
	rightJoin = " RIGHT JOIN "
	fullJoin  = " FULL JOIN "
	comma     = ", "
)

func (g *gen) join(in *input) {
	if g.perilous && g.chance(45) {
		g.joinPerilous(in)
		return
	}
	choose(g.dice, []weighted[func(*input)]{
		{40, g.joinSource},
		{14, g.joinLateral},
		{7, g.joinTwice},
		{6, g.joinGrouped},
		{6, g.joinNumbered},
		{5, g.joinPadded},
		{5, g.joinOneRow},
		{5, g.joinUsing},
		{5, g.joinNested},
		{4, g.joinMissing},
		{3, g.joinFunction},
	})(in)
}

func (g *gen) joinKind() string {
	return choose(g.dice, []weighted[string]{{8, innerJoin}, {10, leftJoin}, {3, comma}, {1, rightJoin}, {1, fullJoin}})
}

// joinable returns the columns that the next ON can see.
func (in *input) joinable() []expr {
	var columns []expr
	for _, s := range in.own[in.reach:] {
		columns = append(columns, s.columns...)
	}
	return columns
}

// attach joins s, and then may put some of its columns out of use.
func (g *gen) attach(in *input, how string, s *source, on string) {
	if how == comma {
		in.reach = len(in.own)
		in.add(how, s, "")
		in.filter(on)
	} else {
		if g.chance(15) {
			on += " AND " + g.condition(in.showing(append(slices.Clone(in.own[in.reach:]), s)...).hiding(in.own[:in.reach]))
		}
		in.add(how, s, " ON "+on)
	}
	switch roll := g.below(10); {
	case roll >= 7:
		s.readable = nil
	case roll == 6:
		s.readable = where(s.readable, func(e expr) bool { return e.name == "id" })
	}
}

// hiding keeps subqueries from taking the aliases of sources that are out of sight.
func (sc *scope) hiding(sources []*source) *scope {
	sc.outer = slices.Clone(sc.outer)
	for _, s := range sources {
		sc.outer = append(sc.outer, &source{alias: s.alias})
	}
	return sc
}

func (g *gen) joinSource(in *input) {
	s := g.source(in.scope, in.joinable())
	g.attach(in, g.joinKind(), s, g.link(in.joinable(), s.columns))
}

func (g *gen) joinLateral(in *input) {
	s := g.derived(in.scope, g.query(in.nested(), request{near: in.joinable(), correlated: !g.chance(10), wide: true}))
	s.sql = "LATERAL " + s.sql
	on := "true"
	if g.chance(15) {
		on = g.link(in.joinable(), s.columns)
	}
	g.attach(in, g.oneOf(leftJoin, leftJoin, innerJoin, comma), s, on)
}

// joinTwice makes one join under two aliases.
func (g *gen) joinTwice(in *input) {
	original := g.source(&scope{outer: in.outer, ctes: in.ctes, prefix: g.fresh("j")}, in.joinable())
	on := g.link(in.joinable(), original.columns) + g.maybe(20, " AND "+g.comparison(in.showing(original)))
	how := g.oneOf(leftJoin, innerJoin)
	for range 2 {
		alias := g.alias(in.scope)
		rename := strings.NewReplacer(original.alias, alias).Replace
		if strings.Contains(original.sql, "SELECT") || strings.Contains(on, alias+".") {
			alias = g.fresh("r")
			rename = strings.NewReplacer(original.alias, alias).Replace
		}
		s := &source{sql: rename(original.sql), alias: alias, table: original.table}
		for _, e := range original.columns {
			e.sql, e.by = rename(e.sql), rename(e.by)
			s.columns = append(s.columns, e)
		}
		s.readable = slices.Clone(s.columns)
		g.attach(in, how, s, g.oneOf(rename(on), g.again(rename(on))))
		if g.chance(20) {
			how = g.oneOf(leftJoin, innerJoin)
		}
	}
}

func (g *gen) joinGrouped(in *input) {
	inner := g.input(in.apart(), request{near: in.joinable()})
	s := g.derived(in.scope, g.grouped(inner, request{wide: true}))
	g.attach(in, g.joinKind(), s, g.link(in.joinable(), s.columns[:1]))
}

func (g *gen) joinNumbered(in *input) {
	s, bound := g.numbered(in.scope, true)
	on := g.link(in.joinable(), s.columns[:1])
	if g.chance(25) {
		g.attach(in, g.joinKind(), s, on)
		in.filter(bound)
		return
	}
	g.attach(in, g.joinKind(), s, on+" AND "+bound)
}

// joinPadded writes the default-if-empty idiom.
func (g *gen) joinPadded(in *input) {
	sc, lateral := in.apart(), g.chance(70)
	if lateral {
		sc = in.nested()
	}
	dummy := g.derived(sc, relation{sql: g.oneOf("SELECT NULL::int AS x", "SELECT 1 AS x", "SELECT 1 AS x WHERE false"), columns: []expr{{name: "x"}}})
	if !g.chance(10) {
		dummy.readable = nil
	}
	inner := startWith(sc, dummy)
	padded := g.source(sc, in.joinable())
	on := g.comparison(sc.showing(padded))
	if lateral {
		on = g.link(in.joinable(), padded.columns)
	}
	inner.add(leftJoin, padded, " ON "+on)
	s := g.derived(in.scope, g.finish(&block{input: inner, outputs: g.outputs(sc, request{wide: true})}, request{unsorted: true}))
	if lateral {
		s.sql = "LATERAL " + s.sql
	}
	g.attach(in, g.oneOf(innerJoin, leftJoin, comma), s, "true")
}

// joinOneRow joins a row that is looked up by key, only to compare with it.
func (g *gen) joinOneRow(in *input) {
	s := g.table(in.scope, g.tableNear(in.joinable()))
	on := g.pinned(s) + " AND "
	if g.chance(60) {
		inner := g.lookup(in.apart(), s.table)
		s, on = g.derived(in.scope, g.finish(&block{input: inner, outputs: g.outputs(inner.scope, request{wide: true})}, request{})), ""
	}
	e := g.ownColumn(in.showing(s))
	on += "(" + g.compare(g.like(e, in.joinable()).sql, g.operator(), e.sql) + g.maybe(15, " OR "+e.sql+" IS NULL") + ")"
	g.attach(in, g.oneOf(comma, innerJoin), s, on)
	if !g.chance(15) {
		s.readable = nil
	}
}

func (g *gen) joinUsing(in *input) {
	s, left := g.source(in.scope, in.joinable()), in.own[0]
	shared := where(s.columns, func(r expr) bool {
		return r.sortable() && slices.ContainsFunc(left.columns, func(l expr) bool { return l.name == r.name && l.kind == r.kind })
	})
	if len(in.own) > 1 || len(shared) == 0 {
		g.attach(in, g.joinKind(), s, g.link(in.joinable(), s.columns))
		return
	}
	r := prefer(g.dice, shared, func(e expr) bool { return e.isKey() || e.name == "k" })
	l, how := left.column(r.name), g.oneOf(innerJoin, leftJoin, rightJoin, fullJoin)
	if common := where(s.columns, func(r expr) bool {
		return slices.ContainsFunc(left.columns, func(l expr) bool { return l.name == r.name })
	}); len(common) == 1 && g.chance(50) {
		in.add(" NATURAL"+how, s, "")
	} else {
		in.add(how, s, " USING ("+r.name+")")
	}
	// An inner join shows either side's value, whichever needs no cast.
	merged := expr{sql: fmt.Sprintf("COALESCE(%s, %s)", l.sql, r.sql), kind: l.kind, name: l.name, loose: !l.kind.exact()}
	in.star = append([]expr{merged}, where(in.star, func(e expr) bool { return e.name != r.name })...)
}

// joinNested joins a join in parentheses.
func (g *gen) joinNested(in *input) {
	left := in.joinable()
	first := g.source(in.scope, left)
	second := g.source(&scope{own: append(slices.Clone(in.own), first), outer: in.outer, ctes: in.ctes, prefix: in.prefix}, first.columns)
	in.add(g.oneOf(leftJoin, leftJoin, innerJoin, rightJoin, fullJoin)+"(", first, "")
	in.add(g.oneOf(innerJoin, innerJoin, leftJoin, fullJoin), second,
		" ON "+g.link(first.columns, second.columns)+") ON "+g.link(left, pick(g.dice, []*source{first, second}).columns))
	for _, s := range []*source{first, second} {
		if g.chance(35) {
			s.readable = nil
		}
	}
}

// joinMissing keeps the rows for which a LEFT JOIN finds nothing.
func (g *gen) joinMissing(in *input) {
	s := g.table(in.scope, g.tableNear(in.joinable()))
	g.attach(in, leftJoin, s, g.link(in.joinable(), s.columns))
	in.filter(s.column(g.oneOf("id", "id", "x", "k")).sql + " IS NULL")
}

func (g *gen) joinFunction(in *input) {
	count := g.like(expr{kind: integer}, where(in.joinable(), func(e expr) bool { return e.domain != "" })).sql
	sql := g.oneOf("(VALUES (1), (2), (2), (NULL))", "generate_series(1, "+count+")", "unnest(ARRAY[0, 1, 1])", "(SELECT 1)")
	alias := g.alias(in.scope)
	columns := []expr{{sql: alias + ".x", name: "x", plain: true}}
	s := &source{sql: sql + " " + alias + " (x)", alias: alias, columns: columns, readable: slices.Clone(columns)}
	g.attach(in, g.oneOf(innerJoin, leftJoin, comma), s, g.oneOf("true", g.link(in.joinable(), columns)))
}

// decorated writes a page of rows, each with the rows that it refers to.
func (g *gen) decorated(sc *scope, req request) relation {
	first := g.table(sc, g.tableNear(nil))
	in := startWith(sc, first)
	for len(in.own) == 1 || g.chance(40) {
		from := pick(g.dice, in.own[in.reach:])
		reference := from.column(g.oneOf("p", "q"))
		parent := g.table(sc, g.owner(reference))
		on, how := parent.alias+".id = "+reference.sql, g.oneOf(leftJoin, leftJoin, innerJoin, innerJoin, comma)
		if parent.table.composite {
			on += " AND " + parent.alias + ".k = " + from.alias + ".k"
		}
		if len(in.own) == 1 && how == innerJoin && g.chance(40) {
			in.from = parent.sql + how + first.sql + " ON " + on
			in.own, in.star = append(in.own, parent), slices.Concat(parent.columns, first.columns)
		} else {
			g.attach(in, how, parent, on)
		}
		for i := range parent.readable {
			if from == first && first.table.identified && parent.table.identified {
				parent.readable[i].by = first.column("id").sql
			}
		}
	}
	if g.chance(40) {
		in.filter(g.condition(sc.showing(first).hiding(sc.own[1:])))
	}
	req.paged = true
	return g.plain(in, req)
}
