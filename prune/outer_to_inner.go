package prune

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The server does this too. Here it lets the rules for inner joins go on.
//
//	FROM b LEFT JOIN a ON a.id = b.a_id WHERE a.born > 0  =>  FROM b JOIN a ON a.id = b.a_id WHERE a.born > 0
var outerToInner = rewrite.Rule{
	Name:         "outer-to-inner",
	Doc:          "Makes an inner join of a LEFT JOIN whose rows of NULLs a later condition rejects.",
	Triggers:     rewrite.Join,
	OnlyPrepares: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(q.LeftJoins(), func(r *scope.Region) rewrite.Outcome {
			if !q.RejectsAbsence(r.Parent.Conditions, r.Sources) {
				return rewrite.NoMatch
			}
			r.Join().Jointype = pg.JoinType_JOIN_INNER
			return rewrite.Applied
		})
	},
}
