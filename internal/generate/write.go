package generate

// write returns an INSERT, UPDATE or DELETE that returns what it changed, now and then to a query around it.
func (g *gen) write() relation {
	r := g.change()
	if !g.chance(20) {
		return r
	}
	sc := &scope{ctes: []relation{{sql: "changed", columns: r.columns}}}
	reader := g.plain(g.input(sc, request{}), request{})
	reader.sql = "WITH changed AS (" + r.sql + ") " + reader.sql
	return reader
}

func (g *gen) change() relation {
	sc := &scope{}
	if g.chance(35) {
		want := []expr{{name: "x", kind: integer}, {name: "s", kind: text}}
		return relation{sql: "INSERT INTO sink " + g.query(sc, request{want: want}).sql + " RETURNING x, s", columns: want}
	}
	target := g.table(sc, pick(g.dice, where(g.schema.tables, func(t *table) bool { return !t.view })))
	sc.own = []*source{target}
	sql, joined := "DELETE FROM "+target.sql, " USING "
	if g.chance(60) {
		value := g.scalar(sc)
		if value.kind != integer {
			value = g.constant(integer)
		}
		sql, joined = "UPDATE "+target.sql+" SET x = COALESCE("+value.sql+", 0)", " FROM "
	}
	filter := " WHERE " + g.subqueryCondition(sc)
	if g.chance(35) {
		other := g.derived(sc, g.query(sc.apart(), request{near: target.columns, wide: true}))
		filter = joined + other.sql + " WHERE " + g.link(target.columns, other.columns)
	}
	return relation{sql: sql + filter + " RETURNING " + target.alias + ".*", columns: target.columns}
}
