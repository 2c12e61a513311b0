package flatten

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The rule makes a lateral join. lateral-to-join flattens it, and repeated-join makes one of several.
//
//	SELECT (SELECT name FROM a WHERE a.id = b.a_id) FROM b  =>  SELECT a.name FROM b LEFT JOIN a ON a.id = b.a_id
var singletonToJoin = rewrite.Rule{
	Name:        "singleton-to-join",
	Doc:         "Turns a scalar subquery that fetches one row by key into a LEFT JOIN.",
	Needs:       "a key of the table that the subquery reads",
	Triggers:    rewrite.Subquery,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.Each(q.Sublinks(), func(scope.Sublink) bool { return !q.IsAggregated() }, func(link scope.Sublink) rewrite.Outcome { return joinSingleton(q, link) })
	},
}

func joinSingleton(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	sub := link.Sub
	reachable := link.Clause == scope.InWhere || (link.Clause == scope.InOutput || link.Clause == scope.InSort) &&
		(!q.IsAggregated() || q.IsInAggregate(link.Node))
	if link.Node.GetSubLink() == nil || sub.Role != scope.Scalar || !sub.IsPlain() || !readsTable(sub) || len(q.SourcesOf(link.Node)) == 0 || q.AtMostOneRow() && !q.IsAggregated() {
		return rewrite.NoMatch
	}
	switch {
	case !sub.AtMostOneRow():
		return rewrite.Declined("the subquery may find more than one row, which must stay an error")
	case !reachable:
		return rewrite.Declined("the subquery stands where a new join could not be read: in ON, or after GROUP BY")
	}
	twins := q.Twins(link)
	alias, name := q.NewAlias("single"), sub.OutputNames()[0]
	for _, twin := range twins {
		pgast.Replace(twin.Node, pgast.Column(alias, name))
	}
	q.Select.FromClause = []*pg.Node{pgast.LeftJoin(pgast.CrossJoin(q.Select.FromClause), pgast.Derived(sub.Select, alias, true), nil)}
	return rewrite.Applied
}

func readsTable(q *scope.Query) bool {
	return slices.ContainsFunc(q.Sources(), func(s *scope.Source) bool { return s.Sub == nil || s.Sub.IsSetOperation() || readsTable(s.Sub) })
}
