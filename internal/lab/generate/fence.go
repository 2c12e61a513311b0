package generate

import "slices"

// A fence is a subquery that the server computes apart, so that no filter of its reader runs ahead of its own.

// screened returns a query whose last column is kept from a poison by a filter, which may be hard to see.
func (g *gen) screened(sc *scope) relation {
	columns := []expr{{name: "k", kind: integer, domain: "k"}, {name: "x", kind: integer, safe: protection{from: zero}}}
	branch := func() string {
		inner := sc.apart()
		in := startWith(inner, g.table(inner, g.tableNear(nil)))
		k, x := in.own[0].column("k").sql, in.own[0].column("x")
		if g.chance(50) {
			return "SELECT " + k + ", " + x.sql + in.String() + " GROUP BY 1, 2 HAVING " + g.guard(zero, "min("+x.sql+")")
		}
		g.screenByTable(in, zero, x)
		return "SELECT " + k + ", " + x.sql + in.String()
	}
	switch g.below(5) {
	case 3:
		return relation{sql: branch(), columns: columns}
	case 4:
		return relation{sql: branch() + g.oneOf(" UNION ", " UNION ALL ") + branch(), columns: columns}
	}
	inner, t := sc.apart(), g.schema.screening
	if g.chance(50) {
		t = g.tableNear(nil)
	}
	in := startWith(inner, g.table(inner, t))
	e := in.own[0].column("x")
	if !isProtected(e) {
		e, _ = g.screen(in, func(p *peril) bool { return !p.returns })
	}
	return g.finish(&block{input: in, outputs: []expr{in.own[0].column("id"), e}}, request{unsorted: true})
}

// fencedSource returns a screened subquery behind a page that holds all of its rows.
func (g *gen) fencedSource(sc *scope) *source {
	r := g.screened(sc)
	r.sql, r.fenced = r.sql+g.oneOf(" LIMIT 1000", " LIMIT ALL"), true
	return g.derived(sc, r)
}

// sharedFence reads a screened CTE twice, which makes a fence of it. The second read is often of no use.
func (g *gen) sharedFence(sc *scope, req request) relation {
	body := g.screened(sc)
	name := g.fresh("w")
	cte := relation{sql: name, columns: body.columns, fenced: true}
	in := startWith(sc, g.named(sc, name, cte))
	with := "WITH " + name + " AS (" + body.sql + ") "
	if first := in.own[0]; g.chance(25) {
		with += ", " + g.fresh("w") + " AS (SELECT * FROM " + name + ") "
	} else {
		second := g.named(sc, name, cte)
		g.attach(in, g.oneOf(leftJoin, leftJoin, innerJoin), second, g.link(first.columns, second.columns))
		if !g.chance(30) {
			second.readable = nil
		}
	}
	in.filter(g.test(g.riskOne(in.own[0].columns[1:])))
	r := pick(g.dice, []func(*input, request) relation{g.plain, g.distinct, g.distinct, g.grouped})(in, req)
	r.sql = with + r.sql
	return r
}

// pageThenRisk computes something for the rows of a page, which may fail for the rows that are not on it.
func (g *gen) pageThenRisk(sc *scope) relation {
	inner := sc.apart()
	rows := startWith(inner, g.table(inner, g.tableNear(nil)))
	page := g.finish(&block{input: rows, stars: "*", outputs: slices.Clone(rows.star)}, request{paged: true})
	in := startWith(sc, g.derived(sc, page))
	outputs := []expr{g.keyColumn(sc), g.hazard(sc)}
	return g.finish(&block{input: in, outputs: outputs}, request{unsorted: true})
}
