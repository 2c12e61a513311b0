package flatten

import (
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// WITH c AS (SELECT ...) SELECT * FROM c  =>  SELECT * FROM (SELECT ...) c
var inlineCTE = rewrite.Rule{
	Name:       "inline-cte",
	Doc:        "Inlines a CTE that is read once.",
	Triggers:   rewrite.With,
	SeesWrites: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(q.CTEs(), func(cte *scope.Query) rewrite.Outcome { return inline(q, cte) })
	},
}

func inline(q, cte *scope.Query) rewrite.Outcome {
	readers := cte.Readers()
	switch {
	case len(readers) != 1 || cte.IsFence() || cte.IsFrozen() || readers[0].Owner.IsFrozen():
		return rewrite.NoMatch
	case cte.IsWrite():
		return rewrite.Declined("the CTE writes")
	case cte.ReadsView() && (readers[0].Owner != q || len(q.Sources()) > 1):
		return rewrite.Declined("a view in the CTE may hide a volatile call, which would run more than once")
	}
	readers[0].Inline()
	q.DropCTE(cte)
	return rewrite.Applied
}
