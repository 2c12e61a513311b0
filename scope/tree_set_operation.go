package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// IsSetOperation reports whether q is a UNION, INTERSECT or EXCEPT.
func (q *Query) IsSetOperation() bool { return pgast.IsSetOperation(q.Select) }

// IsUnionAll reports whether q is a UNION ALL.
func (q *Query) IsUnionAll() bool { return q.Select.Op == pg.SetOperation_SETOP_UNION && q.Select.All }

// Leaves returns the SELECTs of a set operation from left to right, or q alone.
// ok is false when one of the operations on the way does not pass.
func (q *Query) Leaves(passes func(operation *Query) bool) (leaves []*Query, ok bool) {
	if !q.IsSetOperation() {
		return []*Query{q}, true
	}
	ok = passes(q)
	for _, child := range q.Children() {
		if child.Role == Branch {
			more, passed := child.Leaves(passes)
			leaves, ok = append(leaves, more...), ok && passed
		}
	}
	return leaves, ok
}

func (q *Query) allLeaves() []*Query {
	leaves, _ := q.Leaves(func(*Query) bool { return true })
	return leaves
}

// UnionBranches returns the SELECTs of a set operation that is all UNIONs, with no page or CTE on one beneath q itself.
func (q *Query) UnionBranches() (branches []*Query, ok bool) {
	return q.Leaves(func(operation *Query) bool {
		return operation.Select.Op == pg.SetOperation_SETOP_UNION && (operation == q || !operation.IsPaged() && len(operation.CTEs()) == 0)
	})
}
