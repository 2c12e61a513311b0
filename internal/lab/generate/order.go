package generate

import (
	"slices"
	"strconv"
	"strings"
)

func (r *relation) sortAll(columns int) {
	r.ordered, r.sortedBy = true, nil
	for i := range columns {
		r.sortedBy = append(r.sortedBy, i)
	}
}

func (g *gen) direction() string {
	return g.oneOf("", "", "", " DESC", " DESC", " NULLS FIRST", " DESC NULLS LAST", " ASC")
}

func (g *gen) page() string {
	limit := " LIMIT " + g.number("3", "1", "2", "1", "5", "3", "10", "0", null)
	offset := " OFFSET " + g.number("1", "2", "1", "0")
	return g.oneOf(limit, limit, limit, limit+offset, limit+offset, offset)
}

// complete extends keys until rows that tie have equal outputs. An output in which they may still differ becomes loose.
func (g *gen) complete(keys, outputs []expr, onlyOutputs bool) []expr {
	has := func(exprs []expr, sql string) bool {
		return slices.ContainsFunc(exprs, func(e expr) bool { return e.sql == sql })
	}
	byKey := !g.chance(20)
	for i, e := range outputs {
		switch {
		case e.by != "" && byKey && (!onlyOutputs || has(outputs, e.by)):
			if !has(keys, e.by) {
				keys = append(keys, expr{sql: e.by, plain: true})
			}
			continue
		case !e.sortable():
			keys = append(keys, expr{sql: "CAST(" + e.sql + " AS text)"})
		case !has(keys, e.sql):
			keys = append(keys, e)
		}
		outputs[i].loose, outputs[i].by = !e.kind.exact(), ""
	}
	return keys
}

// sortAndPage adds ORDER BY and LIMIT. Only a total order is paged, unless ties are kept.
func (g *gen) sortAndPage(b *block, req request, r *relation) {
	keys := b.leading
	if len(keys) == 0 && (req.unsorted || !req.paged && !g.chance(36)) {
		if b.ordered() {
			r.sortAll(len(b.outputs))
			r.sql += g.maybe(map[bool]int{false: 35}[req.unsorted], g.page())
		}
		return
	}
	for n := g.below(3); n > 0; n-- {
		key := pick(g.dice, b.outputs)
		if !b.onlyOutputs && g.chance(50) {
			key = g.ownColumn(b.showing(b.own[0]))
		}
		if key.sortable() && !key.constant {
			keys = append(keys, key)
		}
	}
	if len(b.leading) == 0 && len(keys) > 0 && g.chance(25) {
		r.sql += g.orderBy(keys, b.outputs) + g.maybe(20, " FETCH FIRST "+g.oneOf("2", "1")+" ROWS WITH TIES")
		for _, key := range keys {
			if i := slices.IndexFunc(b.outputs, func(e expr) bool { return e.sql == key.sql }); i >= 0 {
				r.sortedBy = append(r.sortedBy, i)
			}
		}
		return
	}
	if first := b.own[0].columns; req.paged && !b.onlyOutputs && first[0].by != "" {
		keys = append(keys, first[0])
	}
	keys = g.complete(keys, b.outputs, b.onlyOutputs)
	if extra := pick(g.dice, b.outputs); extra.sortable() && g.chance(15) {
		keys = append(keys, extra)
	}
	order, page := g.orderBy(keys, b.outputs), g.maybe(map[bool]int{false: 55, true: 100}[req.paged], g.page())
	r.sql, r.fenced = r.sql+order+page, page != ""
	r.sortAll(len(b.outputs))
}

// orderBy writes each key as an expression, a position or the name of an output.
func (g *gen) orderBy(keys, outputs []expr) string {
	var items []string
	for _, key := range keys {
		item := key.sql
		if i := slices.IndexFunc(outputs, func(e expr) bool { return e.sql == key.sql }); i >= 0 {
			name := outputs[i].name
			switch {
			case len(where(outputs, func(e expr) bool { return e.name == name })) == 1 && g.chance(20):
				item = name
			case key.constant || strings.Contains(item, "SELECT") || g.chance(20):
				item = strconv.Itoa(i + 1)
			}
		}
		items = append(items, item+g.direction())
	}
	return " ORDER BY " + list(items)
}

// window returns a window in which rows that tie have equal outputs.
func (g *gen) window(sc *scope, partition, outputs []expr) string {
	keys := g.complete([]expr{g.ownColumn(sc)}, outputs, false)
	var items []string
	for _, key := range keys {
		items = append(items, key.sql+g.direction())
	}
	if len(partition) == 0 {
		return "(ORDER BY " + list(items) + ")"
	}
	return "(PARTITION BY " + list(sqlOf(partition)) + " ORDER BY " + list(items) + ")"
}

// peerWindow returns a window function to which the order among ties makes no difference.
func (g *gen) peerWindow(partition []expr, order expr) expr {
	window := ""
	if len(partition) > 0 && !g.chance(25) {
		window = "PARTITION BY " + list(sqlOf(partition))
	}
	call := g.oneOf("count(*)", "rank()", "dense_rank()")
	if call != "count(*)" || g.chance(30) {
		window += " ORDER BY " + order.sql
	}
	return expr{sql: call + " OVER (" + window + ")", local: true}
}

func (g *gen) windowed(in *input, req request) relation {
	if req.want != nil {
		return g.plain(in, req)
	}
	b := &block{input: in, outputs: g.outputs(in.scope, req), onlyOutputs: true}
	partition := b.outputs[:g.below(2)]
	switch {
	case in.ordered() && g.chance(60):
		b.outputs = append(b.outputs, expr{sql: "row_number() OVER ()"})
	case g.chance(50):
		b.outputs = append(b.outputs, expr{sql: "row_number() OVER " + g.window(in.scope, partition, b.outputs)})
	default:
		b.outputs = append(b.outputs, g.peerWindow(partition, g.ownColumn(in.scope)))
	}
	in.own[0].ordered = false
	return g.finish(b, req)
}

// numbered returns a subquery with a row_number(), partitioned by its first column if at all, and a condition on the number.
func (g *gen) numbered(sc *scope, partitioned bool) (*source, string) {
	in := g.input(sc.apart(), request{near: readable(sc.own)})
	in.own[0].ordered = false
	b := &block{input: in, outputs: g.outputs(in.scope, request{wide: true}), onlyOutputs: true}
	partition := b.outputs[:map[bool]int{true: 1}[partitioned]]
	window := g.window(in.scope, partition, b.outputs)
	if g.chance(15) {
		b.grouping, window = " WINDOW w AS "+window, "w"
	}
	if g.chance(12) {
		// Rows that tie in the numbering agree in their outputs, so they must be ranked by one of those.
		b.outputs = append(b.outputs, g.peerWindow(partition, b.outputs[0]))
	}
	b.outputs = append(b.outputs, expr{sql: "row_number() OVER " + window + g.maybe(15, "::int")})
	s := g.derived(sc, g.finish(b, request{unsorted: !g.chance(20)}))
	number := s.columns[len(s.columns)-1].sql
	if g.chance(50) {
		s.readable = s.readable[:len(s.readable)-1]
	}
	low, high := g.number("1", "0", "2", "1", "-1", null), g.number("1", "2", "3", "4", "0")
	return s, g.oneOf(
		g.compare(number, "<=", high), g.compare(number, "=", g.number("1", "1", "1", "2")), g.compare(number, "<", high),
		number+" BETWEEN "+low+" AND "+high, g.compare(number, ">", low)+" AND "+g.compare(number, "<=", high), g.compare(number, ">=", low))
}
