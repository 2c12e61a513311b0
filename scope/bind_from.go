package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// fromList binds FROM items. earlier is what a LATERAL item among them may see already.
func (b *binder) fromList(items []*pg.Node, ns *namespace, earlier visible) visible {
	for _, item := range items {
		earlier = earlier.and(b.fromItem(item, ns, earlier))
	}
	return earlier
}

func (b *binder) fromItem(n *pg.Node, ns *namespace, earlier visible) visible {
	switch content := n.Node.(type) {
	case *pg.Node_RangeVar:
		if cte := ns.cte(content.RangeVar.Relname); cte != nil && content.RangeVar.Schemaname == "" {
			return b.cteReader(content.RangeVar, cte, ns)
		}
		return b.table(content.RangeVar, ns)
	case *pg.Node_RangeSubselect:
		if !content.RangeSubselect.Lateral {
			earlier = visible{}
		}
		return b.derived(content.RangeSubselect, ns.showing(earlier))
	case *pg.Node_RangeFunction:
		return b.function(content.RangeFunction, ns.showing(earlier))
	case *pg.Node_RangeTableSample:
		return b.sample(content.RangeTableSample, ns)
	case *pg.Node_JoinExpr:
		return b.join(content.JoinExpr, ns, earlier)
	}
	b.fail(errUnknownItem)
	return visible{}
}

const errUnknownItem unsupported = "a kind of FROM item that rules do not know"

func (b *binder) sample(item *pg.RangeTableSample, ns *namespace) visible {
	args := append(slices.Clone(item.Args), item.Repeatable)
	table := item.Relation.GetRangeVar()
	if ns.cte(table.Relname) != nil || pgast.Contains(pg.MakeListNode(args), func(n *pg.Node) bool { return n.GetColumnRef() != nil || n.GetSubLink() != nil }) {
		b.fail(errUnknownItem)
	}
	v := b.table(table, ns)
	b.exprs(ns, args...)
	b.ignoreCall(ns.level, "TABLESAMPLE")
	return v
}

// declare puts a FROM item in scope under the user's name, and returns the alias that it has from now on.
func (b *binder) declare(name string, outputs []boundOutput, ns *namespace) (alias string, v visible) {
	alias = b.aliases.fresh(name)
	b.levels[alias] = ns.level
	relation := visibleRelation{name: name, alias: alias, columns: make([]visibleColumn, len(outputs))}
	b.outputs[alias] = outputs
	bound := make([]Column, len(outputs))
	for i, output := range outputs {
		bound[i] = Column{alias, output.bound}
		output.from = bound[i : i+1 : i+1]
		relation.columns[i] = output.visibleColumn
		if output.name != output.bound {
			relation.alias = "" // the fields of its row would have other names
		}
	}
	return alias, visible{[]visibleRelation{relation}, relation.columns}
}

// relation is declare for a table or CTE, whose column aliases give way to the real names.
func (b *binder) relation(item *pg.RangeVar, outputs []boundOutput, ns *namespace) visible {
	if aliases := item.Alias.GetColnames(); len(aliases) > 0 {
		columns := make([]visibleColumn, len(outputs))
		for i, output := range outputs {
			columns[i] = output.visibleColumn
		}
		outputs = slices.Clone(outputs)
		for i, column := range b.rename(columns, aliases) {
			outputs[i].name = column.name
		}
	}
	alias, v := b.declare(aliasOfRelation(item), outputs, ns)
	if item.Alias != nil || alias != item.Relname {
		item.Alias = &pg.Alias{Aliasname: alias}
	}
	return v
}

func aliasOfRelation(item *pg.RangeVar) string {
	if item.Alias != nil {
		return item.Alias.Aliasname
	}
	return item.Relname
}

func (b *binder) cteReader(item *pg.RangeVar, cte *boundCTE, ns *namespace) visible {
	if !cte.ready {
		b.fail("a CTE is read before it is defined")
	}
	cte.readers = append(cte.readers, item)
	return b.relation(item, cte.outputs, ns)
}

func (b *binder) table(item *pg.RangeVar, ns *namespace) visible {
	name, schema, aliased := relationName(item), item.Schemaname, item.Alias != nil
	b.tableNames[name.Name] = true
	var outputs []boundOutput
	if b.facts == nil {
		for _, column := range b.guessedColumns(name) {
			outputs = append(outputs, boundOutput{visibleColumn{name: column, table: name}, column})
		}
	} else if table := b.facts.Table(name); table != nil && item.Catalogname == "" {
		if !table.Stored && b.facts.ViewsHaveEffects() {
			b.fail("a view calls a volatile function")
		}
		if !table.Stored && len(table.Unique) == 0 {
			b.views = append(b.views, name)
		}
		schema, outputs = table.Schema, make([]boundOutput, len(table.Columns))
		for i, column := range table.Columns {
			b.nondeterministic = b.nondeterministic || column.Type.Nondeterministic
			outputs[i] = boundOutput{visibleColumn{name: column.Name, typ: column.Type}, column.Name}
		}
	} else {
		b.fail("a table is missing or may not be read")
	}
	v := b.relation(item, outputs, ns)
	if !aliased {
		v.relations[0].schema = schema
	}
	return v
}

func (b *binder) derived(item *pg.RangeSubselect, ns *namespace) visible {
	name := item.Alias.GetAliasname()
	outputs, kept := b.expose(item.Subquery, b.body(item.Subquery, ns), item.Alias.GetColnames())
	if name == "" {
		name = "subquery"
	}
	alias, v := b.declare(name, outputs, ns)
	if item.Alias == nil {
		v.relations = nil
	}
	item.Alias = &pg.Alias{Aliasname: alias, Colnames: kept}
	return v
}

func (b *binder) join(join *pg.JoinExpr, ns *namespace, earlier visible) visible {
	left := b.fromItem(join.Larg, ns, earlier)
	right := b.fromItem(join.Rarg, ns, earlier.and(left))
	both := left.and(right)
	b.exprs(ns.showing(both), join.Quals)
	b.simplifyCondition(join.Quals)
	if join.IsNatural || len(join.UsingClause) > 0 {
		both = b.using(join, left, right, ns)
	}
	if join.Jointype == pg.JoinType_JOIN_FULL && !canRunInFull(join) {
		b.ignore(ns.level, "a FULL JOIN without an equality", readers|inputs)
	}
	if join.Alias != nil {
		both.columns = b.rename(both.columns, join.Alias.Colnames)
		both.relations = []visibleRelation{{name: join.Alias.Aliasname, columns: both.columns}}
	}
	if join.Jointype == pg.JoinType_JOIN_RIGHT {
		join.Jointype, join.Larg, join.Rarg = pg.JoinType_JOIN_LEFT, join.Rarg, join.Larg
	}
	join.IsNatural, join.UsingClause, join.JoinUsingAlias, join.Alias = false, nil, nil, nil
	return both
}

// canRunInFull reports whether the server can run a FULL JOIN as one. It accepts any
// other only while some filter lets it make a LEFT JOIN of it, and rules change filters.
func canRunInFull(join *pg.JoinExpr) bool {
	left, _ := declaredNames(join.Larg)
	right, _ := declaredNames(join.Rarg)
	reads := func(n *pg.Node, side []string) bool {
		return slices.ContainsFunc(FreeColumns(n), func(c Column) bool { return slices.Contains(side, c.Source) })
	}
	conditions := pgast.Conjuncts(join.Quals)
	return len(conditions) == 0 || slices.ContainsFunc(conditions, func(condition *pg.Node) bool {
		return slices.ContainsFunc(pgast.Equalities(condition), func(e pgast.Comparison) bool {
			return reads(e.Left, left) && !reads(e.Left, right) && reads(e.Right, right) && !reads(e.Right, left)
		})
	})
}

// using turns USING and NATURAL into ON, and merges the columns that they name.
func (b *binder) using(join *pg.JoinExpr, left, right visible, ns *namespace) visible {
	var names []string
	for _, name := range join.UsingClause {
		names = append(names, pgast.Text(name))
	}
	if join.IsNatural {
		if isOpen(left.columns) || isOpen(right.columns) {
			b.fail(errNeedsCatalog)
		}
		for _, column := range left.columns {
			if len(named(right.columns, column.name)) > 0 {
				names = append(names, column.name)
			}
		}
	}
	var merged []visibleColumn
	for _, name := range names {
		l, r := b.column(left.columns, name), b.column(right.columns, name)
		equality := pgast.Op(&pg.Node{}, "=", &pg.Node{})
		b.use(equality.GetAExpr().Lexpr, l)
		b.use(equality.GetAExpr().Rexpr, r)
		b.compares(l.typ, r.typ, ns)
		join.Quals = pgast.And(join.Quals, equality)
		merged = append(merged, mergeColumns(join.Jointype, l, r))
	}
	join.Quals = pgast.OrTrue(join.Quals)
	both := left.and(right)
	both.columns = slices.Concat(merged, slices.DeleteFunc(slices.Clone(both.columns), func(c visibleColumn) bool { return slices.Contains(names, c.name) }))
	if alias := join.JoinUsingAlias; alias != nil {
		both.relations = append(slices.Clip(both.relations), visibleRelation{name: alias.Aliasname, columns: merged})
	}
	return both
}

func mergeColumns(kind pg.JoinType, left, right visibleColumn) visibleColumn {
	switch {
	case left.typ != right.typ || left.typ.OID == 0 || len(left.from) == 0 || len(right.from) == 0:
		return visibleColumn{name: left.name}
	case kind == pg.JoinType_JOIN_RIGHT:
		return right
	case kind == pg.JoinType_JOIN_FULL:
		left.from = slices.Concat(left.from, right.from)
	}
	return left
}
