package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

type boundCTE struct {
	name       string
	definition *pg.CommonTableExpr
	outputs    []boundOutput
	// ready is false while a RECURSIVE list could name the CTE but its columns are not known.
	ready   bool
	readers []*pg.RangeVar
}

func (b *binder) with(with *pg.WithClause, ns *namespace) {
	var ctes []*boundCTE
	for _, n := range with.GetCtes() {
		ctes = append(ctes, &boundCTE{name: n.GetCommonTableExpr().Ctename, definition: n.GetCommonTableExpr()})
	}
	b.ctes = append(b.ctes, ctes...)
	for i, cte := range ctes {
		ns.ctes = ctes[:i]
		if with.Recursive {
			ns.ctes, b.recursive = ctes, true
		}
		b.cteBody(cte, ns, with.Recursive)
	}
	ns.ctes = ctes
}

func (b *binder) cteBody(cte *boundCTE, ns *namespace, recursive bool) {
	definition := cte.definition
	switch {
	case definition.Ctematerialized == pg.CTEMaterialize_CTEMaterializeAlways:
		b.fail("MATERIALIZED")
	case definition.SearchClause != nil || definition.CycleClause != nil:
		b.fail("SEARCH or CYCLE")
	}
	declare := func(outputs []visibleColumn) {
		cte.outputs, definition.Aliascolnames = b.expose(definition.Ctequery, outputs, definition.Aliascolnames)
		cte.ready = true
	}
	body := definition.Ctequery.GetSelectStmt()
	if !recursive || !pgast.IsSetOperation(body) {
		declare(b.body(definition.Ctequery, ns))
		return
	}
	if body.WithClause != nil || len(body.SortClause) > 0 || body.LimitCount != nil || body.LimitOffset != nil {
		b.fail("a recursive CTE with clauses of its own")
	}
	left := b.query(body.Larg, ns)
	declare(left)
	for i, output := range b.setOperation(body, ns, left) {
		cte.outputs[i].typ = output.typ
	}
}

// separateCTENames renames CTEs until none can hide a table or another CTE, wherever a rule moves it.
func (b *binder) separateCTENames() {
	for name := range b.tableNames {
		b.cteNames.fresh(name)
	}
	for _, cte := range b.ctes {
		cte.definition.Ctename = b.cteNames.fresh(cte.name)
		if len(cte.readers) > 1 && cte.definition.Ctematerialized == pg.CTEMaterialize_CTEMaterializeDefault {
			cte.definition.Location = wasShared
		}
		for _, reader := range cte.readers {
			renameRelation(reader, cte.definition.Ctename)
		}
	}
}

// renameRelation makes a FROM item read another relation under the alias that it has.
func renameRelation(item *pg.RangeVar, name string) {
	if item.Alias == nil && name != item.Relname {
		item.Alias = &pg.Alias{Aliasname: item.Relname}
	}
	item.Relname = name
}
