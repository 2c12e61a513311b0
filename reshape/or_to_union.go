package reshape

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// Each branch leaves out the rows of the branches before it. That keeps duplicates as they were, and needs neither a key nor types with equality.
//
//	FROM f WHERE x OR y  =>  FROM (SELECT ... FROM f WHERE x UNION ALL SELECT ... FROM f WHERE y AND x IS NOT TRUE) u
var orToUnion = rewrite.Rule{
	Name:        "or-to-union",
	Doc:         "Splits an OR across joins or subqueries, which no index or hash join can serve, into the branches of a UNION ALL.",
	Triggers:    rewrite.Disjunction | rewrite.Join,
	Stage:       rewrite.Last,
	CanBackfire: true,
	PicksOne:    true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(alternativesOf(q, spansTables), func(or scope.Expression) rewrite.Outcome {
			e := newExpansion(q, or)
			if refusal := e.check(); refusal != rewrite.NoMatch {
				return refusal
			}
			e.apply(nil, nil)
			return rewrite.Applied
		})
	},
}

// spansTables reports whether the arms of an OR each join two tables, or each narrow some table but not all the same one by its own columns.
func spansTables(q *scope.Query, or scope.Expression, arms []*pg.Node) bool {
	if or.Region != q.Top() {
		return !slices.ContainsFunc(arms, func(arm *pg.Node) bool { return !joins(q, arm) })
	}
	isSemiJoin := func(n *pg.Node) bool { return q.Subquery(n) != nil && q.Subquery(n).Role != scope.Scalar }
	return !slices.ContainsFunc(arms, func(arm *pg.Node) bool { return !narrows(q, arm) }) && slices.ContainsFunc(arms, func(arm *pg.Node) bool {
		return joins(q, arm) || slices.ContainsFunc(pgast.Conjuncts(arm), isSemiJoin) || len(q.SourcesOf(arm).Without(q.SourcesOf(arms[0])...)) > 0
	})
}

// narrows reports whether an arm could be served by an index or a join. A test for a missing row cannot.
func narrows(q *scope.Query, arm *pg.Node) bool {
	return slices.ContainsFunc(pgast.Conjuncts(arm), func(c *pg.Node) bool {
		sources := q.SourcesOf(c)
		return len(sources) > 0 && pgast.Negated(c) == nil && (c.GetSubLink() != nil || q.RejectsAbsence([]*pg.Node{c}, sources))
	})
}

// collectsInOrder reports whether the rows of FROM reach something like array_agg in the order in which they come.
func collectsInOrder(q *scope.Query, seen map[*scope.Query]bool) bool {
	if seen[q] {
		return false
	}
	seen[q] = true
	if q.IsAggregated() {
		return slices.ContainsFunc(q.Aggregates(), func(aggregate scope.Expression) bool {
			call := aggregate.Node.GetFuncCall()
			return !q.IgnoresOrder(aggregate.Node) && len(call.AggOrder) == 0 && !call.AggDistinct
		})
	}
	switch {
	case slices.ContainsFunc(q.Windows(), func(call scope.Expression) bool {
		_, order := q.Window(call.Node)
		return len(order) == 0 && strings.HasSuffix(q.Function(call.Node), "_agg")
	}):
		return true
	case q.IsSorted() || q.Parent == nil:
		return false
	case q.Role == scope.Result:
		return !q.Parent.IsWrite()
	case q.Role == scope.Branch:
		return collectsInOrder(q.Parent, seen)
	}
	return slices.ContainsFunc(q.Readers(), func(reader *scope.Source) bool { return collectsInOrder(reader.Owner, seen) })
}
