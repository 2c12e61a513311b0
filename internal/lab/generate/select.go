package generate

import (
	"slices"
	"strconv"
	"strings"
)

// request is what the consumer of a query needs.
type request struct {
	// want has a model for each output, unless any will do.
	want []expr
	// near are columns that the query should be easy to join to.
	near []expr
	// wide asks for many outputs, and comparable for none without equality.
	top, correlated, wide, comparable, unsorted, paged bool
}

// block is one SELECT in the making.
type block struct {
	*input
	outputs []expr
	// stars, if set, is the select list.
	stars, distinct, grouping string
	// onlyOutputs is true when ORDER BY must keep to the outputs.
	onlyOutputs bool
	leading     []expr
}

func (g *gen) query(sc *scope, req request) relation {
	switch roll := g.below(100); {
	case g.perilous && req.want == nil && !req.correlated && g.chance(25) && g.spend():
		return g.perilousQuery(sc, req)
	case g.shadows && req.top && g.chance(60):
		return g.shadowing(sc, req)
	case req.want == nil && !req.correlated && len(idioms()) > 0 && g.chance(20) && g.spend():
		return pick(g.dice, idioms())(g, sc, req)
	case roll < 78 || !g.spend():
	case roll < 85:
		return g.with(sc, req)
	case roll < 91:
		return g.setOperation(sc, req)
	case req.want != nil || req.correlated:
	case roll < 92:
		return g.unionOfFilters(sc, req)
	case roll < 94:
		return g.decorated(sc, req)
	case roll < 97:
		return g.restated(sc, req)
	default:
		return g.siblings(sc, req)
	}
	in := g.input(sc, req)
	return choose(g.dice, []weighted[func(*input, request) relation]{
		{60, g.plain}, {13, g.distinct}, {13, g.grouped}, {9, g.total}, {4, g.windowed}, {4, g.distinctOn},
	})(in, req)
}

func (g *gen) perilousQuery(sc *scope, req request) relation {
	switch roll := g.below(10); {
	case roll < 3:
		return g.sharedFence(sc, req)
	case roll < 6 && req.top:
		return g.pageThenRisk(sc)
	}
	return g.showComputed(sc, req)
}

var outputNames = []string{"id", "x", "s", "p", "k", "n", "test", `"X"`, "count", "x_2"}

func (g *gen) outputs(sc *scope, req request) []expr {
	var outputs []expr
	for _, model := range req.want {
		e := g.like(model, readable(sc.own))
		if g.chance(8) {
			if changed := g.computed(sc, e); changed.kind == e.kind {
				e = changed
			}
		}
		outputs = append(outputs, e)
	}
	if req.want != nil {
		return outputs
	}
	outputs = append(outputs, g.keyColumn(sc))
	for n := g.below(3) + map[bool]int{true: 1}[req.wide]; n > 0; n-- {
		if e := g.scalar(sc); e.sortable() || !req.comparable {
			outputs = append(outputs, e)
		}
	}
	if g.chance(6) {
		outputs = append(outputs, pick(g.dice, outputs))
	}
	if g.perilous && g.chance(75) {
		if e := g.perilousOutput(sc, req); e.sortable() || !req.comparable {
			outputs = append(outputs, e)
		}
	}
	return outputs
}

func (g *gen) plain(in *input, req request) relation {
	b := &block{input: in}
	if !g.star(b, req) {
		b.outputs = g.outputs(in.scope, req)
	}
	if b.stars == "" && req.want == nil {
		switch roll := g.below(100); {
		case roll >= 98:
			b.outputs = append(b.outputs, expr{sql: "generate_series(1, " + g.oneOf("2", "0", "1") + ")", constant: true})
			b.onlyOutputs, in.own[0].ordered = true, false
		case roll >= 90 && req.top && len(in.outer) == 0:
			b.outputs = append(b.outputs, g.hazard(in.scope))
			g.certain, req.unsorted = 1, true
		}
	}
	return g.finish(b, req)
}

func (g *gen) star(b *block, req request) bool {
	if req.want != nil || !g.chance(18) {
		return false
	}
	stars, outputs := "*", b.star
	if s := pick(g.dice, b.own); g.chance(60) {
		stars, outputs = s.alias+".*", s.columns
	}
	if len(outputs) > 20 || req.comparable && len(where(outputs, expr.sortable)) < len(outputs) {
		return false
	}
	b.stars, b.outputs = stars, slices.Clone(outputs)
	return true
}

func (g *gen) distinct(in *input, req request) relation {
	b := &block{input: in, distinct: "DISTINCT ", onlyOutputs: true}
	req.comparable, in.own[0].ordered = true, false
	if !g.star(b, req) {
		b.outputs = g.outputs(in.scope, req)
		if ids := where(in.own[0].readable, func(e expr) bool { return e.name == "id" && e.sortable() }); len(ids) > 0 && req.want == nil && g.chance(40) {
			b.outputs[0] = ids[0]
		}
	}
	for i, e := range b.outputs {
		if !slices.ContainsFunc(b.outputs, func(key expr) bool { return key.sql == e.by }) {
			b.outputs[i] = e.merged()
		}
	}
	return g.finish(b, req)
}

func (g *gen) distinctOn(in *input, req request) relation {
	key := g.keyColumn(in.scope)
	b := &block{input: in, outputs: g.outputs(in.scope, req)}
	if !key.constant {
		b.distinct, b.leading = "DISTINCT ON ("+key.sql+") ", []expr{key}
		if req.want == nil {
			b.outputs[0] = key
		}
	}
	return g.finish(b, req)
}

// finish names the outputs, sorts and pages, and writes the SELECT.
func (g *gen) finish(b *block, req request) relation {
	items := b.stars
	if items == "" {
		items = g.selectList(b)
	}
	r := relation{sql: "SELECT " + b.distinct + items + b.String() + b.grouping}
	g.sortAndPage(b, req, &r)
	r.columns = b.outputs
	return r
}

func (g *gen) selectList(b *block) string {
	var items, names []string
	for i, e := range b.outputs {
		item := e.sql
		if e.plain && len(b.own) == 1 && strings.HasPrefix(item, b.own[0].alias+".") && g.chance(25) {
			item = e.name
		}
		if !e.plain || slices.Contains(names, e.name) && !g.chance(10) || g.chance(10) || g.shadows && g.chance(50) {
			if e.name = pick(g.dice, map[bool][]string{false: outputNames, true: systemColumns}[g.shadows]); slices.Contains(names, e.name) {
				e.name = "c" + strconv.Itoa(i+1)
			}
			item += " AS " + e.name
		}
		b.outputs[i].name, names, items = e.name, append(names, e.name), append(items, item)
	}
	return list(items)
}

func (g *gen) with(sc *scope, req request) relation {
	inner := &scope{outer: sc.outer, ctes: slices.Clone(sc.ctes)}
	var definitions, names []string
	recursive := g.chance(8)
	for len(names) == 0 || g.chance(25) && g.spend() {
		name := g.oneOf("w", "t", "a", "b", "w_2")
		if recursive || slices.Contains(names, name) {
			name = g.fresh("w")
		}
		body := g.query(&scope{outer: sc.outer, ctes: inner.ctes}, request{wide: true})
		if recursive && len(names) == 0 {
			body = relation{sql: "SELECT 0 AS x UNION ALL SELECT r.x + 1 FROM (SELECT x FROM " + name + ") r WHERE r.x < 3", columns: []expr{{name: "x"}}}
		}
		columns, renamed := g.columnNames(body)
		for i := range body.columns {
			body.columns[i].name = columns[i]
		}
		definitions = append(definitions, name+renamed+" AS "+g.maybe(8, g.oneOf("NOT ", "NOT ", "")+"MATERIALIZED ")+"("+body.sql+")")
		inner.ctes = append(where(inner.ctes, func(cte relation) bool { return cte.sql != name }), relation{sql: name, columns: body.columns})
		names = append(names, name)
	}
	r := g.query(inner, req)
	if strings.HasPrefix(r.sql, "WITH") {
		return g.wrap(inner, r, "WITH "+map[bool]string{true: "RECURSIVE "}[recursive]+list(definitions)+" ")
	}
	r.sql = "WITH " + map[bool]string{true: "RECURSIVE "}[recursive] + list(definitions) + " " + r.sql
	return r
}

// wrap puts an identity layer around a query.
func (g *gen) wrap(sc *scope, r relation, prefix string) relation {
	s := g.derived(sc.showing(), r)
	g.certain = 0
	return relation{sql: prefix + "SELECT * FROM " + s.sql, columns: s.columns, ordered: r.ordered, sortedBy: r.sortedBy}
}

func (g *gen) setOperation(sc *scope, req request) relation {
	operator := g.oneOf("UNION ALL", "UNION ALL", "UNION ALL", "UNION", "UNION", "INTERSECT", "EXCEPT", "EXCEPT ALL", "INTERSECT ALL")
	req.top, req.comparable = false, true
	left := g.query(&scope{outer: sc.outer, ctes: sc.ctes}, req)
	req.want = left.columns
	right := g.query(&scope{outer: sc.outer, ctes: sc.ctes}, req)
	r := relation{sql: "(" + left.sql + ") " + operator + " (" + right.sql + ")"}
	sorted := g.chance(25)
	var positions []string
	for i, e := range left.columns {
		loose := e.loose || right.columns[i].loose || !e.kind.exact() && (sorted || operator != "UNION ALL")
		r.columns = append(r.columns, expr{sql: mark, kind: e.kind, name: e.name, domain: e.domain, loose: loose})
		positions = append(positions, strconv.Itoa(i+1)+g.direction())
	}
	if sorted {
		r.sql += " ORDER BY " + list(positions) + g.maybe(50, g.page())
		r.sortAll(len(positions))
	}
	return r
}

// unionOfFilters reads one FROM several times, each with a filter of its own.
func (g *gen) unionOfFilters(sc *scope, req request) relation {
	in := g.input(sc, req)
	columns := where(readable(in.own), expr.sortable)
	if len(columns) == 0 {
		return g.plain(in, req)
	}
	var r relation
	var outputs []string
	for i := range 1 + g.below(3) {
		e, name := pick(g.dice, columns), "u"+strconv.Itoa(i)
		outputs = append(outputs, e.sql+" AS "+name)
		r.columns = append(r.columns, expr{sql: mark, kind: e.kind, name: name, domain: e.domain, loose: e.merged().loose})
	}
	shared := in.filters
	for i := range 2 + g.below(2) {
		if in.filters = append(slices.Clip(shared), g.condition(sc)); i > 0 {
			r.sql += " UNION "
		}
		r.sql += "SELECT " + list(outputs) + in.String()
	}
	return r
}
