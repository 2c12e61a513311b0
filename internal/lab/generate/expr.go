package generate

import (
	"fmt"
	"slices"
)

func (g *gen) constant(k kind) expr {
	e := expr{kind: k, constant: true}
	switch {
	case k == integer && !g.chance(40):
		e.sql = g.oneOf("1", "2", "0")
	case k == text && !g.chance(40):
		e.sql = g.valueOf(text, "a", "b", null)
	default:
		e.sql = fmt.Sprintf("CAST(%s AS %s)", g.valueOf(k, append(slices.Clip(kinds[k].values), null)...), kinds[k].cast)
	}
	return e
}

// scalar returns a value computed from one row.
func (g *gen) scalar(sc *scope) expr {
	switch roll := g.below(100); {
	case g.perilous && roll >= 75 && g.spend():
		return g.guardedValue(sc)
	case roll < 62:
		return g.anyColumn(sc)
	case roll < 80:
		return g.computed(sc, g.anyColumn(sc))
	case roll < 85:
		return g.constant(pick(g.dice, []kind{integer, integer, text, numeric, boolean}))
	case roll < 88:
		return expr{sql: "(" + g.condition(sc) + ")", kind: boolean}
	case roll < 89:
		return g.oddity(sc)
	case g.spend():
		return g.scalarSubquery(sc)
	}
	return g.anyColumn(sc)
}

// computed returns an expression over e.
func (g *gen) computed(sc *scope, e expr) expr {
	if e.constant {
		return e
	}
	other := g.like(e, readable(sc.own))
	result := expr{kind: e.kind, loose: e.loose || other.loose, local: true}
	switch roll := g.below(9); {
	case isFirm(e):
		return g.risk(e.safe.from, e)
	case e.plain && laxUses[e.kind] != nil && g.chance(map[bool]int{false: 8, true: 50}[e.kind == graded]):
		return g.apply(laxUses[e.kind], e)
	case roll <= 1:
		result.sql = fmt.Sprintf("COALESCE(%s, %s)", e.sql, g.oneOf(g.value(e.kind), other.sql))
	case roll == 2:
		result.sql = fmt.Sprintf("CASE WHEN %s THEN %s%s END", g.comparison(sc), e.sql, g.maybe(60, " ELSE "+other.sql))
	case roll == 3 && !e.loose && e.kind != folded:
		result.sql, result.kind, result.loose = "CAST("+e.sql+" AS text)", text, false
	case roll == 4:
		result.sql, result.kind, result.loose = "("+e.sql+g.oneOf(" IS NULL)", " IS NOT NULL)"), boolean, false
	case e.kind == integer && roll == 5:
		result.kind = pick(g.dice, []kind{integer, numeric, float})
		result.sql = "(" + e.sql + ")::" + map[kind]string{integer: "bigint", numeric: "numeric(6,1)", float: "float8"}[result.kind]
	case e.kind == integer || e.kind == numeric:
		result.sql = fmt.Sprintf(g.oneOf("(%s + %s)", "(%s - %s)", "(%s * %s)", "abs(%s - %s)"), e.sql, g.oneOf(g.number("1", "2"), other.sql))
	case e.kind == text:
		result.sql = fmt.Sprintf(g.oneOf("lower(%s)", "(%s || 'a')", "concat(%s)", "upper(%s)"), e.sql)
	default:
		result.sql = fmt.Sprintf("NULLIF(%s, %s)", e.sql, g.value(e.kind))
	}
	return result
}

// oddity returns an expression of a kind that rules must mostly keep their hands off.
func (g *gen) oddity(sc *scope) expr {
	s, e := pick(g.dice, sc.own), g.ownColumn(sc)
	whole := s.sql != "" && !slices.ContainsFunc(s.columns, func(e expr) bool { return e.loose })
	switch roll := g.below(6); {
	case roll == 0 && whole:
		return expr{sql: "to_json(" + s.alias + ".*)", kind: opaque}
	case roll == 1 && whole:
		return expr{sql: "(" + s.alias + ".* IS NULL)", kind: boolean}
	case roll == 2 && e.kind == text && e.plain && g.schema.collated:
		return expr{sql: "(" + e.sql + g.schema.collate() + ")", kind: text}
	case roll == 3:
		return expr{sql: "(random() < 2)", kind: boolean}
	case roll == 4 && !e.loose && !e.constant:
		return expr{sql: "json_build_object('a', " + e.sql + ")", kind: opaque}
	}
	return e
}

func (g *gen) operator() string { return g.oneOf("<>", ">", "<=", ">=", "<", "=") }

// compare writes a comparison either way round.
func (g *gen) compare(left, operator, right string) string {
	if g.chance(25) {
		mirrored := map[string]string{"<": ">", ">": "<", "<=": ">=", ">=": "<=", "=": "=", "<>": "<>"}
		return right + " " + mirrored[operator] + " " + left
	}
	return left + " " + operator + " " + right
}

// comparison returns a simple condition.
func (g *gen) comparison(sc *scope) string {
	e := g.ownColumn(sc)
	if isFirm(e) || g.chance(12) {
		e = g.computed(sc, e)
	}
	switch roll := g.below(20); {
	case roll < 3:
		return e.sql + " IS NOT NULL"
	case roll < 10:
		return g.compare(e.sql, g.operator(), g.value(e.kind))
	case roll < 13:
		return g.compare(e.sql, g.operator(), g.like(g.counterpart(e), slices.Concat(readable(sc.own), readable(sc.outer))).sql)
	case roll == 13:
		return e.sql + " IS NULL"
	case roll == 14:
		return fmt.Sprintf("%s %sIN (%s, %s)", e.sql, g.maybe(40, "NOT "), g.value(e.kind), g.value(e.kind)+g.maybe(12, ", "+g.like(e, readable(sc.own)).sql))
	case roll == 15:
		return fmt.Sprintf("%s %sBETWEEN %s AND %s", e.sql, g.maybe(40, "NOT "), g.value(e.kind), g.like(e, readable(sc.own)).sql)
	case roll == 16:
		return e.sql + g.oneOf(" IS DISTINCT FROM ", " IS NOT DISTINCT FROM ") + g.like(e, readable(sc.own)).sql
	case roll == 17 && e.kind == text:
		return e.sql + g.oneOf(" LIKE ", " NOT LIKE ", " ILIKE ") + g.valueOf(text, "a%", "%", "_")
	case roll == 17 && e.kind == integer:
		return e.sql + g.oneOf(" = ANY ", " <> ALL ", " > ALL ") + g.oneOf("(ARRAY[1, 2])", "('{}'::int[])", "(ARRAY[0, NULL])")
	case e.kind == boolean:
		return e.sql
	}
	key := g.keyColumn(sc)
	return g.compare(key.sql, "=", g.value(key.kind))
}

// condition returns any condition, fit to be a term of AND.
func (g *gen) condition(sc *scope) string {
	switch roll := g.below(100); {
	case g.perilous && roll >= 80 && g.spend():
		return g.guardedCondition(sc)
	case roll < 42:
	case roll < 50:
		return "(" + g.comparison(sc) + " OR " + g.condition(sc) + ")"
	case roll < 53:
		return "(" + g.condition(sc) + " AND " + g.comparison(sc) + ")"
	case roll < 56:
		return "NOT (" + g.condition(sc) + ")"
	case roll < 58:
		return "(" + g.condition(sc) + ")" + g.oneOf(" IS TRUE", " IS NOT TRUE", " IS NOT FALSE", " IS NULL")
	case roll < 62:
		return g.keyset(sc)
	case g.spend():
		return g.subqueryCondition(sc)
	}
	return g.comparison(sc)
}

// keyset spells "after this row" with OR, now and then with a flaw.
func (g *gen) keyset(sc *scope) string {
	direction := g.oneOf(">", "<")
	var terms, equal, outside string
	nested := g.chance(40)
	columns := 2 + g.below(2)
	for i := range columns {
		e := g.ownColumn(sc)
		bound, operator := g.valueOf(e.kind, append(slices.Clip(kinds[e.kind].values), null)...), direction
		if g.chance(12) {
			bound = g.like(g.counterpart(e), slices.Concat(readable(sc.own), readable(sc.outer))).sql
		}
		if g.chance(15) || i == columns-1 && g.chance(30) {
			operator = g.oneOf(direction+"=", "<", ">")
		}
		step, same := g.compare(e.sql, operator, bound), g.compare(e.sql, "=", g.oneOf(bound, g.again(bound)))+" AND "
		switch {
		case i == 0 && g.chance(25):
			terms, outside = step, g.compare(e.sql, direction+"=", g.again(bound))+" AND "
		case i == 0:
			terms, equal = step, same
		case nested:
			terms, equal = terms+" OR "+equal+"("+step, same
		default:
			terms, equal = terms+" OR ("+equal+step+")", equal+same
		}
	}
	for i := 1; nested && i < columns; i++ {
		terms += ")"
	}
	return "(" + outside + "(" + terms + "))"
}

// aggregate returns a call that reads the rows of sc, in which e stands out.
func (g *gen) aggregate(sc *scope, e expr) expr {
	distinct := g.maybe(30, "DISTINCT ")
	result := expr{kind: integer, local: true}
	switch roll := g.below(12); {
	case roll < 3 || e.constant:
		result.sql = "count(" + g.oneOf("*", "*", "1") + ")"
	case roll < 5:
		result.sql = "count(DISTINCT " + e.sql + ")"
	case roll < 8 && e.kind != boolean:
		result.sql, result.kind, result.loose = g.oneOf("max(", "min(")+e.sql+")", e.kind, !e.kind.exact()
		result.domain = e.domain
	case roll < 10 && (e.kind == integer || e.kind == numeric):
		result.sql, result.kind = "sum("+distinct+e.sql+")", numeric
		result.loose = e.loose || distinct != "" && e.kind == numeric
	case roll == 10 && e.kind.exact():
		order := " ORDER BY " + e.sql
		if len(sc.own) == 1 && sc.own[0].ordered && distinct == "" {
			order = ""
		}
		return expr{sql: "array_agg(" + distinct + e.sql + order + ")::text", kind: text, local: true}
	case e.kind == boolean:
		result.sql, result.kind = g.oneOf("bool_or(", "bool_and(")+e.sql+")", boolean
	default:
		result.sql = "count(" + e.sql + ")"
	}
	if g.chance(10) {
		result.sql += " FILTER (WHERE " + g.comparison(sc) + ")"
	}
	return result
}
