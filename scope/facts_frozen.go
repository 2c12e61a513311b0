package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// IsFrozen reports whether rules must leave this level as it is, because it holds
// a volatile call, whose count and order are observable, is a step of a recursion, decides how a write acts,
// or holds a construct that rules do not know.
func (q *Query) IsFrozen() bool {
	known := q.derived()
	if known.frozen == nil {
		frozen := q.isSealed() || q.volatile && (q.isVolatile(q.body) || q.makesFrozenParentRepeat()) || q.recursive && q.recurs() || q.declaresParameters() ||
			q.writes > 0 && q.isFixedByWrite()
		known.frozen = &frozen
	}
	return *known.frozen
}

// Ignored returns why no rule runs on some levels. The texts hold nothing from the statement.
func (s *Statement) Ignored() []string {
	reasons := slices.Clone(s.ignored)
	s.query.eachLevel(func(q *Query) {
		if why := q.whyIgnored(); why != "" && !slices.Contains(reasons, why) {
			reasons = append(reasons, why)
		}
	})
	return reasons
}

func (q *Query) whyIgnored() string {
	switch {
	case q.isSealed() || q.IsWrite() || len(q.Sources()) == 0:
		return ""
	case q.IsFrozen() && q.volatile && q.isVolatile(q.body):
		return "a volatile function is called, and each call counts"
	case q.IsFrozen() && q.recursive && q.recurs():
		return "it is a step of a recursion"
	case q.IsFrozen() && q.writes > 0 && q.isFixedByWrite():
		return "its form decides how a write acts"
	case q.FeedsTiedPages():
		return "it numbers rows that may tie, and is paged by those numbers"
	case q.KeepsOrderBeside():
		return "its nested loop keeps the order of a subquery beside it"
	}
	return ""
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
