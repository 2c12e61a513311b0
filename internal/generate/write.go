package generate

// write returns an INSERT, UPDATE or DELETE that returns what it changed.
func (g *gen) write() relation {
	sc := &scope{}
	if g.chance(35) {
		want := []expr{{kind: integer}, {kind: text}}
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
