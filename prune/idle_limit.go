package prune

import (
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// (SELECT name FROM authors WHERE id = b.author_id LIMIT 1)  =>  (SELECT name FROM authors WHERE id = b.author_id)
var idleLimit = rewrite.Rule{
	Name:     "idle-limit",
	Doc:      "Drops a LIMIT that cannot bite, because there is at most one row. A to-one lateral subquery can then be flattened.",
	Needs:    "a key",
	Triggers: rewrite.Subquery | rewrite.With | rewrite.OrderBy,
	Apply:    dropLimit,
}

func dropLimit(q *scope.Query) rewrite.Outcome {
	s := q.Select
	// At the top nothing follows from it, so it is not worth declaring a lost parameter for.
	if s.LimitCount == nil || !q.IsSelect() || q.Parent == nil && s.LimitCount.GetAConst() == nil || !q.ResultHasKey(nil) {
		return rewrite.NoMatch
	}
	switch {
	case !s.LimitCount.GetAConst().GetIsnull() && !q.IsPositive(s.LimitCount):
		return rewrite.Declined("the LIMIT may be zero")
	case s.LimitOffset != nil && !q.Is(s.LimitOffset, 0):
		return rewrite.Declined("the OFFSET may skip the row")
	}
	pgast.SetPage(s, nil, nil)
	return rewrite.Applied
}
