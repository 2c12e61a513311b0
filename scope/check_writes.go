package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// This file decides what may change in a statement that writes. Rules do not run on the levels that it
// freezes, and a change that reaches them from elsewhere is undone.

const errChangesWrite unsupported = "a write would run or recheck its rows differently"

// ordersWrites reports whether the plan decides when a writing CTE runs, and another write or a volatile call could tell.
// Such a CTE runs as far as it is read, and the rest of it when the statement ends.
func (q *Query) ordersWrites() bool {
	return (q.writes > 1 || q.volatile) && slices.ContainsFunc(q.CTEs(), func(cte *Query) bool { return cte.IsWrite() && len(cte.Readers()) > 0 })
}

// isFixedByWrite reports whether a write forbids any change to q.
func (q *Query) isFixedByWrite() bool {
	return q.writesInOrder || q.Parent != nil && (q.isRechecked() || q.Parent.isFixedByWrite())
}

// isRechecked reports whether the form of q decides what READ COMMITTED does with a row that another transaction has changed.
// The server runs a subquery again for the new row, but of one that it has made a join it only rechecks the old match.
func (q *Query) isRechecked() bool {
	return (q.Role == Exists || q.Role == Compared) && q.Parent.IsWrite() && slices.Contains(q.Parent.writeSublinks(), q.holder) && q.IsCorrelated()
}

// writeCondition returns the WHERE of an UPDATE or DELETE.
func (q *Query) writeCondition() *pg.Node {
	if update := q.written.GetUpdateStmt(); update != nil {
		return update.WhereClause
	}
	return q.written.GetDeleteStmt().GetWhereClause()
}

func (q *Query) writeSublinks() (links []*pg.Node) {
	walkLevel(q.writeCondition(), func(n *pg.Node) {
		if n.GetSubLink() != nil {
			links = append(links, n)
		}
	})
	return links
}

// writingLevels returns the writes of a statement. The server allows them only at its top.
func (q *Query) writingLevels() []*Query {
	return slices.DeleteFunc(append(slices.Clone(q.CTEs()), q), func(level *Query) bool { return !level.IsWrite() })
}

// sameWrites reports whether two forms of a statement hold the same writes, joined to their rows in the same way.
func sameWrites(before, after *Query) bool {
	return slices.EqualFunc(before.writingLevels(), after.writingLevels(), func(a, b *Query) bool {
		return len(a.Sources()) == len(b.Sources()) && slices.EqualFunc(a.writeSublinks(), b.writeSublinks(), func(x, y *pg.Node) bool {
			old, changed := a.Subquery(x), b.Subquery(y)
			return old.Role == changed.Role && old.isRechecked() == changed.isRechecked() && (!old.isRechecked() || pgast.Equal(x, y))
		})
	})
}
