package generate

import (
	"slices"
	"strings"
)

// expr is an expression, with what the generator knows of its values.
type expr struct {
	sql  string
	kind kind
	// name is that of a column or output, and domain tells which others it is worth comparing with.
	name, domain string
	// by is an expression whose value decides this one's, as a key does.
	by string
	// loose is true when the server may put an equal value in its place. Nothing that tells such values apart may read it.
	loose bool
	safe  protection
	// local is true for what a subquery cannot repeat: an aggregate, or a computed key of a GROUP BY.
	local bool
	// plain is true for a column, and constant for what ORDER BY could take for a position.
	plain, constant bool
}

func (e expr) sortable() bool { return e.kind != opaque }

func (e expr) isKey() bool { return strings.HasSuffix(e.domain, ".id") }

// merged returns e as it comes out of a step that keeps one of several equal values.
func (e expr) merged() expr {
	e.loose, e.by = !e.kind.exact(), ""
	return e
}

func sqlOf(exprs []expr) []string {
	texts := make([]string, len(exprs))
	for i, e := range exprs {
		texts[i] = e.sql
	}
	return texts
}

func list(texts []string) string { return strings.Join(texts, ", ") }

// relation is a query, or the name of a CTE.
type relation struct {
	sql     string
	columns []expr
	// sortedBy lists the columns whose values come in a certain order, and ordered says that whole rows do.
	sortedBy []int
	ordered  bool
	// fenced is true when the server moves no filter of a reader into it.
	fenced bool
}

// source is a FROM item.
type source struct {
	sql, alias string
	// table is nil for all but a table or view.
	table   *table
	columns []expr
	// readable are the columns that later expressions use. Many rules wait for a source of which little is read.
	readable []expr
	ordered  bool
}

// column returns a column that every table has.
func (s *source) column(name string) expr {
	return s.columns[slices.IndexFunc(s.columns, func(e expr) bool { return e.name == name })]
}

// scope is what an expression can see.
type scope struct {
	own, outer []*source
	ctes       []relation
	// prefix, if set, starts every alias, so that FROM can be restated under other names.
	prefix string
}

// nested returns the scope of a subquery that may read the sources of sc.
func (sc *scope) nested() *scope {
	inner := &scope{outer: slices.Clone(sc.outer), ctes: sc.ctes}
	for _, s := range sc.own {
		seen := *s
		seen.readable = where(s.readable, func(e expr) bool { return !e.local })
		inner.outer = append(inner.outer, &seen)
	}
	return inner
}

// apart returns the scope of a subquery that reads no source of sc, and may reuse their aliases.
func (sc *scope) apart() *scope { return &scope{ctes: sc.ctes} }

// showing returns sc with only some of its own sources.
func (sc *scope) showing(own ...*source) *scope {
	return &scope{own: own, outer: sc.outer, ctes: sc.ctes}
}

func readable(sources []*source) []expr {
	var columns []expr
	for _, s := range sources {
		columns = append(columns, s.readable...)
	}
	return columns
}

var aliases = []string{"t", "t1", "a", "b", "t_2", "c", `"T"`, "single", "page", "s"}

func (g *gen) alias(sc *scope) string {
	if sc.prefix != "" {
		return sc.prefix + g.fresh("r")
	}
	if free := where(aliases, sc.isFree); len(free) > 0 {
		return pick(g.dice, free[:min(len(free), 6)])
	}
	return g.fresh("t")
}

func (sc *scope) isFree(alias string) bool {
	taken := func(s *source) bool { return s.alias == alias }
	return !slices.ContainsFunc(sc.own, taken) && !slices.ContainsFunc(sc.outer, taken)
}

// ownColumn returns a column of this level that can be compared.
func (g *gen) ownColumn(sc *scope) expr {
	if columns := where(readable(sc.own), expr.sortable); len(columns) > 0 {
		return pick(g.dice, columns)
	}
	return g.constant(integer)
}

// keyColumn is ownColumn with a liking for keys and references.
func (g *gen) keyColumn(sc *scope) expr {
	if keys := where(readable(sc.own), func(e expr) bool { return e.isKey() || e.name == "u" && e.sortable() }); len(keys) > 0 && !g.chance(20) {
		return pick(g.dice, keys)
	}
	return g.ownColumn(sc)
}

// anyColumn is ownColumn, or now and then a column of a query around.
func (g *gen) anyColumn(sc *scope) expr {
	if outer := where(readable(sc.outer), expr.sortable); len(outer) > 0 && g.chance(12) {
		e := pick(g.dice, outer)
		e.by = ""
		return e
	}
	return g.ownColumn(sc)
}

// like returns one of columns that has the kind of model, and by preference its domain. Failing that, it makes a constant.
func (g *gen) like(model expr, columns []expr) expr {
	columns = where(columns, func(e expr) bool { return e.kind == model.kind })
	switch {
	case len(columns) == 0:
		return g.constant(model.kind)
	case g.chance(20):
		return pick(g.dice, columns)
	}
	return prefer(g.dice, columns, func(e expr) bool { return e.domain == model.domain })
}

// counterpart returns e, or now and then a model of another kind that compares with it.
func (g *gen) counterpart(e expr) expr {
	if others := g.schema.meets(e.kind); len(others) > 0 && g.chance(10) {
		return expr{kind: pick(g.dice, others)}
	}
	return e
}
