package reshape

import (
	"math"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The first rows of all are among the first rows of each arm, which an index may yield in order.
//
//	FROM f WHERE x OR y ORDER BY k LIMIT 5
//	=>  FROM ((SELECT ... FROM f WHERE x ORDER BY k LIMIT 5) UNION ALL (SELECT ... FROM f WHERE y AND x IS NOT TRUE ORDER BY k LIMIT 5)) u ORDER BY k LIMIT 5
var limitPerBranch = rewrite.Rule{
	Name:        "limit-per-branch",
	Doc:         "Splits an OR beneath ORDER BY and LIMIT into the branches of a UNION ALL, each of which stops after its first rows.",
	Needs:       "a key, unless the LIMIT is 1",
	Triggers:    rewrite.OrderBy,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		if !q.IsSorted() || q.Select.LimitCount == nil || q.KeepsTies() || !q.KeepsRows() || slices.ContainsFunc(q.SortKeys(), pgast.HasSubquery) {
			return rewrite.NoMatch
		}
		return rewrite.First(alternativesOf(q, hasIndexableArms), func(or scope.Expression) rewrite.Outcome { return pageEachArm(newExpansion(q, or)) })
	},
}

func pageEachArm(e *expansion) rewrite.Outcome {
	q := e.q
	// What stays outside may repeat a row, but must neither drop one nor decide its place.
	if len(e.later) > 0 || slices.ContainsFunc(e.outside, func(link scope.Link) bool { return link.Left == nil }) ||
		len(q.SourcesOf(q.SortKeys()...).Without(e.sources...)) > 0 {
		return rewrite.NoMatch
	}
	limit := rowsUpToPageEnd(q)
	switch refusal := e.check(); {
	case limit == nil:
		return rewrite.NoMatch
	case refusal != rewrite.NoMatch:
		return refusal
	case pagesTies(q):
		return rewrite.Declined(tiedPages).WithAdvice(endWithKey)
	}
	e.apply(pgast.CloneAll(q.Select.SortClause), limit)
	return rewrite.Applied
}

func hasIndexableArms(q *scope.Query, or scope.Expression, arms []*pg.Node) bool {
	isIndexable := func(c *pg.Node) bool {
		e := c.GetAExpr()
		compares := slices.Contains([]string{"=", "<", "<=", ">", ">=", "BETWEEN"}, pgast.BuiltinName(e.GetName()))
		return len(q.SourcesOf(c)) > 0 && (compares || c.GetSubLink() != nil || pgast.NullTested(c) != nil)
	}
	return or.Region == q.Top() && !slices.ContainsFunc(arms, func(arm *pg.Node) bool { return !slices.ContainsFunc(pgast.Conjuncts(arm), isIndexable) })
}

// rowsUpToPageEnd builds LIMIT plus OFFSET, or returns nil unless both are modest numbers. As numeric, the sum cannot fail.
func rowsUpToPageEnd(q *scope.Query) *pg.Node {
	limit, offset := q.Select.LimitCount, q.Select.LimitOffset
	isModest := func(n *pg.Node) bool { return q.Within(n, 0, math.MaxInt32) }
	switch {
	case !isModest(limit):
		return nil
	case offset == nil:
		return pgast.Clone(limit)
	case !isModest(offset) || !q.CanType(limit) || !q.CanType(offset):
		return nil
	}
	return pgast.Op(pgast.Cast(q.Typed(limit), "numeric"), "+", pgast.Cast(q.Typed(offset), "numeric"))
}
