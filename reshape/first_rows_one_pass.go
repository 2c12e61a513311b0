package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// a, LATERAL (SELECT ... FROM b WHERE b.a_id = a.id ORDER BY at LIMIT 3) t
// =>  a, (SELECT ..., row_number() OVER (PARTITION BY a_id ORDER BY at) n FROM b) t WHERE t.a_id = a.id AND t.n <= 3
var firstRowsOnePass = rewrite.Rule{
	Name:        "first-rows-one-pass",
	Doc:         "Turns a correlated ORDER BY with LIMIT, scalar or LATERAL, that no index serves into one numbering of the whole table.",
	Needs:       "column types",
	Triggers:    rewrite.OrderBy,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	Opposes:     []string{"window-per-parent", "first-rows-lookup"},
	Apply: func(q *scope.Query) rewrite.Outcome {
		return firstOf(q, rewrite.PerSource(numberLateral), rewrite.PerSublink(numberScalar))
	},
}

func numberLateral(s *scope.Source) rewrite.Outcome {
	if s.Sub == nil || len(s.DependsOn()) == 0 {
		return rewrite.NoMatch
	}
	c, ok := repeatedScan(s.Sub)
	switch {
	case !ok || !s.Region.CanFilter(s.DependsOn()):
		return rewrite.NoMatch
	case s.IsReadWhole():
		return rewrite.Declined("a row is read as a whole")
	}
	if refusal := checkOnePass(c); refusal != rewrite.NoMatch {
		return refusal
	}
	s.Region.Filter(numberAll(c, s.Alias))
	s.Node.GetRangeSubselect().Lateral = false
	return rewrite.Applied
}

func numberScalar(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	sub := link.Sub
	if sub.Role != scope.Scalar || link.Clause == scope.InFromItem || link.Clause == scope.InOther || !sub.Is(sub.Select.LimitCount, 1) {
		return rewrite.NoMatch
	}
	c, ok := repeatedScan(sub)
	if !ok || groupsBySubquery(q) || sub.KeepsTies() { // a join would repeat the parent for each tie
		return rewrite.NoMatch
	}
	_, outer := c.sides()
	parents, repetitions := q.SourcesOf(c.conditions()...), repetitionsOf(q, link)
	// Where an outer join finds no parent, it finds no first row. The subquery must then find none either.
	if len(parents) != 1 || !slices.ContainsFunc(outer, func(key *pg.Node) bool { return q.IsNullWithout(key, parents) }) ||
		slices.ContainsFunc(repetitions, func(other scope.Sublink) bool { return isPerGroup(q, other) }) {
		return rewrite.NoMatch
	}
	if refusal := checkOnePass(c); refusal != rewrite.NoMatch {
		return refusal
	}
	alias, name := q.NewAlias("firsts"), scope.NameOutputs(sub.Select)[0]
	on := numberAll(c, alias)
	parents[0].Attach(pgast.Derived(sub.Select, alias, false), on)
	for _, other := range repetitions {
		pgast.Replace(other.Node, pgast.Column(alias, name))
	}
	return rewrite.Applied
}

// repeatedScan reads a subquery that takes the first rows for each parent, and must scan the table, or the same group, again and again.
func repeatedScan(sub *scope.Query) (c correlation, ok bool) {
	s, q := sub.Select, sub.Parent
	if s.LimitCount == nil || s.LimitOffset != nil || !sub.IsSorted() || !sub.KeepsRows() || sub.IsFrozen() || len(sub.CTEs()) > 0 {
		return c, false
	}
	c = correlationOf(sub)
	isScan := func(key correlationKey) bool {
		table, parent := sourceOf(sub, key.inner), sourceOf(q, key.outer)
		return table != nil && table.Table != nil &&
			(!isIndexed(sub, key.inner) || parent != nil && parent.ReadsSameTable(table) && !isIndexed(sub, sub.SortKeys()[0]))
	}
	return c, len(c.keys) > 0 && !slices.ContainsFunc(c.keys, func(key correlationKey) bool { return !isScan(key) }) && c.isComplete() &&
		!hasOneParentRow(q) && sub.IsPositive(s.LimitCount) && !slices.ContainsFunc(slices.Concat(s.TargetList, s.SortClause), pgast.HasSubquery)
}

func checkOnePass(c correlation) rewrite.Outcome {
	switch {
	case !c.comparesAsKeys():
		return rewrite.Declined("the comparison may take the keys of several groups for equal")
	case c.outerKeyCanFail():
		return rewrite.Declined(failingKey)
	case readsView(c.sub):
		return rewrite.Declined(hiddenCall)
	case c.sub.InheritsOrder():
		return rewrite.Declined(inheritedTies)
	}
	return rewrite.NoMatch
}

// numberAll makes the subquery number the rows of all parents. It returns the condition that picks those of one parent, under alias.
func numberAll(c correlation, alias string) *pg.Node {
	sub, s := c.sub, c.sub.Select
	inner, outer := c.sides()
	var picks []*pg.Node
	for i := range inner {
		picks = append(picks, pgast.Op(pgast.Column(alias, sub.Expose(s, pgast.Clone(inner[i]))), "=", outer[i]))
	}
	number := sub.Expose(s, numbering(sub.KeepsTies(), inner, s.SortClause))
	picks = append(picks, pgast.Op(pgast.Column(alias, number), "<=", s.LimitCount))
	picks = append(picks, scope.DropAll(c.conditions())[len(inner):]...)
	s.SortClause = nil
	pgast.SetPage(s, nil, nil)
	return pgast.And(picks...)
}
