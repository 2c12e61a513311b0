package reshape

import (
	"slices"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The server may hash such an EXISTS too, but it prices it as one run for each row, and chooses joins and JIT compilation by that price.
//
//	WHERE x OR EXISTS (SELECT FROM b WHERE b.a_id = a.id AND ...)  =>  WHERE x OR a.id IN (SELECT a_id FROM b WHERE ...)
var existsToIn = rewrite.Rule{
	Name:        "exists-to-in",
	Doc:         "Turns a correlated EXISTS that cannot be run as a join, as under OR, into an IN whose subquery runs once.",
	Needs:       "column types",
	Triggers:    rewrite.Subquery,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	Opposes:     []string{"or-to-union"},
	Apply:       rewrite.PerSublink(uncorrelateExists),
}

func uncorrelateExists(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	sub := link.Sub
	isJoin := link.Region != nil && (link.Root == link.Node || pgast.Negated(link.Root) == link.Node)
	if sub.Role != scope.Exists || isJoin || !sub.IsPlain() || sub.IsFrozen() || !isReachedByEveryRow(q, link) || groupsBySubquery(q) {
		return rewrite.NoMatch
	}
	c := correlationOf(sub)
	if len(c.keys) == 0 || len(c.others) > 0 || !c.isComplete(sub.Outputs()...) || !c.comparesAsKeys() || isSingleton(sub) || hasOneParentRow(q) {
		return rewrite.NoMatch
	}
	if readsView(sub) {
		return rewrite.Declined(hiddenCall)
	}
	repetitions := slices.DeleteFunc(repetitionsOf(q, link), func(other scope.Sublink) bool {
		return other.IsBeforeGrouping() || link.IsBeforeGrouping() || other.Node == link.Node
	})
	inner, outer := c.sides()
	filters := link.Filters()
	sub.Select.TargetList = nil
	for _, key := range inner {
		sub.Select.TargetList = append(sub.Select.TargetList, pgast.Target(pgast.OutputName(key), key))
	}
	scope.DropAll(c.conditions())
	sub.Select.WhereClause = pgast.And(sub.Select.WhereClause)
	test := pgast.In(pgast.Row(outer...), sub.Select)
	if !filters { // with a NULL on either side, IN is unknown where EXISTS is false
		test = pgast.IsTrue(test)
	}
	for _, other := range repetitions {
		pgast.Replace(other.Node, q.Copy(test))
	}
	pgast.Replace(link.Node, test)
	return rewrite.Applied
}
