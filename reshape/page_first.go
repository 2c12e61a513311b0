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
	Doc:         "Moves ORDER BY and LIMIT beneath the joins, subqueries and costly outputs that only decorate each row.",
	Needs:       "a key or a foreign key for each join, to know that it keeps the row count",
	Triggers:    rewrite.OrderBy,
	Stage:       rewrite.Last,
	CanBackfire: true,
	Apply:       pageBeforeJoining,
}

func pageBeforeJoining(q *scope.Query) rewrite.Outcome {
	if !q.IsPaged() || !q.IsSorted() || !q.KeepsRows() || len(q.Sources()) == 0 {
		return rewrite.NoMatch
	}
	core, decorations := splitChain(q)
	if len(decorations) == 0 && !wastesOutputs(q) || q.InputHasKey(nil) {
		return rewrite.NoMatch
	}
	paged := q.SourcesIn(scope.JoinChain(core))
	switch {
	case readsRecord(paged):
		return rewrite.Declined("a row is read as a whole")
	case len(decorations) > 0 && !q.KeepsTies() && !q.Identifies(q.PlainSortKeys(), paged):
		// A sort beneath a join orders all rows alike for every page. One that knows its LIMIT does not.
		return rewrite.Declined(tiedPages).WithAdvice(endWithKey)
	}

	s, alias := q.Select, q.NewAlias("page")
	paged.References() // found now, while the conditions that detach moves are still in the tree
	order, links := s.SortClause, detach(q, core, decorations)
	page := q.Enclose(paged, alias, []*pg.Node{scope.JoinChain(core)}, s.WhereClause, order...)
	page.SortClause = order
	pgast.CopyPage(page, s)
	s.SortClause, s.WhereClause = q.ExposeOrder(page, alias, order), nil
	s.FromClause = []*pg.Node{scope.JoinChain(append([]scope.Link{{Item: pgast.Derived(page, alias, false)}}, links...))}
	pgast.SetPage(s, nil, nil)
	return rewrite.Applied
}

const endWithKey = "end the ORDER BY with a unique column"

// readsRecord reports whether the row of something other than a table is read as a whole. It has no type under which a subquery could hand it on.
func readsRecord(sources scope.Sources) bool {
	return slices.ContainsFunc(sources, func(s *scope.Source) bool { return s.Table == nil && s.IsReadWhole() })
}

// pagesTies reports whether the page of q may begin or end among rows that tie. The first row alone is no page.
func pagesTies(q *scope.Query) bool {
	return !q.KeepsTies() && !q.RowsHaveKey(q.PlainSortKeys()) && (q.Select.LimitOffset != nil || !q.Is(q.Select.LimitCount, 1))
}

// wastesOutputs reports whether the server may compute a costly output for rows that are not on the page. It does so for those that
// OFFSET skips. And it computes before the sort whatever it takes for cheap, as it does any one function or operator, even on JSON.
func wastesOutputs(q *scope.Query) bool {
	// A subquery among the sort keys would be an output of the page, and start this over.
	if slices.ContainsFunc(q.SortKeys(), pgast.HasSubquery) {
		return false
	}
	skips := q.Select.LimitOffset != nil && !q.Is(q.Select.LimitOffset, 0)
	return slices.ContainsFunc(q.Outputs(), func(output *pg.Node) bool {
		isCostly := q.IsCostly(output) || skips && pgast.Contains(output, func(n *pg.Node) bool { return n.GetSubLink() != nil && len(q.SourcesOf(n)) > 0 })
		return isCostly && !q.Among(output, q.SortKeys())
	})
}

// decoration is a join that keeps the row count. One along a foreign key takes the conditions of that key with it.
type decoration struct {
	scope.Link
	key []*pg.Node
}

// splitChain sets apart the joins that keep the row count, and that neither the filter, the sort nor any other join needs.
func splitChain(q *scope.Query) (core []scope.Link, decorations []decoration) {
	core, conditions := q.Chain(), pgast.Conjuncts(q.Select.WhereClause)
	for _, link := range core {
		if link.Left == nil {
			conditions = append(conditions, pgast.Conjuncts(link.On)...)
		}
	}
	needed := q.SortKeys()
	for i, link := range slices.Backward(slices.Clone(core)) {
		key, keeps := keepsRowCount(q, link, conditions)
		others := pgast.Without(conditions, key...)
		leavesFirst := i > 0 || key != nil && len(core) > 1 && core[1].Left == nil
		if keeps && leavesFirst && !q.SourcesIn(link.Item).ReadBy(slices.Concat(needed, others)...) {
			core, conditions, decorations = slices.Delete(core, i, i+1), others, slices.Insert(decorations, 0, decoration{link, key})
		} else if needed = append(needed, link.Item); link.Left != nil {
			needed = append(needed, link.On)
		}
	}
	return core, decorations
}

// keepsRowCount reports whether a join finds one row for each. key is the part of conditions that follows a foreign key.
func keepsRowCount(q *scope.Query, link scope.Link, conditions []*pg.Node) (key []*pg.Node, keeps bool) {
	if link.Left != nil {
		return nil, link.Left.IsToOne()
	}
	s := q.SourceAt(link.Item)
	if s == nil {
		return nil, false
	}
	if s.Sub != nil {
		return nil, len(s.DependsOn()) > 0 && s.Sub.ExactlyOneRow()
	}
	foreign, ok := s.ForeignKeyLink()
	others := pgast.Without(conditions, foreign.Conditions...)
	return foreign.Conditions, ok && len(pgast.Without(foreign.Conditions, conditions...)) == 0 &&
		!slices.ContainsFunc(foreign.Key, func(name string) bool { return !q.NotNullGiven(others, foreign.Values[name]) })
}

// detach gives the decorations their own conditions, and moves those that are left without a join to WHERE.
func detach(q *scope.Query, core []scope.Link, decorations []decoration) []scope.Link {
	links := make([]scope.Link, len(decorations))
	for i, d := range decorations {
		if links[i] = d.Link; d.Left == nil {
			links[i].On = pgast.And(scope.DropAll(d.key)...)
		}
	}
	for _, d := range decorations {
		if d.Left == nil {
			q.Top().Filter(d.On)
		}
	}
	q.Top().Filter(core[0].On)
	return links
}
