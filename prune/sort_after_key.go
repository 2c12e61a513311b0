package prune

import (
	"slices"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT * FROM a ORDER BY id, name  =>  SELECT * FROM a ORDER BY id
var sortAfterKey = rewrite.Rule{
	Name:     "sort-after-key",
	Doc:      "Drops the sort keys after a unique one, and the whole sort of at most one row.",
	Needs:    "a key that is free of NULLs",
	Triggers: rewrite.OrderBy,
	Apply:    dropKeysAfterKey,
}

func dropKeysAfterKey(q *scope.Query) rewrite.Outcome {
	keys := q.PlainSortKeys()
	if len(keys) == 0 || !q.IsSelect() || q.DistinctOn() != nil || q.KeepsTies() || q.IsTotal() {
		return rewrite.NoMatch
	}
	needed := 0
	for needed < len(q.Select.SortClause) && (needed > len(keys) || !q.ResultHasKey(keys[:needed])) {
		needed++
	}
	if advice := adviseKey(q, keys[:len(keys)-1], "sort key"); needed == len(q.Select.SortClause) && advice != "" {
		return rewrite.Declined("rows tie on the NULLs of the unique column").WithAdvice(advice)
	}
	if needed == len(q.Select.SortClause) || q.Role == scope.Result && needed == 0 && isSetByFilter(q) {
		return rewrite.NoMatch
	}
	q.Select.SortClause = q.Select.SortClause[:needed]
	return rewrite.Applied
}

// isSetByFilter reports whether WHERE sets every sort key to a value, as in a lookup by id. The server skips that sort by itself.
func isSetByFilter(q *scope.Query) bool {
	for _, key := range q.SortKeys() {
		column, _ := scope.AsColumn(key)
		s := q.Source(column.Source)
		if s == nil || !slices.ContainsFunc(s.KeyEqualities(q.Top().Conditions, column.Name), func(e scope.KeyEquality) bool {
			return !scope.HasColumns(e.Value)
		}) {
			return false
		}
	}
	return true
}
