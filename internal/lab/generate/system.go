package generate

import "slices"

// systemColumns keep their values when a write is rolled back.
var systemColumns = []string{"xmin", "ctid", "tableoid"}

// filterBySystemColumn names one without its table, mostly where a query around has an ordinary column of that name.
func (g *gen) filterBySystemColumn(in *input) {
	if len(in.own) > 1 || in.own[0].table == nil || in.own[0].table.view {
		return
	}
	names := where(systemColumns, func(name string) bool {
		return slices.ContainsFunc(readable(in.outer), func(e expr) bool { return e.name == name })
	})
	if len(names) == 0 && g.chance(1) {
		names = systemColumns
	}
	if len(names) > 0 && !g.chance(20) {
		in.filter(pick(g.dice, names) + "::text" + g.oneOf(" IN ", " NOT IN ") + "('0', '1', '2', 'a')")
	}
}

// shadowing reads a subquery whose outputs have the names of system columns, and filters it by another subquery.
func (g *gen) shadowing(sc *scope, req request) relation {
	in := startWith(sc, g.derived(sc, g.query(sc.apart(), request{wide: true})))
	in.filter(g.subqueryCondition(sc))
	return g.plain(in, req)
}
