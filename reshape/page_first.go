package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// FROM a LEFT JOIN b ON b.id = a.b_id ORDER BY a.x LIMIT 10  =>  FROM (SELECT ... FROM a ORDER BY x LIMIT 10) p LEFT JOIN b ON ... ORDER BY p.x
var pageFirst = rewrite.Rule{
	Name:        "page-first",
	Doc:         "Moves ORDER BY and LIMIT beneath the joins and subqueries that only decorate each row.",
	Needs:       "a key or a foreign key for each join, to know that it keeps the row count",
	Triggers:    pgast.OrderBy,
	Stage:       rewrite.Last,
	CanBackfire: true,
	Apply:       pageBeforeJoining,
}

func pageBeforeJoining(q *scope.Query) rewrite.Outcome {
	if !q.IsPaged() || !q.IsSorted() || !q.KeepsRows() || len(q.Sources()) == 0 {
		return rewrite.NoMatch
	}
	core, decorations := splitChain(q)
	// The server computes outputs after a sort, but for the rows that OFFSET skips too.
	skipsWork := slices.ContainsFunc(q.Sublinks(), func(link scope.Sublink) bool {
		return link.Clause == scope.InOutput && len(q.SourcesOf(link.Node)) > 0 && !q.Among(link.Root, q.SortKeys())
	}) && q.Select.LimitOffset != nil && !q.Is(q.Select.LimitOffset, 0)
	if len(decorations) == 0 && !skipsWork || q.InputHasKey(nil) {
		return rewrite.NoMatch
	}
	var paged scope.Sources
	for _, link := range core {
		paged = append(paged, q.SourcesIn(link.Item)...)
	}
	if paged.IsReadWhole() {
		return rewrite.Declined("a row is read as a whole")
	}

	s, alias := q.Select, q.NewAlias("page")
	order := s.SortClause
	page := q.Enclose(paged, alias, []*pg.Node{scope.JoinChain(core)}, s.WhereClause, order...)
	page.SortClause, page.LimitCount, page.LimitOffset, page.LimitOption = order, s.LimitCount, s.LimitOffset, s.LimitOption
	s.SortClause, s.WhereClause = q.ExposeOrder(page, alias, order), nil
	s.FromClause = []*pg.Node{scope.JoinChain(append([]scope.Link{{Item: pgast.Derived(page, alias, false)}}, decorations...))}
	pgast.SetPage(s, nil, nil)
	return rewrite.Applied
}

// splitChain sets apart the joins that keep the row count, and that neither the filter, the sort nor any other join needs.
func splitChain(q *scope.Query) (core, decorations []scope.Link) {
	needed := slices.Concat(q.SortKeys(), []*pg.Node{q.Select.WhereClause})
	for i, link := range slices.Backward(q.Chain()) {
		if i > 0 && !q.SourcesIn(link.Item).ReadBy(needed...) && keepsRowCount(q, link) {
			decorations = slices.Insert(decorations, 0, link)
		} else {
			core, needed = slices.Insert(core, 0, link), append(needed, link.Item, link.On)
		}
	}
	return core, decorations
}

func keepsRowCount(q *scope.Query, link scope.Link) bool {
	if link.Left != nil {
		return link.Left.IsToOne()
	}
	s, on := q.SourceAt(link.Item), pgast.Conjuncts(link.On)
	if s == nil {
		return false
	}
	if s.Sub != nil {
		return len(on) == 0 && len(s.DependsOn()) > 0 && s.Sub.ExactlyOneRow()
	}
	foreign, ok := s.ForeignKeyLink()
	return ok && len(on) == len(foreign.Conditions) &&
		!slices.ContainsFunc(foreign.Conditions, func(c *pg.Node) bool { return !slices.Contains(on, c) }) &&
		!slices.ContainsFunc(foreign.Key, func(name string) bool { return !q.NeverNull(foreign.Values[name]) })
}
