package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// CTEs returns the queries of the WITH clause of q.
func (q *Query) CTEs() []*Query {
	known := q.derived()
	if known.ctes == nil {
		for _, n := range q.Select.WithClause.GetCtes() {
			known.ctes = append(known.ctes, q.newQuery(n.GetCommonTableExpr().Ctequery, q, CTE, n))
		}
	}
	return known.ctes
}

func (q *Query) findCTE(item *pg.RangeVar) *Query {
	var inner *Query
	for level := q; level != nil && item.Schemaname == ""; inner, level = level, level.Parent {
		for _, cte := range level.CTEs() {
			if inner != nil && cte.holder == inner.holder && !level.Select.WithClause.Recursive {
				break // it sees only those before it
			}
			if cte.holder.GetCommonTableExpr().Ctename == item.Relname {
				return cte
			}
		}
	}
	return nil
}

// Readers returns the FROM items that read q: one for a subquery in FROM, any number for a CTE, and otherwise none.
func (q *Query) Readers() []*Source {
	if q.Role == Derived {
		return []*Source{q.Parent.Source(aliasOf(q.holder))}
	}
	if q.Role != CTE {
		return nil
	}
	known := q.Parent.derived()
	if known.readers == nil {
		known.readers = map[*pg.Node][]*Source{}
		q.Parent.collectReaders(known.readers)
	}
	return known.readers[q.holder]
}

func (q *Query) collectReaders(readers map[*pg.Node][]*Source) {
	for _, source := range q.Sources() {
		if source.cte != nil {
			readers[source.cte.holder] = append(readers[source.cte.holder], source)
		}
	}
	for _, child := range q.Children() {
		child.collectReaders(readers)
	}
}

// DropCTE removes one of the CTEs of q.
func (q *Query) DropCTE(cte *Query) {
	with := q.Select.WithClause
	with.Ctes = slices.DeleteFunc(with.Ctes, func(n *pg.Node) bool { return n == cte.holder })
}

// Inline puts the body of the CTE that s reads in the place of s.
func (s *Source) Inline() {
	item := pgast.Derived(s.cte.Select, s.Alias, false)
	item.GetRangeSubselect().Alias.Colnames = s.cte.holder.GetCommonTableExpr().Aliascolnames
	pgast.Replace(s.Node, item)
}

// AdoptCTEs moves the WITH clause of a subquery up to q.
func (q *Query) AdoptCTEs(sub *Query) {
	own, inner := q.Select.WithClause, sub.Select.WithClause
	if len(inner.GetCtes()) > 0 {
		// No CTE shares a name with a table, so RECURSIVE changes nothing for the others.
		q.Select.WithClause = &pg.WithClause{Ctes: slices.Concat(own.GetCtes(), inner.Ctes), Recursive: own.GetRecursive() || inner.Recursive}
	}
	sub.Select.WithClause = nil
}
