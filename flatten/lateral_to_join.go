package flatten

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// a LEFT JOIN LATERAL (SELECT * FROM b WHERE b.a_id = a.id) t ON true  =>  a LEFT JOIN b ON b.a_id = a.id
var lateralToJoin = rewrite.Rule{
	Name:     "lateral-to-join",
	Doc:      "Turns a LATERAL subquery that only joins, filters and projects into a plain inner or left join.",
	Triggers: rewrite.Subquery,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.Each(subqueries(q), mergesAlone, joinLateral)
	},
}

func joinLateral(s *scope.Source) rewrite.Outcome {
	q, sub, siblings := s.Owner, s.Sub, s.DependsOn()
	if len(siblings) == 0 || !sub.IsPlain() {
		return rewrite.NoMatch
	}
	lifted := liftedConditions(s)
	onJoins := sub.Find(func(n *pg.Node) bool { return n.GetColumnRef() != nil || n.GetSubLink() != nil })
	switch {
	case slices.ContainsFunc(onJoins, func(e scope.Expression) bool {
		return e.Clause == scope.InJoin && e.Region != sub.Top() && siblings.ReadBy(e.Node)
	}):
		return rewrite.Declined("an outer join inside the subquery reads the row beside it")
	case slices.ContainsFunc(sub.CTEs(), func(cte *scope.Query) bool { return siblings.ReadBy(cte.Node()) }):
		return rewrite.Declined("a CTE inside the subquery reads the row beside it")
	case sub.KeepsOrderBeside():
		return rewrite.Declined("the nested loop keeps the order of a subquery beside it")
	case !s.Region.CanFilter(q.SourcesOf(lifted...)):
		return rewrite.Declined("the subquery's filter reads a table that its join cannot see")
	case s.References().Any(func(ref scope.Reference) bool {
		return slices.ContainsFunc(q.SourcesOf(sub.Output(ref.Name)), func(other *scope.Source) bool { return !ref.Sees(other) })
	}):
		return rewrite.Declined("an output reads a table that the place of its use cannot see")
	}
	return merge(s)
}
