package reshape

import (
	"slices"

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
	Doc:         "Splits an OR across joins or subqueries, which no index can serve, into the branches of a UNION ALL.",
	Triggers:    rewrite.Disjunction,
	Stage:       rewrite.Last,
	CanBackfire: true,
	Apply:       splitOr,
}

const mostBranches = 6

func splitOr(q *scope.Query) rewrite.Outcome {
	// Splitting several would multiply the branches, and a query for one row has nothing to gain.
	candidates := slices.DeleteFunc(slices.Clone(q.Top().Conditions), func(c *pg.Node) bool { return !spansTables(q, c) })
	if len(candidates) != 1 || len(pgast.Disjuncts(candidates[0])) > mostBranches || q.InputHasKey(nil) {
		return rewrite.NoMatch
	}
	input := slices.Concat(q.Select.FromClause, []*pg.Node{q.Select.WhereClause})
	switch {
	case slices.ContainsFunc(q.Sources(), func(s *scope.Source) bool { return s.Table == nil }) || !q.IsRepeatable(input...) || hasOpenChoice(q):
		return rewrite.Declined("a view, CTE or subquery would be read more often, and might not give the same rows")
	case q.Sources().IsReadWhole():
		return rewrite.Declined("a row is read as a whole")
	case q.CanFail(q.Top().Conditions...):
		return rewrite.Declined(canFail)
	case q.HasGroupingSets() || q.LeansOnPrimaryKey():
		return rewrite.Declined("the GROUP BY could not be stated over a union")
	}

	arms := pgast.Disjuncts(scope.Drop(candidates[0]))
	alias := q.NewAlias("either")
	whole := q.Enclose(q.Sources(), alias, q.Select.FromClause, q.Select.WhereClause, arms...)
	branches := make([]*pg.SelectStmt, len(arms))
	rest := whole.WhereClause
	for i, arm := range arms {
		whole.WhereClause = pgast.And(rest, arm)
		branches[i] = q.Copy(pgast.SelectNode(whole)).GetSelectStmt()
		rest = pgast.And(rest, exclude(arm))
	}
	q.Select.FromClause, q.Select.WhereClause = []*pg.Node{pgast.Derived(pgast.UnionAll(branches...), alias, false)}, nil
	return rewrite.Applied
}

// exclude negates an arm that may be NULL. EXISTS never is, and NOT EXISTS can run as an anti-join.
func exclude(arm *pg.Node) *pg.Node {
	if arm.GetSubLink().GetSubLinkType() == pg.SubLinkType_EXISTS_SUBLINK {
		return pgast.Not(arm)
	}
	return pgast.IsNotTrue(arm)
}

// spansTables reports whether condition is an OR whose arms each narrow some table, but not all the same one by its own columns.
func spansTables(q *scope.Query, condition *pg.Node) bool {
	arms := pgast.Disjuncts(condition)
	if len(arms) < 2 || slices.ContainsFunc(arms, func(arm *pg.Node) bool { return !narrows(q, arm) }) {
		return false
	}
	isJoin := func(n *pg.Node) bool { return q.Subquery(n) != nil && q.Subquery(n).Role != scope.Scalar }
	return slices.ContainsFunc(arms, func(arm *pg.Node) bool {
		return slices.ContainsFunc(pgast.Conjuncts(arm), isJoin) || len(q.SourcesOf(arm).Without(q.SourcesOf(arms[0])...)) > 0
	})
}

// narrows reports whether an arm could be served by an index or a join. A test for a missing row cannot.
func narrows(q *scope.Query, arm *pg.Node) bool {
	return slices.ContainsFunc(pgast.Conjuncts(arm), func(c *pg.Node) bool {
		sources := q.SourcesOf(c)
		return len(sources) > 0 && pgast.Negated(c) == nil && (c.GetSubLink() != nil || q.RejectsAbsence([]*pg.Node{c}, sources))
	})
}

// hasOpenChoice reports whether a subquery in FROM or WHERE picks among rows, which two copies of it might do differently.
func hasOpenChoice(q *scope.Query) bool {
	return slices.ContainsFunc(q.Sublinks(), func(link scope.Sublink) bool { return link.IsBeforeGrouping() && link.Sub.ChoosesFreely() })
}
