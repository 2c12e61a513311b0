package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

const (
	hiddenCall  = "a view in the subquery may hide a volatile call, which would run less often"
	failingKey  = "a value of the outer row can fail, and a join would compute it for every row"
	needsTables = "the query needs its tables themselves, for a whole row or for GROUP BY"
)

// correlation is how the conditions of a subquery tie it to the rows of its parent.
type correlation struct {
	sub  *scope.Query
	keys []correlationKey
	// others read the parent's row, and nothing of the subquery.
	others []*pg.Node
}

// correlationKey is the condition inner = outer.
type correlationKey struct{ condition, inner, outer *pg.Node }

func correlationOf(sub *scope.Query) correlation {
	c, parents := correlation{sub: sub}, sub.Parent.Sources()
	for _, condition := range sub.Top().Conditions {
		if !parents.ReadBy(condition) || pgast.HasSubquery(condition) {
			continue
		}
		if !sub.Sources().ReadBy(condition) {
			c.others = append(c.others, condition)
		}
		for _, e := range pgast.Equalities(condition) {
			if sub.Sources().ReadBy(e.Left) && !parents.ReadBy(e.Left) && !sub.Sources().ReadBy(e.Right) {
				c.keys = append(c.keys, correlationKey{condition, e.Left, e.Right})
			}
		}
	}
	return c
}

func (c correlation) conditions() []*pg.Node {
	var conditions []*pg.Node
	for _, key := range c.keys {
		conditions = append(conditions, key.condition)
	}
	return append(conditions, c.others...)
}

// sides returns the operands of the keys.
func (c correlation) sides() (inner, outer []*pg.Node) {
	for _, key := range c.keys {
		inner, outer = append(inner, key.inner), append(outer, key.outer)
	}
	return inner, outer
}

// isComplete reports whether nothing else in the subquery reads the parent's row, outside of except.
func (c correlation) isComplete(except ...*pg.Node) bool {
	known, parents, complete := append(c.conditions(), except...), c.sub.Parent.Sources(), true
	pgast.Walk(c.sub.Node(), func(n *pg.Node) bool {
		complete = complete && (n.GetColumnRef() == nil || slices.Contains(known, n) || !parents.ReadBy(n))
		return complete && !slices.Contains(known, n)
	})
	return complete
}

func (c correlation) comparesAsKeys() bool {
	return !slices.ContainsFunc(c.keys, func(key correlationKey) bool { return !c.sub.ComparesAsKey(key.inner, key.outer) })
}

// outerKeyCanFail matters to a join, which computes a key even where the subquery never came to compare it.
func (c correlation) outerKeyCanFail() bool {
	_, outer := c.sides()
	return c.sub.CanFail(outer...)
}

// isPerGroup reports whether link is computed from the groups of q, not from its rows.
func isPerGroup(q *scope.Query, link scope.Sublink) bool {
	return q.IsAggregated() && !link.IsBeforeGrouping() && !q.IsInAggregate(link.Node)
}

// repetitionsOf returns link and the subqueries of q that mean the same. They must change together where DISTINCT or ORDER BY match them up.
func repetitionsOf(q *scope.Query, link scope.Sublink) []scope.Sublink {
	return slices.DeleteFunc(slices.Clone(q.Sublinks()), func(other scope.Sublink) bool {
		return other.Node != link.Node && (other.Clause == scope.InFromItem || !q.Same(other.Node, link.Node))
	})
}

func groupsBySubquery(q *scope.Query) bool {
	return q.HasGroupingSets() || slices.ContainsFunc(q.Sublinks(), func(link scope.Sublink) bool { return link.Clause == scope.InGroup })
}

// hasOneParentRow reports whether a correlated subquery of q runs once anyway.
func hasOneParentRow(q *scope.Query) bool { return q.InputHasKey(nil) }

func readsView(q *scope.Query) bool { return q.Reaches((*scope.Query).ReadsView) }

// cannotLeave reports whether an output holds a COLLATE, which would outrank others, or a subquery, which may read the CTEs of sub.
func cannotLeave(sub *scope.Query, outputs ...*pg.Node) bool {
	return pgast.Contains(pg.MakeListNode(outputs), func(n *pg.Node) bool {
		return (n.GetCollateClause() != nil || n.GetSubLink() != nil) && !sub.IsInAggregate(n)
	})
}

// firstOf tries the shapes that one rule takes.
func firstOf(q *scope.Query, shapes ...func(*scope.Query) rewrite.Outcome) rewrite.Outcome {
	return rewrite.First(shapes, func(apply func(*scope.Query) rewrite.Outcome) rewrite.Outcome { return apply(q) })
}
