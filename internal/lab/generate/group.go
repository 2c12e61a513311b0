package generate

import (
	"slices"
	"strings"
)

// groups returns the scope of what comes after grouping: the keys, and some aggregates.
func groups(in *input, keys, aggregates []expr) *scope {
	sc := in.showing().hiding(in.own)
	pool := &source{}
	for _, key := range keys {
		key = key.merged()
		key.local, key.safe = !key.plain, protection{}
		pool.readable = append(pool.readable, key)
	}
	pool.readable = append(pool.readable, aggregates...)
	sc.own = []*source{pool}
	return sc
}

func (g *gen) aggregates(in *input) []expr {
	var calls []expr
	for len(calls) == 0 || g.chance(30) {
		// An aggregate that read only outer columns would belong to the outer query.
		sc := &scope{own: in.own, ctes: in.ctes}
		e := pick(g.dice, []func(*scope) expr{g.keyColumn, g.ownColumn})(sc)
		if protected := where(readable(sc.own), isProtected); len(protected) > 0 && g.chance(50) {
			e = g.riskOne(protected)
		} else if g.chance(10) {
			e = g.computed(sc, e)
		}
		calls = append(calls, g.aggregate(sc, e))
	}
	return calls
}

func (g *gen) total(in *input, req request) relation {
	calls := g.aggregates(in)
	sc := groups(in, nil, calls)
	b := &block{input: in, outputs: calls, onlyOutputs: true}
	if req.want != nil {
		b.outputs = g.outputs(sc, req)
	}
	if g.chance(8) {
		b.grouping = " HAVING " + g.comparison(sc)
	}
	req.unsorted, in.own[0].ordered = !g.chance(15), false
	return g.finish(b, req)
}

func (g *gen) groupKeys(in *input) []expr {
	keys := []expr{g.keyColumn(in.scope)}
	for g.chance(30) {
		key := g.ownColumn(in.scope)
		if g.chance(25) {
			key = g.computed(in.scope, key)
		}
		keys = append(keys, key)
	}
	return where(keys, func(e expr) bool { return !e.constant })
}

func (g *gen) grouped(in *input, req request) relation {
	keys := g.groupKeys(in)
	if len(keys) == 0 {
		return g.total(in, req)
	}
	in.own[0].ordered = false
	return g.groupBy(in, keys, g.aggregates(in), req)
}

func (g *gen) groupBy(in *input, keys, aggregates []expr, req request) relation {
	b := &block{input: in, onlyOutputs: true, grouping: " GROUP BY " + list(sqlOf(keys))}
	if g.chance(6) {
		b.grouping = " GROUP BY " + g.oneOf("ROLLUP", "CUBE", "GROUPING SETS") + " (" + list(sqlOf(keys)) + ")"
	} else if g.chance(25) {
		keys = append(keys, g.dependents(in, keys)...)
	}
	sc := groups(in, keys, aggregates)
	if g.chance(20) {
		b.grouping += " HAVING " + g.condition(sc)
	}
	if b.outputs = slices.Clone(sc.own[0].readable); req.want != nil || g.chance(25) {
		b.outputs = g.outputs(sc, req)
	}
	if g.chance(4) {
		b.distinct, b.outputs = "DISTINCT ", where(b.outputs, expr.sortable)
		for i, e := range b.outputs {
			b.outputs[i] = e.merged()
		}
	}
	return g.finish(b, req)
}

// dependents returns a column that a primary key among keys excuses from GROUP BY, if there is one.
func (g *gen) dependents(in *input, keys []expr) []expr {
	for _, s := range in.own {
		if s.table != nil && s.table.identified && slices.ContainsFunc(keys, func(e expr) bool { return e.sql == s.alias+".id" }) {
			return []expr{s.column(g.oneOf("x", "s", "n"))}
		}
	}
	return nil
}

// restated writes a GROUP BY beside a subquery that reads the rows of each group again.
func (g *gen) restated(sc *scope, req request) relation {
	outer, inner := g.fresh("g"), g.fresh("h")
	in := g.input(&scope{outer: sc.outer, ctes: sc.ctes, prefix: outer}, request{})
	in.own[0].ordered = false
	keys := g.groupKeys(in)
	if len(keys) == 0 {
		return g.total(in, req)
	}
	if g.chance(40) {
		b := &block{input: in, grouping: " GROUP BY " + list(sqlOf(keys)), onlyOutputs: true}
		b.outputs = groups(in, keys, g.aggregates(in)).own[0].readable
		layer := startWith(sc, g.derived(sc, g.finish(b, request{})))
		again := g.restate(in, keys, layer.own[0].columns, outer, inner)
		return g.finish(&block{input: layer, outputs: append(g.outputs(sc, req), again)}, req)
	}
	keys = where(keys, func(e expr) bool { return e.plain })
	calls := []expr{g.restate(in, keys, keys, outer, inner)}
	if g.chance(40) {
		calls = append(calls, pick(g.dice, []expr{g.restate(in, keys, keys, outer, inner), g.aggregates(in)[0]}))
	}
	return g.groupBy(in, keys, calls, req)
}

// restate returns an aggregate over the rows of in whose keys have the given values, under aliases with another prefix.
func (g *gen) restate(in *input, keys, values []expr, prefix, newPrefix string) expr {
	rename := strings.NewReplacer(prefix, newPrefix).Replace
	again := &input{from: rename(in.from)}
	for _, filter := range in.filters {
		// Any filter may be a guard.
		if slices.ContainsFunc(readable(in.own), isProtected) || !g.chance(5) {
			again.filters = append(again.filters, rename(g.oneOf(filter, filter, g.again(filter))))
		}
	}
	for i, key := range keys {
		key.sql = rename(key.sql)
		if !g.chance(5) {
			again.filters = append(again.filters, g.oneOf(g.equate(key, values[i]), nullSafe(key, values[i])))
		}
	}
	if g.chance(25) {
		again.filters = append(again.filters, rename(g.comparison(in.scope)))
	}
	call := g.aggregates(in)[0]
	call.sql = "(SELECT " + rename(call.sql) + again.String() + ")"
	return call
}

// siblings writes aggregates over several LEFT JOINs from one parent.
func (g *gen) siblings(sc *scope, req request) relation {
	parent := g.table(sc, g.tableNear(nil))
	in := startWith(sc, parent)
	var calls []expr
	for len(calls) == 0 || len(calls) < 3 && g.chance(65) {
		from := pick(g.dice, []*source{parent, parent, parent, in.own[len(in.own)-1]})
		child := g.source(sc, from.columns)
		g.attach(in, g.oneOf(leftJoin, leftJoin, leftJoin, leftJoin, innerJoin), child, g.link(where(from.columns, func(e expr) bool { return e.name == "id" || g.chance(20) }), child.columns))
		child.readable, child.ordered = child.columns, false
		only := &scope{own: []*source{child}}
		e := g.ownColumn(only)
		calls = append(calls, pick(g.dice, []expr{{sql: "count(DISTINCT " + e.sql + ")", local: true}, g.aggregate(only, g.computed(only, e)), g.aggregate(only, e)}))
	}
	if g.chance(30) {
		in.filter(g.condition(sc.showing(parent).hiding(sc.own[1:])))
	}
	keys := []expr{parent.column(g.oneOf("id", "id", "id", "u"))}
	if parent.table.composite || g.chance(15) {
		keys = append(keys, parent.column("k"))
	}
	req.paged = g.chance(40)
	return g.groupBy(in, keys, calls, req)
}
