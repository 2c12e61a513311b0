package soak

import (
	"testing"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/lab/generate"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// Each of these leaves a valid statement, and reports whether it changed anything.
var unsound = map[string]func(*scope.Query) bool{
	"drops a DISTINCT": func(q *scope.Query) bool {
		had := q.IsDistinct()
		q.Select.DistinctClause = nil
		return had
	},
	"drops the sort of a subquery that reaches the client": func(q *scope.Query) bool {
		drops := q.Role == scope.Derived && q.IsSorted() && q.KeepsRows() && !q.IsPaged() &&
			q.Parent.Parent == nil && q.Parent.IsPlain()
		if drops {
			q.Select.SortClause = nil
		}
		return drops
	},
}

func TestAnUnsoundRuleIsFound(t *testing.T) {
	d := open(t, generate.Schemas(hasICU(t)).Example(1), pgcatalog.Names{})
	defer d.close()
	for name, change := range unsound {
		rules := []rewrite.Rule{{Name: "unsound", Apply: func(q *scope.Query) rewrite.Outcome {
			if change(q) {
				return rewrite.Applied
			}
			return rewrite.NoMatch
		}}}
		var found *fault
		for seed := 1; seed <= 30_000 && found == nil; seed++ {
			found = d.check(trial{query: d.schema.Queries().Example(seed), rules: rules}).fault
		}
		if found == nil || found.verdict != wrong {
			t.Errorf("a rule that %s gave %+v, want a wrong answer", name, found)
		}
	}
}
