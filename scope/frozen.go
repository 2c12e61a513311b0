package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// IsFrozen reports whether rules must leave this level as it is, because it holds
// a volatile call, whose count and order are observable, or is a step of a recursion.
func (q *Query) IsFrozen() bool {
	known := q.derived()
	if known.frozen == nil {
		frozen := q.volatile && (q.isVolatile(q.body) || q.makesFrozenParentRepeat()) || q.recursive && q.recurs() || q.declaresParameters()
		known.frozen = &frozen
	}
	return *known.frozen
}

// makesFrozenParentRepeat reports whether an outer column in q may be why its parent runs once for each outer row.
func (q *Query) makesFrozenParentRepeat() bool {
	return q.Parent != nil && q.Parent.IsFrozen() &&
		slices.ContainsFunc(FreeColumns(q.body), func(c Column) bool { return q.Parent.Source(c.Source) == nil && q.resolve(c) != nil })
}

func (q *Query) recurs() bool {
	var enclosing []string
	for level := q; level != nil; level = level.Parent {
		if level.Role == CTE && level.Parent.Select.WithClause.GetRecursive() {
			enclosing = append(enclosing, level.holder.GetCommonTableExpr().Ctename)
		}
	}
	return len(enclosing) > 0 && pgast.Contains(q.body, func(n *pg.Node) bool {
		return n.GetRangeVar().GetSchemaname() == "" && slices.Contains(enclosing, n.GetRangeVar().GetRelname())
	})
}

// isVolatile reports whether n calls a volatile function, or reads a CTE that does: the server runs one only as far as it is read.
func (s *statement) isVolatile(n *pg.Node) bool {
	return pgast.Contains(n, func(n *pg.Node) bool {
		if item := n.GetRangeVar(); item != nil {
			return item.Schemaname == "" && slices.Contains(s.volatileCTEs, item.Relname)
		}
		return n.GetFuncCall() != nil && s.describe(n.GetFuncCall()).Volatile
	})
}

// findVolatileCTEs goes round until it finds no more, because under RECURSIVE one may read a later one.
func (s *statement) findVolatileCTEs() {
	for found := s.volatile; found; {
		found = false
		pgast.Walk(s.root, func(n *pg.Node) bool {
			if cte := n.GetCommonTableExpr(); cte != nil && !slices.Contains(s.volatileCTEs, cte.Ctename) && s.isVolatile(cte.Ctequery) {
				s.volatileCTEs, found = append(s.volatileCTEs, cte.Ctename), true
			}
			return true
		})
	}
}
