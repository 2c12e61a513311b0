package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// or-to-union makes only UNION ALL, so the two do not chase each other.
//
//	SELECT c FROM f WHERE x UNION SELECT c FROM f WHERE y  =>  SELECT DISTINCT c FROM f WHERE x OR y
var unionToOr = rewrite.Rule{
	Name:        "union-to-or",
	Doc:         "Turns a UNION of branches that differ only in their WHERE into one SELECT with OR.",
	Needs:       "a key, for the DISTINCT to go too",
	Triggers:    rewrite.SetOperation,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply:       mergeBranches,
}

func mergeBranches(q *scope.Query) rewrite.Outcome {
	if !q.IsSetOperation() || q.Select.All {
		return rewrite.NoMatch
	}
	branches, ok := q.UnionBranches()
	first := branches[0]
	if !ok || len(first.Outputs()) == 0 || slices.ContainsFunc(branches, func(branch *scope.Query) bool { return !readsAlike(branch, first) }) {
		return rewrite.NoMatch
	}
	var arms []*pg.Node
	for _, branch := range branches {
		arms = append(arms, pgast.OrTrue(branch.Select.WhereClause))
		pairSources(branch, first).Apply(branch.Select.WhereClause)
	}
	for _, key := range q.SortKeys() {
		position, _ := q.Int(key)
		pgast.Replace(key, q.Copy(first.Outputs()[position-1]))
	}
	s, merged := q.Select, first.Select
	merged.DistinctClause, merged.WhereClause, merged.WithClause, merged.SortClause = []*pg.Node{{}}, pgast.Or(arms...), s.WithClause, s.SortClause
	pgast.CopyPage(merged, s)
	pgast.Overwrite(s, merged)
	return rewrite.Applied
}

// readsAlike reports whether branch outputs the same columns of the same FROM as first.
func readsAlike(branch, first *scope.Query) bool {
	if !branch.IsPlain() || len(branch.CTEs()) > 0 || len(branch.Sources()) != len(first.Sources()) {
		return false
	}
	renaming := pairSources(branch, first)
	same := func(a, b *pg.Node) bool { return branch.SameRenamed(a, renaming, b) }
	return slices.EqualFunc(branch.Outputs(), first.Outputs(), func(a, b *pg.Node) bool { return scope.IsColumn(a) && same(a, b) }) &&
		slices.EqualFunc(branch.Select.FromClause, first.Select.FromClause, same)
}

func pairSources(branch, first *scope.Query) scope.Renaming {
	renaming := scope.Renaming{}
	for i, s := range branch.Sources() {
		renaming[s.Alias] = first.Sources()[i].Alias
	}
	return renaming
}
