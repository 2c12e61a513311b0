package generate

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// input is FROM and WHERE.
type input struct {
	*scope
	from    string
	filters []string
	// star is what * stands for, and reach the first source that an ON can see.
	star  []expr
	reach int
}

func (in *input) String() string {
	if len(in.filters) == 0 {
		return " FROM " + in.from
	}
	return " FROM " + in.from + " WHERE " + strings.Join(in.filters, " AND ")
}

func (in *input) add(connective string, s *source, condition string) {
	in.from += connective + s.sql + condition
	in.own, in.star = append(in.own, s), append(in.star, s.columns...)
	if len(in.own) > 1 {
		in.own[0].ordered = false
	}
}

func (in *input) filter(condition string) {
	in.filters = append(in.filters, condition)
	// The server may make a join of a subquery, which keeps no order.
	in.own[0].ordered = in.own[0].ordered && !strings.Contains(condition, "SELECT")
}

func (in *input) ordered() bool { return in.own[0].ordered }

func startWith(sc *scope, s *source) *input {
	in := &input{scope: sc}
	in.add("", s, "")
	return in
}

// input makes a FROM and WHERE in a fresh scope.
func (g *gen) input(sc *scope, req request) *input {
	var in *input
	if g.chance(7) && g.spend() {
		s, bound := g.numbered(sc, g.chance(40))
		in = startWith(sc, s)
		in.filter(bound)
	} else {
		in = startWith(sc, g.source(sc, req.near))
	}
	if g.perilous && g.chance(35) {
		// What is joined next can depend on this guard.
		g.screen(in, travels)
	}
	for g.chance(42) && g.spend() {
		g.join(in)
	}
	if outer := readable(sc.outer); req.correlated && len(outer) > 0 {
		in.filter(g.link(outer, readable(in.own)))
	}
	for g.chance(36) || req.top && g.budget > 2 && len(in.filters) == 0 && g.chance(60) {
		in.filter(g.condition(sc))
	}
	g.steerFilters(in)
	g.filterBySystemColumn(in)
	if g.perilous {
		g.imperil(in)
	}
	return in
}

// source returns a table, CTE or subquery that reads no source beside it.
func (g *gen) source(sc *scope, near []expr) *source {
	switch {
	case len(sc.ctes) > 0 && g.chance(55):
		cte := pick(g.dice, sc.ctes)
		return g.named(sc, cte.sql, cte)
	case g.perilous && g.chance(12) && g.spend():
		return g.fencedSource(sc)
	case g.perilous && g.chance(8):
		return g.table(sc, g.schema.screening)
	case g.chance(42) && g.spend():
		inner := sc.apart()
		if g.chance(50) {
			inner = sc.showing().nested()
		}
		return g.derived(sc, g.query(inner, request{near: near, wide: true}))
	}
	return g.table(sc, g.tableNear(near))
}

// tableNear picks a table that can be joined to one of columns along a key.
func (g *gen) tableNear(columns []expr) *table {
	if g.chance(6) {
		return pick(g.dice, g.schema.tables)
	}
	return prefer(g.dice, where(g.schema.tables, func(t *table) bool { return !t.view }), func(t *table) bool {
		return slices.ContainsFunc(t.columns, func(c *column) bool {
			return slices.ContainsFunc(columns, func(e expr) bool { return e.isKey() && e.domain == c.domain })
		})
	})
}

func (g *gen) table(sc *scope, t *table) *source {
	s := &source{sql: t.name, alias: t.name, table: t}
	if g.chance(5) || slices.ContainsFunc(sc.ctes, func(cte relation) bool { return cte.sql == t.name }) {
		s.sql = "public." + t.name
	}
	s.sql = g.maybe(2, "ONLY ") + s.sql
	if sc.prefix != "" || !sc.isFree(t.name) || g.chance(60) {
		s.alias = g.alias(sc)
		s.sql += " " + s.alias
	}
	for _, c := range t.columns {
		e := expr{sql: s.alias + "." + c.name, kind: c.kind, name: c.name, domain: c.domain, plain: true}
		if t == g.schema.screening && c.name == "x" {
			e.safe.from = zero
		}
		if t.identified {
			e.by = s.alias + ".id"
		}
		s.columns = append(s.columns, e)
	}
	s.readable = slices.Clone(s.columns)
	return s
}

func (g *gen) derived(sc *scope, r relation) *source { return g.named(sc, "("+r.sql+")", r) }

// named gives a relation an alias, and its columns others when their names collide.
func (g *gen) named(sc *scope, sql string, r relation) *source {
	s := &source{alias: g.alias(sc), ordered: r.ordered}
	names, renamed := g.columnNames(r)
	s.sql = sql + " " + s.alias + renamed
	for i, c := range r.columns {
		s.columns = append(s.columns, expr{
			sql: s.alias + "." + names[i], kind: c.kind, name: names[i], domain: c.domain, loose: c.loose, plain: true,
			safe: c.safe.exported(r.fenced),
		})
		if key := slices.IndexFunc(r.columns, func(e expr) bool { return c.by != "" && e.sql == c.by && !e.loose }); key >= 0 {
			s.columns[i].by = s.alias + "." + names[key]
		}
	}
	s.readable = slices.Clone(s.columns)
	return s
}

func (g *gen) columnNames(r relation) (names []string, renamed string) {
	clash := g.chance(5)
	for _, c := range r.columns {
		clash = clash || slices.Contains(names, c.name)
		names = append(names, c.name)
	}
	if !clash {
		return names, ""
	}
	for i := range names {
		names[i] = "c" + strconv.Itoa(i+1)
	}
	return names, " (" + list(names) + ")"
}

// link returns a condition that joins two lists of columns, mostly along a key.
func (g *gen) link(left, right []expr) string {
	var pairs [][2]expr
	for _, l := range left {
		meets := g.schema.meets(l.kind)
		for _, r := range right {
			if l.sortable() && (l.kind == r.kind || slices.Contains(meets, r.kind)) {
				pairs = append(pairs, [2]expr{l, r})
			}
		}
	}
	if len(pairs) == 0 {
		return "true"
	}
	style := g.below(10)
	pair := prefer(g.dice, pairs, func(p [2]expr) bool {
		related := p[0].domain == p[1].domain && p[0].domain != ""
		switch {
		case style < 4:
			return related && p[1].name == "id" && (style == 0 || p[0].name != "id")
		case style < 7:
			return related && p[0].name == "id" && p[1].name != "id"
		case style < 8:
			return related
		}
		return p[1].name == "u" || style == 9
	})
	condition := g.equate(pair[1], pair[0])
	if pair[0].isKey() && g.owner(pair[0]).composite && !g.chance(20) {
		return cmp.Or(g.linkTwoColumns(pair, left, right), condition)
	}
	return condition
}

// owner returns the table whose key e is or refers to.
func (g *gen) owner(e expr) *table {
	return g.schema.tables[slices.IndexFunc(g.schema.tables, func(t *table) bool { return t.name+".id" == e.domain })]
}

func (g *gen) linkTwoColumns(pair [2]expr, left, right []expr) string {
	var sides []string
	for i, columns := range [][]expr{left, right} {
		alias, _, _ := strings.Cut(pair[i].sql, ".")
		at := slices.IndexFunc(columns, func(e expr) bool { return e.domain == "k" && strings.HasPrefix(e.sql, alias+".") })
		if at < 0 {
			return ""
		}
		sides = append(sides, columns[at].sql)
	}
	if g.chance(25) {
		return fmt.Sprintf("(%s, %s) = (%s, %s)", pair[0].sql, sides[0], pair[1].sql, sides[1])
	}
	return g.equate(pair[1], pair[0]) + " AND " + g.compare(sides[0], "=", sides[1])
}

func (g *gen) equate(a, b expr) string {
	switch g.below(30) {
	case 28:
		return a.sql + " IS NOT DISTINCT FROM " + b.sql
	case 29:
		return nullSafe(a, b)
	}
	return g.compare(a.sql, "=", b.sql)
}

func nullSafe(a, b expr) string {
	return fmt.Sprintf("(%s = %s OR %[1]s IS NULL AND %[2]s IS NULL)", a.sql, b.sql)
}

// steerFilters adds the conditions that need to know the whole of FROM.
func (g *gen) steerFilters(in *input) {
	switch roll := g.below(100); {
	case roll < 80:
	case roll < 88 && len(in.own) > 1:
		first, last := in.showing(in.own[0]), in.showing(in.own[len(in.own)-1])
		in.filter("(" + g.comparison(first) + " OR " + g.condition(last) + g.maybe(25, " OR "+g.comparison(in.scope)) + ")")
	case roll < 95:
		g.screen(in, func(p *peril) bool { return p == zero })
	case in.own[0].table != nil && g.spend():
		g.implied(in)
	}
}
