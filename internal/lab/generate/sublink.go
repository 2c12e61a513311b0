package generate

import (
	"fmt"
	"slices"
	"strings"
)

func (g *gen) subqueryCondition(sc *scope) string {
	return choose(g.dice, []weighted[func(*scope) string]{
		{5, g.exists}, {6, g.in}, {4, g.notIn}, {8, g.selfIn}, {4, g.countTest}, {3, g.inOneRow}, {3, g.orOfIns}, {3, g.scalarTest},
	})(sc)
}

func (g *gen) exists(sc *scope) string {
	sub := g.query(sc.nested(), request{near: readable(sc.own), correlated: !g.chance(15)})
	return g.maybe(35, "NOT ") + "EXISTS (" + sub.sql + ")"
}

// membership returns one or two operands, and a subquery with an output for each.
func (g *gen) membership(sc *scope) (operand, subquery string) {
	operands := []expr{g.keyColumn(sc)}
	if g.chance(10) {
		operands[0] = g.computed(sc, operands[0])
	}
	if g.chance(12) {
		operands = append(operands, g.ownColumn(sc))
	}
	req := request{near: operands, correlated: g.chance(20)}
	for _, e := range operands {
		req.want = append(req.want, g.counterpart(e))
	}
	inner := sc.apart()
	if req.correlated {
		inner = sc.nested()
	}
	return "(" + list(sqlOf(operands)) + ")", "(" + g.query(inner, req).sql + ")"
}

func (g *gen) in(sc *scope) string {
	operand, subquery := g.membership(sc)
	return operand + g.oneOf(" IN ", " IN ", " IN ", " = ANY ", " > ANY ", " <= ALL ") + subquery
}

func (g *gen) notIn(sc *scope) string {
	operand, subquery := g.membership(sc)
	return fmt.Sprintf(g.oneOf("%s NOT IN %s", "%s NOT IN %s", "%s <> ALL %s", "NOT %s IN %s", "NOT (%s IN %s AND %[1]s IS NOT NULL)"), operand, subquery)
}

// selfIn looks a row of the query up again in its own table.
func (g *gen) selfIn(sc *scope) string {
	tables := where(sc.own, func(s *source) bool { return s.table != nil })
	if len(tables) == 0 {
		return g.in(sc)
	}
	outer, key := pick(g.dice, tables), []string{g.oneOf("id", "id", "id", "id", "u", "p")}
	if outer.table.composite && !g.chance(20) {
		key = append(key, "k")
	}
	keyOf := func(s *source) (columns []string) {
		for _, name := range key {
			columns = append(columns, s.column(name).sql)
		}
		return columns
	}
	branch := func() *input {
		inner := sc.nested()
		in := startWith(inner, g.table(inner, outer.table))
		if g.chance(25) && g.spend() {
			g.join(in)
		}
		in.filter(pick(g.dice, []func(*scope) string{g.comparison, g.condition})(inner))
		return in
	}
	first := branch()
	if g.chance(25) {
		for i, column := range keyOf(first.own[0]) {
			first.filter(g.compare(column, "=", keyOf(outer)[i]))
		}
		return g.maybe(40, "NOT ") + "EXISTS (SELECT " + g.oneOf("1", "*") + first.String() + ")"
	}
	subquery := "SELECT " + g.maybe(10, "DISTINCT ") + list(keyOf(first.own[0])) + first.String()
	if g.chance(40) {
		second := branch()
		subquery += g.oneOf(" UNION ", " UNION ALL ", " UNION ", " EXCEPT ") + "SELECT " + list(keyOf(second.own[0])) + second.String()
	}
	return "(" + list(keyOf(outer)) + ")" + g.maybe(10, " NOT") + " IN (" + subquery + ")"
}

// implied adds a filter, and an IN over the same table with that filter.
func (g *gen) implied(in *input) {
	outer, inner := in.own[0], in.nested()
	inner.prefix = g.fresh("i")
	again := g.table(inner, outer.table)
	filter, name := g.comparison(&scope{own: []*source{again}}), g.oneOf("p", "x", "s", "n", "u")
	if !g.chance(15) {
		in.filter(g.again(strings.ReplaceAll(filter, again.alias, outer.alias)))
	}
	in.filter(fmt.Sprintf("%s IN (SELECT %s FROM %s WHERE %s)", outer.column(name).sql, again.column(name).sql, again.sql, filter))
}

func (g *gen) countTest(sc *scope) string {
	in := g.input(sc.nested(), request{near: readable(sc.own), correlated: !g.chance(15)})
	count := "count(" + g.oneOf("*", "*", "1", g.maybe(30, "DISTINCT ")+g.ownColumn(in.scope).sql) + ")"
	count += g.maybe(10, " FILTER (WHERE "+g.comparison(in.showing(in.own...).apartFromOuter())+")")
	clauses := g.maybe(12, g.oneOf(" HAVING count(*) > 1", " LIMIT 1", " LIMIT 0"))
	if key := g.keyColumn(in.scope); key.kind == integer && key.plain && g.chance(25) {
		in.filter(key.sql + " = " + g.like(key, readable(sc.own)).sql)
		clauses = " GROUP BY " + key.sql + clauses
	}
	subquery := "(SELECT " + count + g.maybe(15, "::int") + in.String() + clauses + ")"
	if g.chance(25) {
		subquery = "COALESCE(" + subquery + ", " + g.number("0", "0", "0", "1") + ")"
	}
	return g.compare(subquery, g.operator(), g.number("0", "0", "1", "2"))
}

func (sc *scope) apartFromOuter() *scope { return &scope{own: sc.own, ctes: sc.ctes} }

// pinned returns a condition that sets what may be a key of a table.
func (g *gen) pinned(s *source) string {
	key := s.column(g.oneOf("id", "id", "u"))
	condition := g.compare(key.sql, "=", g.value(key.kind))
	if s.table.composite && !g.chance(20) {
		condition += " AND " + s.column("k").sql + " = " + g.number("1", "2", "0")
	}
	return condition
}

func (g *gen) lookup(sc *scope, t *table) *input {
	in := startWith(sc, g.table(sc, t))
	in.filter(g.pinned(in.own[0]))
	return in
}

func (g *gen) inOneRow(sc *scope) string {
	e := g.keyColumn(sc)
	in := g.lookup(sc.apart(), g.tableNear([]expr{e}))
	return fmt.Sprintf("%s %sIN (SELECT %s%s)", e.sql, g.maybe(15, "NOT "), g.like(g.counterpart(e), in.star).sql, in)
}

func (g *gen) orOfIns(sc *scope) string {
	e := g.keyColumn(sc)
	in := func() string {
		return e.sql + " IN (" + g.query(sc.apart(), request{near: []expr{e}, want: []expr{g.counterpart(e)}}).sql + ")"
	}
	arms := []string{in()}
	for len(arms) < 2 || g.chance(20) {
		if g.chance(30) {
			arms = append(arms, in())
			continue
		}
		other := g.counterpart(e).kind
		arms = slices.Insert(arms, 0, g.oneOf(g.compare(e.sql, "=", g.value(other)), e.sql+" IN ("+g.value(e.kind)+", "+g.value(other)+")"))
	}
	return "(" + strings.Join(arms, " OR ") + ")"
}

func (g *gen) scalarTest(sc *scope) string {
	e := g.scalarSubquery(sc)
	return g.oneOf(g.compare(e.sql, g.operator(), g.value(e.kind)), g.compare(e.sql, g.operator(), g.like(e, readable(sc.own)).sql), e.sql+" IS NULL")
}

// scalarSubquery returns one that cannot find two rows: by key, as an aggregate, or with LIMIT 1. Or it makes an array.
func (g *gen) scalarSubquery(sc *scope) expr {
	inner := sc.nested()
	if keys := where(readable(inner.outer), expr.isKey); len(keys) > 0 && !g.chance(45) {
		key := pick(g.dice, keys)
		if t := g.owner(key); t.identified {
			in := startWith(inner, g.table(inner, t))
			in.filter(g.compare(in.own[0].column("id").sql, "=", key.sql))
			if g.chance(20) {
				in.filter(g.condition(inner))
			}
			return asValue(g.scalar(inner), in.String()+g.maybe(25, " LIMIT 1"))
		}
	}
	in := g.input(inner, request{near: readable(sc.own), correlated: !g.chance(15)})
	if !g.chance(35) {
		return asValue(g.aggregates(in)[0], in.String())
	}
	outputs := []expr{g.ownColumn(inner)}
	order := g.orderBy(g.complete(nil, outputs, false), []expr{{sql: outputs[0].sql, name: "1"}})
	if !outputs[0].loose && g.chance(25) {
		return expr{sql: "ARRAY(SELECT " + outputs[0].sql + in.String() + order + ")::text", kind: text, local: true}
	}
	return asValue(outputs[0], in.String()+order+" LIMIT 1")
}

func asValue(e expr, clauses string) expr {
	if !e.sortable() {
		e = expr{sql: "CAST(" + e.sql + " AS text)", kind: text}
	}
	return expr{sql: "(SELECT " + e.sql + clauses + ")", kind: e.kind, loose: e.loose, local: true}
}
