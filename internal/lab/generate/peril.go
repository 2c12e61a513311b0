package generate

import (
	"slices"
	"strings"
)

// peril is a poisoned value, with the expressions that fail for it and the conditions that keep it out. In both, @ is the operand.
type peril struct {
	kind   kind
	guards []string
	uses   []use
	// returns is true for NULL, which an outer join above the guard brings back.
	returns bool
	// dear is true when the guard costs more than a use, so that the server would run it second.
	dear bool
}

// use is an expression over @.
type use struct {
	sql   string
	kind  kind
	needs extension
}

var zero = &peril{kind: integer, guards: []string{"@ <> 0", "@ > 0"}, uses: []use{
	{sql: "(6 / @)"}, {sql: "(7 % @)"}, {sql: "COALESCE(6 / @, 0)"}, {sql: "nonzero(@)"}, {sql: "CAST(@ AS divisor)::int"},
	{sql: "(6 || @)", needs: takeovers}, {sql: "lower(@)", needs: overloads},
}}

var absent = &peril{kind: integer, guards: []string{"@ IS NOT NULL"}, returns: true, uses: []use{
	{sql: "present(@)"}, {sql: "(@ * present(@))"}, {sql: "(@ + 6 / COALESCE(@ + 99, 0))"},
}}

var perils = []*peril{
	zero, absent,
	{kind: text, guards: []string{"@ ~ '^[0-9]$'", "@ IN ('1', '2')"}, uses: []use{
		{sql: "CAST(@ AS int)"}, {sql: "COALESCE(CAST(@ AS int), 0)"}, {sql: "CAST(@ AS numeric)", kind: numeric},
	}},
	{kind: graded, guards: []string{"@ <> 'void'"}, uses: []use{
		{sql: "worth(@)"}, {sql: "(6 /// @)"}, {sql: "(6 || @)", needs: overloads},
		{sql: "CAST(@ AS varchar)", kind: text, needs: casts}, {sql: "CAST(@ AS bigint)", needs: casts},
	}},
	{kind: opaque, guards: []string{"CAST(@ AS text) NOT LIKE '%u0000%'"}, dear: true, uses: []use{
		{sql: "to_jsonb(@)::text", kind: text}, {sql: "(@ ->> 'a')", kind: text}, {sql: "jsonb_build_array(@)::text", kind: text},
	}},
}

// laxUses never fail, but make a value of NULL.
var laxUses = map[kind][]use{
	integer: {{sql: "filled(@)"}, {sql: "length(@)", needs: overloads}, {sql: "(@ = true)", kind: boolean, needs: takeovers}},
	graded:  {{sql: "(@ +? 1)"}, {sql: "(@ - 1)", needs: overloads}, {sql: "CAST(@ AS int)", needs: casts}, {sql: "@::int", needs: casts}},
	date:    {{sql: "CAST(CAST(@ AS date) AS int)", needs: casts}},
}

// protection is what keeps an expression from a poisoned value.
type protection struct {
	from *peril
	// firm is true when the server upholds it wherever the value is used: it is a cheap filter on that very column, a CASE,
	// or lies behind a fence. A join or a correlation protects only what is computed after the whole of FROM and WHERE.
	firm bool
}

// exported returns what is left of p outside its query.
func (p protection) exported(fenced bool) protection {
	if p.from == nil || p.from.returns {
		return protection{}
	}
	return protection{p.from, p.firm || fenced}
}

func isProtected(e expr) bool { return e.safe.from != nil }

func isFirm(e expr) bool { return e.safe.firm }

func fill(template, operand string) string { return strings.ReplaceAll(template, "@", operand) }

func (g *gen) guard(p *peril, operand string) string { return fill(pick(g.dice, p.guards), operand) }

func (g *gen) apply(uses []use, e expr) expr {
	if uses = where(uses, func(u use) bool { return g.schema.has(u.needs) }); len(uses) == 0 {
		return e
	}
	u := pick(g.dice, uses)
	return expr{sql: fill(u.sql, e.sql), kind: u.kind, local: true}
}

// risk returns an expression over e that fails for the poison of p.
func (g *gen) risk(p *peril, e expr) expr {
	g.hazards++
	return g.apply(p.uses, e)
}

// riskOne returns an expression that only its protection keeps from failing, over one of columns.
func (g *gen) riskOne(columns []expr) expr {
	e := pick(g.dice, columns)
	return g.risk(e.safe.from, e)
}

// exposed picks a peril that is wanted, and one of columns that may hold its poison.
func (g *gen) exposed(columns []expr, wanted func(*peril) bool) (*peril, expr, bool) {
	open := func(p *peril) []expr {
		return where(columns, func(e expr) bool { return e.kind == p.kind && e.plain })
	}
	candidates := where(perils, func(p *peril) bool { return wanted(p) && len(open(p)) > 0 })
	if len(candidates) == 0 {
		return nil, expr{}, false
	}
	p := pick(g.dice, candidates)
	return p, pick(g.dice, open(p)), true
}

func anyPeril(*peril) bool { return true }

// travels reports whether a protection from p passes along an equality and out of a subquery.
func travels(p *peril) bool { return !p.returns && p.kind != opaque }

// protect records what keeps e from a poison, and makes later expressions likelier to read it.
func protect(sources []*source, e expr, safe protection) expr {
	e.safe = safe
	for _, s := range sources {
		if i := slices.IndexFunc(s.readable, func(other expr) bool { return other.sql == e.sql }); i >= 0 {
			s.readable = append(slices.Clone(s.readable), e, e)
			s.readable[i] = e
		}
	}
	return e
}

// hazard returns an output that fails for some rows.
func (g *gen) hazard(sc *scope) expr {
	if p, e, ok := g.exposed(readable(sc.own), anyPeril); ok && (g.perilous || g.chance(30)) {
		return g.risk(p, e)
	}
	g.hazards++
	inner := sc.nested()
	in := startWith(inner, g.table(inner, g.tableNear(readable(sc.own))))
	in.filter(g.link(readable(sc.own), in.star))
	return asValue(g.ownColumn(inner), in.String())
}
