package generate

import (
	"fmt"
	"slices"
)

// screen keeps a poison out of a column of in, and returns that column.
func (g *gen) screen(in *input, wanted func(*peril) bool) (expr, bool) {
	p, e, ok := g.exposed(readable(in.own), wanted)
	if !ok {
		return e, false
	}
	if travels(p) && g.chance(40) && g.screenByTable(in, p, e) {
		return protect(in.own, e, protection{from: p}), true
	}
	in.filter(g.guard(p, e.sql))
	return protect(in.own, e, protection{p, !p.dear}), true
}

// screenByTable keeps the rows in which e equals a harmless value of another table.
func (g *gen) screenByTable(in *input, p *peril, e expr) bool {
	sc := in.nested()
	other := g.table(sc, g.tableNear([]expr{e}))
	match := g.like(e, other.columns)
	if match.constant {
		return false
	}
	guard, equal := g.guard(p, match.sql), g.compare(match.sql, "=", e.sql)
	switch g.below(3) {
	case 0:
		in.filter(fmt.Sprintf("%s IN (SELECT %s FROM %s WHERE %s)", e.sql, match.sql, other.sql, guard))
	case 1:
		in.filter(fmt.Sprintf("EXISTS (SELECT FROM %s WHERE %s AND %s)", other.sql, guard, equal))
	default:
		g.attach(in, comma, other, guard+" AND "+equal)
	}
	return true
}

// screenByCorrelation equates a column of in with a protected one of a query around, and returns it.
func (g *gen) screenByCorrelation(in *input) (expr, bool) {
	outer := where(readable(in.outer), func(e expr) bool { return isFirm(e) && travels(e.safe.from) })
	if len(outer) == 0 {
		return expr{}, false
	}
	model := pick(g.dice, outer)
	columns := where(readable(in.own), func(e expr) bool { return e.kind == model.kind && e.plain })
	if len(columns) == 0 {
		return expr{}, false
	}
	e := prefer(g.dice, columns, func(e expr) bool { return e.name == "id" || g.chance(8) })
	in.filter(g.compare(e.sql, "=", model.sql))
	return protect(in.own, e, protection{from: model.safe.from}), true
}

// imperil adds a guard to in, and perhaps a filter that depends on one.
func (g *gen) imperil(in *input) {
	if _, ok := g.screenByCorrelation(in); !ok && g.chance(45) {
		g.screen(in, anyPeril)
	}
	if firm := where(readable(in.own), isFirm); len(firm) > 0 && g.chance(40) {
		in.filter(g.test(g.riskOne(firm)))
	}
}

func (g *gen) test(e expr) string { return g.compare(e.sql, g.operator(), g.value(e.kind)) }

// perilousOutput computes something that fails or is lax, or hands on what a query above can do that with.
func (g *gen) perilousOutput(sc *scope, req request) expr {
	columns := readable(sc.own)
	// A consumer's filter on an output may run before the joins, so only the client's outputs are sure to come last.
	usable := where(columns, map[bool]func(expr) bool{false: isFirm, true: isProtected}[req.top])
	inner := where(sc.own, func(s *source) bool { return s.table == nil && len(s.readable) > 0 })
	switch roll := g.below(10); {
	case roll < 4 && len(usable) > 0:
		return g.riskOne(usable)
	case roll < 8 && len(inner) > 0:
		last := pick(g.dice, inner).readable
		return last[len(last)-1]
	case roll < 8 && slices.ContainsFunc(columns, isProtected):
		return prefer(g.dice, columns, isProtected)
	}
	return g.lax(sc)
}

func (g *gen) lax(sc *scope) expr {
	k := pick(g.dice, []kind{integer, graded, graded, date})
	columns := where(readable(sc.own), func(e expr) bool { return e.plain && e.kind == k })
	if len(columns) == 0 {
		return g.ownColumn(sc)
	}
	return g.apply(laxUses[k], pick(g.dice, columns))
}

// joinComputing joins a subquery whose last output must not be computed for the NULLs of an outer join.
func (g *gen) joinComputing(in *input) {
	sc := in.apart()
	inner := startWith(sc, g.table(sc, g.tableNear(in.joinable())))
	outputs := []expr{g.keyColumn(sc), g.lax(sc)}
	required := where(inner.own[0].table.columns, func(c *column) bool { return c.kind == integer && c.notNull })
	switch roll := g.below(3); {
	case roll == 1 && len(required) > 0:
		outputs[1] = g.risk(absent, inner.own[0].column(pick(g.dice, required).name))
	case roll == 2:
		if e, ok := g.screen(inner, anyPeril); ok && isFirm(e) {
			outputs[1] = g.risk(e.safe.from, e)
		}
	}
	s := g.derived(in.scope, g.finish(&block{input: inner, outputs: outputs}, request{unsorted: true}))
	g.attach(in, g.oneOf(leftJoin, leftJoin, leftJoin, fullJoin, innerJoin), s, g.link(in.joinable(), s.columns[:1]))
}

// correlatedRisk returns a subquery of one row at most, whose output would fail for rows that its correlation does not find.
func (g *gen) correlatedRisk(sc *scope) (relation, bool) {
	inner := sc.nested()
	in := startWith(inner, g.table(inner, g.tableNear(readable(sc.own))))
	e, ok := g.screenByCorrelation(in)
	if !ok {
		return relation{}, false
	}
	// Every row that is found has the same value, so any of them may be the first.
	value, limit := g.risk(e.safe.from, e), " LIMIT 1"
	if value.kind == integer && g.chance(50) {
		value.sql = "COALESCE(" + value.sql + ", 0)"
	}
	if g.chance(30) {
		value.sql, limit = "max("+value.sql+")", ""
	}
	value.name = "x"
	return relation{sql: "SELECT " + value.sql + " AS x" + in.String() + limit, columns: []expr{value}}, true
}

func (g *gen) joinCorrelatedRisk(in *input) {
	if !slices.ContainsFunc(readable(in.own), isFirm) && len(in.own) == 1 {
		g.screen(in, func(p *peril) bool { return p == zero })
	}
	r, ok := g.correlatedRisk(in.scope)
	if !ok {
		g.joinComputing(in)
		return
	}
	s := g.derived(in.scope, r)
	s.sql = "LATERAL " + s.sql
	g.attach(in, g.oneOf(leftJoin, leftJoin, innerJoin, comma), s, "true")
}

func (g *gen) joinPerilous(in *input) {
	pick(g.dice, []func(*input){g.joinComputing, g.joinCorrelatedRisk})(in)
}

// showComputed joins a subquery that computes something, and is sure to read it.
func (g *gen) showComputed(sc *scope, req request) relation {
	in := startWith(sc, g.source(sc, req.near))
	g.joinPerilous(in)
	joined := in.own[len(in.own)-1].columns
	return g.finish(&block{input: in, outputs: append(g.outputs(sc, req), joined[len(joined)-1])}, req)
}

// gate returns a condition, and an expression that fails unless it holds. That reads a column, or a value of the call.
func (g *gen) gate(sc *scope) (condition string, risky expr) {
	p, e, ok := g.exposed(readable(sc.own), func(p *peril) bool { return !p.dear })
	if ok && g.chance(50) {
		return g.guard(p, e.sql), g.risk(p, e)
	}
	g.hazards++
	poison, use := "", "CAST(@ AS int)"
	if g.chance(30) {
		poison, use = "0", "(6 / CAST(@ AS int))"
	}
	parameter := "CAST(" + g.valueOf(text, "1", poison, "2", poison) + " AS text)"
	return parameter + " <> '" + poison + "'", expr{sql: fill(use, parameter), kind: integer}
}

// search returns the rows of a table in which a column equals value. Often a key ties them to the row of sc.
func (g *gen) search(sc *scope, value expr) (in *input, single bool) {
	inner, key := sc.nested(), g.keyColumn(sc)
	t := g.tableNear([]expr{key})
	byKey := key.isKey() && !key.local && g.chance(70)
	if byKey {
		t = g.owner(key)
	}
	in = startWith(inner, g.table(inner, t))
	if byKey {
		in.filter(g.compare(in.own[0].column("id").sql, "=", key.sql))
	}
	in.filter(g.compare(g.like(value, in.star).sql, "=", value.sql))
	return in, byKey && t.identified
}

// guardedValue returns a value that only a CASE or a correlation keeps from failing.
func (g *gen) guardedValue(sc *scope) expr {
	if g.chance(30) {
		if r, ok := g.correlatedRisk(sc); ok {
			return expr{sql: "(" + r.sql + ")", kind: r.columns[0].kind, local: true}
		}
	}
	condition, value := g.gate(sc)
	if g.chance(70) {
		in, single := g.search(sc, value)
		value = in.own[0].column(g.oneOf("x", "k"))
		if !single {
			value.sql = "max(" + value.sql + ")"
		}
		value = asValue(value, in.String())
	}
	return expr{sql: "CASE WHEN " + condition + " THEN " + value.sql + " END", kind: value.kind, local: true}
}

// guardedCondition returns a condition that only a CASE or the first arm of an OR keeps from failing.
func (g *gen) guardedCondition(sc *scope) string {
	condition, value := g.gate(sc)
	test := g.compare(g.like(value, readable(sc.own)).sql, g.oneOf("=", "=", ">"), value.sql)
	if g.chance(60) {
		in, _ := g.search(sc, value)
		key := g.keyColumn(sc)
		test = g.oneOf("EXISTS (SELECT"+in.String()+")", "(SELECT count(*)"+in.String()+") > 0",
			key.sql+g.oneOf(" IN ", " NOT IN ")+"(SELECT "+g.like(key, in.star).sql+in.String()+")")
	}
	return fmt.Sprintf(g.oneOf("(NOT (%s) OR %s)", "CASE WHEN %s THEN %s ELSE true END", "CASE WHEN %s THEN %s END"), condition, test)
}
