package prune

import (
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The server never runs such a CTE, but it counts as a reader of the others.
//
//	WITH a AS (...), b AS (SELECT * FROM a) SELECT * FROM a  =>  WITH a AS (...) SELECT * FROM a
var unusedCTE = rewrite.Rule{
	Name:         "unused-cte",
	Doc:          "Drops a CTE that nobody reads.",
	Triggers:     rewrite.With,
	OnlyPrepares: true,
	SeesWrites:   true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(q.CTEs(), func(cte *scope.Query) rewrite.Outcome {
			switch {
			case len(cte.Readers()) > 0:
				return rewrite.NoMatch
			case cte.IsWrite():
				return rewrite.Declined("the CTE writes")
			}
			q.DropCTE(cte)
			return rewrite.Applied
		})
	},
}
