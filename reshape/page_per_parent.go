package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// A first page is the first rows of one group, and so among the first rows of each parent.
//
//	FROM b WHERE a_id IN (1, 2) ORDER BY at, id LIMIT 5
//	=>  FROM (... 1, 2 ...) listed, LATERAL (SELECT ... FROM b WHERE a_id = listed.value ORDER BY at, id LIMIT 5) b ORDER BY at, id LIMIT 5
var pagePerParent = rewrite.Rule{
	Name:        "page-per-parent",
	Doc:         "Makes the first page of the children of several parents, or listed keys, out of the first page of each.",
	Needs:       "an index, and a key unless the LIMIT is 1",
	Triggers:    rewrite.OrderBy,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	Apply:       mergeFirstPages,
}

func mergeFirstPages(q *scope.Query) rewrite.Outcome {
	s := q.Select
	if s.LimitCount == nil || !q.IsSorted() || !q.KeepsRows() || q.KeepsTies() {
		return rewrite.NoMatch
	}
	f, ok := firstRows{q: q, order: s.SortClause, count: s.LimitCount}.tidied()
	if !ok || !f.isOrderIndexed() || q.IsCorrelated() {
		return rewrite.NoMatch
	}
	children := q.SourcesOf(f.order[0])[0]
	var split func() rewrite.Outcome
	for _, condition := range q.Top().ConditionsOn(children) {
		if list := asKeyList(q, condition); split == nil && list != nil && isIndexed(q, list.key) &&
			!q.Among(list.key, q.SortKeys()) && !namesRow(children, []*pg.Node{list.key}) {
			split = func() rewrite.Outcome { return f.lookUpListed(list, nil) }
		}
	}
	if split == nil && !hasOwnIndexedFilter(children) {
		if fam, ok := splitFamily(f); ok && slices.ContainsFunc(fam.parents, isFiltered) {
			split = func() rewrite.Outcome { return lookUpPerParent(f) }
		}
	}
	switch {
	case split == nil || s.LimitOffset != nil && !q.Is(s.LimitOffset, 0) || !q.IsPositive(s.LimitCount) || !q.CanType(s.LimitCount):
		return rewrite.NoMatch
	case !q.RowsHaveKey(q.SortKeys()) && (s.LimitOffset != nil || !q.Is(s.LimitCount, 1)):
		return rewrite.Declined(tiedPages).WithAdvice("end the ORDER BY with a unique column")
	}
	return split()
}

// hasOwnIndexedFilter reports whether the server has a way to the rows of s other than through their parents.
func hasOwnIndexedFilter(s *scope.Source) bool {
	return slices.ContainsFunc(s.References(), func(ref scope.Reference) bool {
		return ref.Region == s.Region && isIndexed(s.Owner, ref.Expr) &&
			slices.ContainsFunc(s.KeyEqualities([]*pg.Node{ref.Root}, ref.Name), func(e scope.KeyEquality) bool { return !scope.HasColumns(e.Value) })
	})
}
