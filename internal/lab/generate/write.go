package generate

// write returns an INSERT, UPDATE or DELETE that returns what it changed, now and then to a query around it.
func (g *gen) write() relation {
	if g.chance(20) {
		return g.writeInTurn()
	}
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

// writeInTurn writes to the same rows twice. The outcome is certain, since the second write has read all of the first.
func (g *gen) writeInTurn() relation {
	want := []expr{{name: "x", kind: integer}}
	rows := func() string { return g.query(&scope{}, request{want: want}).sql }
	first := g.oneOf("DELETE FROM slots", "UPDATE slots SET s = 'first'", "UPDATE slots SET x = x + 100") +
		" WHERE " + g.oneOf("x > "+g.number("0", "1", "2"), "x IN ("+rows()+")") + " RETURNING " + g.oneOf("x", "*", "1 AS x")
	wait, waited := "(SELECT "+g.oneOf("count(*)", "max(x)", "count(*), min(x)")+" FROM first) wait (n)", "true"
	switch g.below(4) {
	case 2:
		waited = "(wait.n IS NULL OR wait.n > -9)"
	case 3:
		wait, waited = "(SELECT 1) wait", "(SELECT count(*) FROM first) >= "+g.number("0", "1")
	}
	second := g.oneOf(
		"INSERT INTO slots SELECT t.x, 'second' FROM ("+rows()+") t (x), "+wait+" WHERE "+waited+" ON CONFLICT DO NOTHING",
		"UPDATE slots SET s = 'second' FROM "+wait+" WHERE "+waited+" AND x IN ("+rows()+")",
		"DELETE FROM slots USING "+wait+" WHERE "+waited+" AND x < "+g.number("3", "5"))
	// Without RETURNING of s, only the table shows which write came first.
	return relation{sql: "WITH first AS (" + first + ") " + second + " RETURNING " + g.oneOf("slots.x", "1"), columns: want}
}
