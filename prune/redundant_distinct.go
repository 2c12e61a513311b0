package prune

import (
	"slices"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT DISTINCT id, name FROM authors  =>  SELECT id, name FROM authors
var redundantDistinct = rewrite.Rule{
	Name:     "redundant-distinct",
	Doc:      "Drops a DISTINCT whose rows are distinct already, or that only IN or EXISTS reads.",
	Needs:    "a key that is free of NULLs",
	Triggers: rewrite.Distinct,
	Apply:    dropDistinct,
}

func dropDistinct(q *scope.Query) rewrite.Outcome {
	if !q.IsDistinct() {
		return rewrite.NoMatch
	}
	compared := q.DistinctOn()
	unseen := compared == nil && !q.IsPaged() && (q.Role == scope.Exists || q.IsComparedAsDistinct())
	if compared == nil {
		compared = q.Outputs()
	}
	switch {
	case !unseen && !q.RowsHaveKey(compared):
		return rewrite.Declined("the outputs hold no key that is free of NULLs").WithAdvice(adviseKey(q, compared, "DISTINCT"))
	case q.IsTotal() && slices.ContainsFunc(q.DistinctOn(), q.HasAggregate):
		return rewrite.Declined("DISTINCT ON holds an aggregate that folds the rows into one")
	}
	q.Select.DistinctClause = nil
	return rewrite.Applied
}
