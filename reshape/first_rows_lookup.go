package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT DISTINCT ON (a.id) ... FROM a JOIN b ON b.a_id = a.id ORDER BY a.id, b.at
// =>  SELECT ... FROM a, LATERAL (SELECT ... FROM b WHERE b.a_id = a.id ORDER BY b.at LIMIT 1) b ORDER BY a.id
var firstRowsLookup = rewrite.Rule{
	Name: "first-rows-lookup",
	Doc: "Fetches the first rows of each group with ORDER BY and LIMIT, once for each joined parent or listed key. " +
		"It reads DISTINCT ON, a bound on row_number() or rank(), and a lone max or min.",
	Needs:       "an index",
	Triggers:    rewrite.Subquery | rewrite.With | rewrite.Distinct | rewrite.GroupBy | rewrite.Join | rewrite.Computation,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		f, ok := firstRowsOf(q)
		if !ok || len(f.order) == 0 || q.IsAggregated() && !f.isOrderIndexed() {
			return rewrite.NoMatch
		}
		if outcome := lookUpPerParent(f); outcome != rewrite.NoMatch {
			return outcome
		}
		return lookUpNamedGroups(f)
	},
}

// lookUpPerParent rests on this: where all the rows of a parent are in one group, the first rows of the group are among the first of its parents.
func lookUpPerParent(f firstRows) rewrite.Outcome {
	q := f.q
	family, ok := splitFamily(f)
	if !ok {
		return rewrite.NoMatch
	}
	if refusal := f.check(family.children); refusal != rewrite.NoMatch {
		return refusal
	}
	leavesOne := f.count == nil && !f.ties && q.Identifies(f.keys, family.parents) &&
		!slices.ContainsFunc(family.after, func(link scope.Link) bool { return !link.Left.IsToOne() })
	family.join(f)
	if f.numbering != nil && leavesOne {
		pgast.Replace(f.numbering.Call, pgast.Cast(pgast.Int(1), "int8"))
	}
	return rewrite.Applied
}

// family is a FROM clause in three parts: the parents, their children, and LEFT JOINs that only add to each row.
type family struct {
	before, inside, after []scope.Link
	parents, children     scope.Sources
	// conditions are those that choose the children of a parent.
	conditions []*pg.Node
}

func splitFamily(f firstRows) (family, bool) {
	q := f.q
	if len(q.Sources()) < 2 {
		return family{}, false
	}
	var fam family
	links, filters := q.Chain(), q.Top().Conditions
	needed := slices.Concat(f.keys, f.order, filters)
	for i, link := range slices.Backward(slices.Clone(links)) {
		if link.Left != nil && !q.SourcesIn(link.Item).ReadBy(needed...) {
			links, fam.after = slices.Delete(links, i, i+1), slices.Insert(fam.after, 0, link)
		} else {
			needed = append(needed, link.Item, pgast.OrTrue(link.On))
		}
	}
	fam.children = childrenOf(f, links)
	for _, link := range links {
		if sources := q.SourcesIn(link.Item); slices.Contains(fam.children, sources[0]) {
			fam.inside = append(fam.inside, link)
		} else {
			fam.before, fam.parents = append(fam.before, link), append(fam.parents, sources...)
		}
	}
	if len(fam.inside) == 0 || len(fam.before) == 0 || fam.before[0].Left != nil {
		return fam, false
	}
	region := q.Top()
	if left := fam.inside[0].Left; left != nil {
		// A filter above the join would see a row of NULLs where the lookup finds none.
		if region = left; len(fam.inside) > 1 || fam.children.ReadBy(filters...) {
			return fam, false
		}
	}
	fam.conditions = region.ConditionsOn(fam.children...)
	return fam, fam.standsApart() && fam.sharesGroup(f) && fam.hasIndex() && !fam.children.ArePinnedBy(region, fam.conditions)
}

// childrenOf returns the sources that decide the order, with all that is joined to them other than by way of a parent.
func childrenOf(f firstRows, links []scope.Link) (children scope.Sources) {
	q := f.q
	ordering := q.SourcesOf(f.order[0])
	var parent *scope.Source
	if len(f.keys) == 0 {
		parent = likeliestParent(ordering)
	}
	others := slices.DeleteFunc(slices.Clone(links), func(link scope.Link) bool {
		sources := q.SourcesIn(link.Item)
		return q.Identifies(f.keys, sources) || !overlap(sources, ordering) && (sources.ReadBy(f.keys...) || slices.Contains(sources, parent))
	})
	var joined []scope.Sources
	for _, condition := range q.Top().Conditions {
		joined = append(joined, q.SourcesOf(condition))
	}
	for _, link := range links {
		if link.Left != nil {
			joined = append(joined, append(q.SourcesOf(link.On), link.Left.Sources...))
		}
	}
	for reached, grown := q.SourcesOf(f.order...), true; grown; {
		grown = false
		for i, link := range slices.Backward(slices.Clone(others)) {
			if sources := q.SourcesIn(link.Item); overlap(sources, reached) {
				children, others, grown = append(children, sources...), slices.Delete(others, i, i+1), true
			}
		}
		for _, sources := range joined {
			if overlap(sources, children) {
				reached = append(reached, sources...)
			}
		}
	}
	return children
}

// likeliestParent returns a source from which an index leads to children, by preference one that is filtered.
func likeliestParent(children scope.Sources) (parent *scope.Source) {
	q := children[0].Owner
	for _, condition := range children[0].Region.Conditions {
		for _, e := range pgast.Equalities(condition) {
			if s := sourceOf(q, e.Right); s != nil && children.ReadBy(e.Left) && isIndexed(q, e.Left) && (parent == nil || isFiltered(s)) {
				parent = s
			}
		}
	}
	return parent
}

// isFiltered reports whether some condition reads s alone.
func isFiltered(s *scope.Source) bool {
	return slices.ContainsFunc(s.Region.ConditionsOn(s), func(c *pg.Node) bool { return len(s.Owner.SourcesOf(c)) == 1 })
}

func overlap(a, b scope.Sources) bool { return len(a.Without(b...)) < len(a) }

// standsApart reports whether the parents can be joined without their children.
func (fam family) standsApart() bool {
	return !slices.ContainsFunc(fam.before, func(link scope.Link) bool {
		return fam.children.ReadBy(link.Item) || link.Left != nil && fam.children.ReadBy(link.On)
	})
}

// sharesGroup reports whether all the children of one row of the parents have the same keys.
func (fam family) sharesGroup(f firstRows) bool {
	var known []*pg.Node
	for _, ref := range fam.parents.References() {
		known = append(known, ref.Expr)
	}
	return f.q.Determines(known, f.keys...)
}

// hasIndex reports whether an index may lead from a parent to its children.
func (fam family) hasIndex() bool {
	q := fam.children[0].Owner
	return slices.ContainsFunc(fam.conditions, func(condition *pg.Node) bool {
		return slices.ContainsFunc(pgast.Equalities(condition), func(e pgast.Comparison) bool {
			return fam.children.ReadBy(e.Left) && isIndexed(q, e.Left) && fam.parents.ReadBy(e.Right) && !fam.children.ReadBy(e.Right)
		})
	})
}

// join puts a lateral lookup in the place of the children.
func (fam family) join(f firstRows) {
	q, first := f.q, fam.inside[0]
	where, alias := pgast.And(scope.DropAll(fam.conditions)...), q.NewAlias(fam.children[0].Alias)
	// What is left of an ON reads only parents.
	loose := []*pg.Node{fam.before[0].On}
	for i, link := range fam.inside {
		if link.Left == nil {
			loose, fam.inside[i].On = append(loose, link.On), nil
		}
	}
	for i, link := range fam.before {
		if link.Left == nil {
			fam.before[i].On = pgast.And(link.On)
		}
	}
	if len(fam.children) == 1 && q.IsAggregated() {
		f.order[0].GetSortBy().SortbyNulls = pg.SortByNulls_SORTBY_NULLS_DEFAULT // any NULLs were those of the outer join
	}
	inside := []*pg.Node{scope.JoinChain(fam.inside)}
	lookup := scope.Link{Item: pgast.Derived(f.cut(fam.children, alias, inside, where, fam.conditions...), alias, true), Left: first.Left}
	if first.Left != nil {
		lookup.On = pgast.And(first.On)
	}
	q.Select.FromClause = []*pg.Node{scope.JoinChain(slices.Concat(fam.before, []scope.Link{lookup}, fam.after))}
	q.Top().Filter(loose...)
}
