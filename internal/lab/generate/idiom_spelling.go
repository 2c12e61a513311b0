package generate

import (
	"fmt"
	"slices"
	"strings"
)

// spellingIdioms are optional filters, constants, and constructs that rules do not look into.
func spellingIdioms() []idiom {
	return []idiom{
		(*gen).optionalFilters, (*gen).optionalFilters, (*gen).roundaboutFilter, (*gen).looseKeyset, (*gen).sortedByRow,
		(*gen).filteringOuterJoin, (*gen).flaggedParent, (*gen).sealedLevel,
	}
}

func (g *gen) anyTable(sc *scope) *input { return startWith(sc, g.table(sc, g.tableNear(nil))) }

// withParent joins a table along a key, as the parent or as the child.
func (g *gen) withParent(in *input, how string) *source {
	s := g.table(in.scope, g.tableNear(in.joinable()))
	in.add(how, s, " ON "+g.link(in.joinable(), s.columns))
	return s
}

func (g *gen) optionalFilters(sc *scope, req request) relation {
	in := g.anyTable(sc)
	s := g.withParent(in, g.oneOf(innerJoin, leftJoin))
	for range 1 + g.below(2) {
		in.filter(g.optionalFilter(pick(g.dice, in.own)))
	}
	s.readable = nil
	return pick(g.dice, []func(*input, request) relation{g.plain, g.total})(in, req)
}

// optionalFilter gives its value a cast at the first use, as a parameter needs.
func (g *gen) optionalFilter(s *source) string {
	number, word := s.column("x").sql, s.column("s").sql
	switch g.below(3) {
	case 0:
		return fillOptional(g.oneOf(
			"(@::int IS NULL OR # = @)", "(@::int = 0 OR # > @)", "(# = @::int OR @ < 1)", "# = COALESCE(@::int, #)", "COALESCE(# >= @::int, true)",
			"CASE WHEN @::int IS NOT NULL THEN # = @ ELSE true END", "NOT (@::int > 0 AND # <> @)", "(@::int IN (0, 2) OR # = @)",
			"# = CASE @::int WHEN 0 THEN # ELSE @ END", "(NULLIF(@::int, 0) IS NULL OR # < @)",
		), g.number("0", "1", "2", "-1", null), number)
	case 1:
		return fillOptional(g.oneOf(
			"(@::text = '' OR # = @)", "(COALESCE(@::text, '') = '' OR # = @)", "CASE WHEN @::text <> '' THEN # = @ ELSE true END",
			"(length(@::text) = 0 OR # > @)", "((@::text = 'a') IS NOT FALSE OR # <> @)", "(@::text = '' OR @ = 'b' OR # = @)",
		), g.valueOf(text, "", "a", "b", " ", null), word)
	}
	return fillOptional(g.oneOf(
		"(cardinality(@::int[]) = 0 OR # = ANY (@::int[]))", "(array_length(@::int[], 1) IS NULL OR # = ANY (@::int[]))",
		"(@::int[] = '{}' OR # <> ALL (@::int[]))", "(COALESCE(cardinality(@::int[]), 0) > 0 AND # = ANY (@::int[]))",
	), g.valueOf(text, "{}", "{1,2}", "{0}", "{ }", "{NULL}", null), number)
}

func fillOptional(template, value, column string) string {
	return strings.NewReplacer("@", value, "#", column).Replace(template)
}

func (g *gen) roundaboutFilter(sc *scope, req request) relation {
	in := g.input(sc, req)
	in.filter(fmt.Sprintf(g.oneOf(
		"(%s) = true", "(%s) = false", "true <> (%s)", "(%s) IS FALSE", "NOT NOT (%s)", "CASE WHEN %s THEN 1 ELSE 0 END = 1",
		"CASE WHEN %s THEN true ELSE false END", "NOT CASE WHEN %s THEN true END",
	), g.condition(sc)))
	return g.plain(in, req)
}

// looseKeyset has a tie that admits more than equal values, or that is at another value.
func (g *gen) looseKeyset(sc *scope, req request) relation {
	in := g.anyTable(sc)
	first, second, direction := g.ownColumn(sc), g.ownColumn(sc), g.oneOf(">", "<")
	bound := g.valueOf(first.kind, append(slices.Clip(kinds[first.kind].values), null)...)
	tie := g.compare(first.sql, g.oneOf(direction+"=", direction+"=", "=", "<="), g.oneOf(bound, g.again(bound), g.value(first.kind)))
	rest := g.oneOf(g.compare(second.sql, g.oneOf(direction, direction+"="), g.value(second.kind)), g.comparison(sc))
	in.filter("((" + tie + " AND " + rest + ") OR " + g.compare(first.sql, direction, bound) + ")")
	return g.plain(in, req)
}

func (g *gen) sortedByRow(sc *scope, _ request) relation {
	in := g.anyTable(sc)
	s := in.own[0]
	r := relation{columns: []expr{s.column("x"), s.column(g.oneOf("k", "s", "z"))}}
	if !r.columns[1].sortable() {
		r.columns[1] = s.column("k")
	}
	fields := list(sqlOf(r.columns))
	r.sql = "SELECT " + fields + in.String() + " ORDER BY " + g.maybe(50, "ROW") + "(" + fields + ")" + g.direction() + g.maybe(60, g.page())
	r.sortAll(len(r.columns))
	return r
}

func (g *gen) filteringOuterJoin(sc *scope, req request) relation {
	in := g.anyTable(sc)
	for range 1 + g.below(2) {
		g.withParent(in, leftJoin)
	}
	term := func() string {
		s := pick(g.dice, in.own)
		return g.oneOf(g.comparison(sc.showing(s).hiding(in.own)), s.column(g.oneOf("id", "x")).sql+g.oneOf(" IS NULL", " IS NOT NULL"))
	}
	in.filter(fmt.Sprintf(g.oneOf("(%s OR %s OR %s)", "(%s OR %s AND %s)", "%s AND (%s OR %s)"), term(), term(), term()))
	for _, s := range in.own[1:] {
		s.readable = nil
	}
	return g.distinct(in, req)
}

func (g *gen) flaggedParent(sc *scope, req request) relation {
	in := g.anyTable(sc)
	key, inner := in.own[0].column(g.oneOf("p", "q")), sc.nested()
	parent := g.table(inner, g.owner(key))
	id, flag := parent.column("id").sql, g.oneOf(parent.column("x").sql+" IS NULL", parent.column("s").sql+" IS NOT NULL", parent.column("x").sql+" <> "+g.value(integer), "true")
	switch g.below(3) {
	case 0:
		in.filter(g.maybe(20, "NOT ") + "EXISTS (SELECT FROM " + parent.sql + " WHERE " + g.compare(id, "=", key.sql) + " AND " + flag + ")")
	case 1:
		in.filter(key.sql + g.maybe(20, " NOT") + " IN (SELECT " + id + " FROM " + parent.sql + " WHERE " + flag + ")")
	default:
		in.add(innerJoin, parent, " ON "+g.compare(id, "=", key.sql))
		in.filter(flag)
		parent.readable = nil
	}
	return g.plain(in, req)
}

// sealedLevel holds a construct that rules do not know, beside and beneath levels that they do.
func (g *gen) sealedLevel(sc *scope, req request) relation {
	inner := sc.apart()
	in := g.input(inner, request{})
	e := g.ownColumn(inner)
	switch g.below(3) {
	case 0:
		in.filter("(" + e.sql + ", 1) >= (SELECT " + g.constant(e.kind).sql + ", 0)")
	case 1:
		in.filter("(ROW(" + e.sql + ", 1)).f2 = 1")
	default:
		in.filter("EXISTS (SELECT FROM unnest('{low,high}'::grade[]) grades WHERE grades > " + g.value(graded) + ")")
	}
	outer := startWith(sc, g.derived(sc, g.plain(in, request{wide: true})))
	g.join(outer)
	return g.plain(outer, req)
}
