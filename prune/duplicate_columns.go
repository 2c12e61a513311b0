package prune

import (
	"slices"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT t.a, t.b FROM (SELECT x a, x b FROM c LIMIT 5) t  =>  SELECT t.a, t.a b FROM (SELECT x a FROM c LIMIT 5) t
var duplicateColumns = rewrite.Rule{
	Name:     "duplicate-columns",
	Doc:      "Keeps one of two outputs of a subquery, CTE or UNION that are computed alike.",
	Triggers: rewrite.Subquery | rewrite.With,
	Apply:    dropDuplicateColumn,
}

func dropDuplicateColumn(q *scope.Query) rewrite.Outcome {
	if q.Role != scope.Derived && q.Role != scope.CTE {
		return rewrite.NoMatch
	}
	leaves, unsorted := q.Leaves(func(operation *scope.Query) bool { return !operation.IsSorted() })
	if !unsorted || slices.ContainsFunc(leaves, func(leaf *scope.Query) bool { return !leaf.IsSelect() }) {
		return rewrite.NoMatch
	}
	first, second := findDuplicate(leaves)
	if second < 0 {
		return rewrite.NoMatch
	}
	readers, names := scope.Sources(q.Readers()), q.OutputNames()
	switch {
	case readers.IsReadWhole():
		return rewrite.Declined("the subquery's row is read as a whole")
	case slices.ContainsFunc(readers, func(s *scope.Source) bool { return s.Owner.HasGroupingSets() }):
		return rewrite.Declined("grouping sets tell the two columns apart")
	}
	for _, ref := range readers.References() {
		if ref.Name == names[second] {
			q.Substitute(ref, pgast.Column(ref.Source, names[first]))
		}
	}
	for _, leaf := range leaves {
		leaf.Select.TargetList = slices.Delete(leaf.Select.TargetList, second, second+1)
	}
	return rewrite.Applied
}

func findDuplicate(leaves []*scope.Query) (first, second int) {
	// Comparing only outputs of one default name keeps wide select lists from being quadratic.
	earlier := map[string][]int{}
	for second, output := range leaves[0].Outputs() {
		name := pgast.OutputName(output)
		for _, first := range earlier[name] {
			if !slices.ContainsFunc(leaves, func(leaf *scope.Query) bool {
				a, b := leaf.Select.TargetList[first].GetResTarget().Val, leaf.Select.TargetList[second].GetResTarget().Val
				return a.GetAConst() != nil || a.GetParamRef() != nil || !leaf.Same(a, b) || !leaf.IsRepeatable(a)
			}) {
				return first, second
			}
		}
		earlier[name] = append(earlier[name], second)
	}
	return -1, -1
}
