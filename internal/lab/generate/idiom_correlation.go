package generate

import "slices"

// correlationIdioms are correlated aggregates and shared CTEs.
func correlationIdioms() []idiom {
	return []idiom{
		(*gen).correlatedAggregate, (*gen).lateralAggregate, (*gen).optionalExists, (*gen).sharedCTE,
		(*gen).runningTotal, (*gen).joinedSet, (*gen).labelledUnion,
	}
}

// childrenOf returns rows that belong to a row of parents.
func (g *gen) childrenOf(parents *input) *input {
	inner := parents.nested()
	children := startWith(inner, g.table(inner, g.tableNear(readable(parents.own))))
	for range 1 + g.below(5)/4 {
		children.filter(g.link(readable(parents.own), readable(children.own)))
	}
	if g.chance(35) {
		children.filter(g.comparison(pick(g.dice, []*scope{inner.apartFromOuter(), inner, parents.scope})))
	}
	return children
}

func (g *gen) parents(sc *scope) *input {
	in := g.input(sc, request{})
	in.own[0].ordered = false
	return in
}

func (g *gen) correlatedAggregate(sc *scope, req request) relation {
	in := g.parents(sc)
	children := g.childrenOf(in)
	value := asValue(g.aggregates(children)[0], children.String())
	if g.chance(40) {
		in.filter(g.compare(value.sql, g.operator(), g.value(value.kind)))
		return g.plain(in, req)
	}
	return g.finish(&block{input: in, outputs: append(g.outputs(in.scope, req), value)}, req)
}

func (g *gen) lateralAggregate(sc *scope, req request) relation {
	in := g.parents(sc)
	s := g.derived(in.scope, g.total(g.childrenOf(in), request{}))
	s.sql = "LATERAL " + s.sql
	in.add(g.oneOf(leftJoin, innerJoin), s, " ON true")
	return g.finish(&block{input: in, outputs: append(g.outputs(in.scope, req), s.columns[0])}, req)
}

func (g *gen) optionalExists(sc *scope, req request) relation {
	in := g.parents(sc)
	exists := func() string { return g.maybe(30, "NOT ") + "EXISTS (SELECT 1" + g.childrenOf(in).String() + ")" }
	if g.chance(30) {
		return g.finish(&block{input: in, outputs: append(g.outputs(in.scope, req), expr{sql: "(" + exists() + ")::int", kind: integer, local: true})}, req)
	}
	in.filter("(" + exists() + " OR " + g.oneOf(g.comparison(in.scope), exists()) + ")")
	return g.plain(in, req)
}

// sharedCTE joins a CTE to itself.
func (g *gen) sharedCTE(sc *scope, req request) relation {
	body := pick(g.dice, []func(*input, request) relation{g.grouped, g.plain})(g.input(sc.apart(), request{}), request{wide: true, unsorted: true})
	names, renamed := g.columnNames(body)
	cte := relation{sql: g.fresh("w"), columns: slices.Clone(body.columns)}
	for i := range cte.columns {
		cte.columns[i].name = names[i]
	}
	in := startWith(sc, g.named(sc, cte.sql, cte))
	second := g.named(sc, cte.sql, cte)
	g.attach(in, g.joinKind(), second, g.link(in.joinable(), second.columns))
	in.filter(g.comparison(in.showing(in.own[0])))
	r := g.plain(in, req)
	r.sql = "WITH " + cte.sql + renamed + " AS (" + body.sql + ") " + r.sql
	return r
}

// runningTotal aggregates the rows of a table up to each of its own.
func (g *gen) runningTotal(sc *scope, req request) relation {
	in := startWith(sc, g.table(sc, g.tableNear(nil)))
	outer, inner := in.own[0], in.nested()
	again := startWith(inner, g.table(inner, outer.table))
	both := func(name string) (expr, expr) { return again.own[0].column(name), outer.column(name) }
	if a, b := both(g.oneOf("p", "q", "x", "s", "n")); g.chance(70) {
		again.filter(g.oneOf(g.equate(a, b), g.equate(a, b), nullSafe(a, b)))
	}
	a, b := both(g.oneOf("id", "x", "s", "n"))
	if c, d := both(g.oneOf("id", "x")); g.chance(20) {
		a.sql, b.sql = "("+a.sql+", "+c.sql+")", "("+b.sql+", "+d.sql+")"
	}
	again.filter(g.compare(a.sql, g.oneOf("<=", "<", ">", ">="), b.sql))
	if g.chance(30) {
		again.filter(g.comparison(inner.apartFromOuter()))
	}
	value := asValue(g.aggregates(again)[0], again.String())
	if g.chance(30) {
		g.joinSource(in)
	}
	if g.chance(30) {
		in.filter(g.compare(value.sql, g.operator(), g.value(value.kind)))
	}
	return g.finish(&block{input: in, outputs: append(g.outputs(in.scope, req), value)}, req)
}

// joinedSet looks a few rows up in a set operation, a DISTINCT or the groups that pass a HAVING.
func (g *gen) joinedSet(sc *scope, req request) relation {
	in := g.parents(sc)
	key := g.keyColumn(in.scope)
	in.filter(g.comparison(in.scope))
	branch := func() string {
		inner := sc.apart()
		rows := startWith(inner, g.table(inner, g.tableNear([]expr{key})))
		column := g.like(key, rows.star)
		if !column.plain || g.chance(40) {
			return "SELECT " + g.maybe(50, "DISTINCT ") + column.sql + " AS v" + rows.String()
		}
		return "SELECT " + column.sql + " AS v" + rows.String() + " GROUP BY 1 HAVING count(*) " + g.oneOf("> 1", "= 1")
	}
	set := branch()
	if g.chance(60) {
		set += g.oneOf(" UNION ", " UNION ALL ", " EXCEPT ", " INTERSECT ALL ") + branch()
	}
	if alias := g.fresh("v"); g.chance(50) {
		in.from += comma + "(" + set + ") " + alias
		in.filter(alias + ".v = " + key.sql)
	} else {
		in.filter(key.sql + " IN (" + set + ")")
	}
	return g.finish(&block{input: in, outputs: g.outputs(in.scope, req)}, req)
}

// labelledUnion reads a UNION ALL twice, and picks its branches by their labels.
func (g *gen) labelledUnion(sc *scope, req request) relation {
	labels := pick(g.dice, [][]string{{"'a'", "'b'", "'a '"}, {"1", "2", "0"}})
	branch := func() string {
		inner := sc.apart()
		rows := startWith(inner, g.table(inner, g.tableNear(nil)))
		return "SELECT " + pick(g.dice, labels) + " AS label, " + g.like(expr{kind: integer}, rows.star).sql + " AS v, count(*) AS n" + rows.String() + " GROUP BY 2"
	}
	cte := relation{sql: g.fresh("w"), columns: []expr{{name: "v"}, {name: "n"}}}
	body := branch() + " UNION ALL " + branch() + g.maybe(30, " UNION ALL "+branch())
	picked := func() (*source, string) {
		s := &source{alias: g.fresh("l")}
		s.sql = cte.sql + " " + s.alias
		for _, c := range cte.columns {
			s.columns = append(s.columns, expr{sql: s.alias + "." + c.name, kind: integer, name: c.name, plain: true})
		}
		s.readable = s.columns
		return s, s.alias + ".label = " + pick(g.dice, labels)
	}
	first, wanted := picked()
	second, alsoWanted := picked()
	in := startWith(sc, first)
	in.add(g.oneOf(innerJoin, leftJoin, " FULL JOIN "), second, " ON "+first.columns[0].sql+" = "+second.columns[0].sql+" AND "+alsoWanted)
	in.filter(wanted)
	r := g.finish(&block{input: in, outputs: g.outputs(in.scope, req)}, req)
	r.sql = "WITH " + cte.sql + " AS (" + body + ") " + r.sql
	return r
}
