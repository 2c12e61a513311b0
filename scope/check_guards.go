package scope

import (
	"cmp"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// site is a point in a plan at which expressions are computed.
type site struct {
	zone *zone
	// filter is set within a join or scan. Otherwise all of the zone's filters have passed.
	filter *filter
	// part is set for a piece of that filter which the server may compute by itself.
	part *part
	// guards are those from outside the join: of the levels around, of CASE, HAVING and so on.
	guards []guard
	// proven are the conditions of enclosing branches, which may show that an outer join found its row.
	proven    []*pg.Node
	depth     int
	delivered bool
}

func (at site) behind(guards ...guard) site {
	at.guards = slices.Concat(at.guards, guards)
	return at
}

func graded(guards []guard, g grade, marks ...mark) []guard {
	for _, m := range marks {
		guards = append(guards, guard{mark: m, grade: g})
	}
	return guards
}

// guardsAt returns all that stands before an expression at a site.
func (v *surveyor) guardsAt(at site) []guard {
	guards := slices.Clone(at.guards)
	if at.filter == nil {
		return graded(guards, certain, v.passed(at.zone)...)
	}
	isJoinFilter := slices.ContainsFunc(at.filter.reads, func(s *Source) bool { return !at.zone.contains(v.zones[s]) })
	for z := at.zone; z != nil; z = z.parent {
		isWrittenEarlier := true
		for _, other := range z.filters {
			switch {
			case other == at.filter:
				isWrittenEarlier = false
			case len(other.reads.Without(at.filter.reads...)) == 0:
				g := other.gradeBefore(at.filter, isWrittenEarlier)
				if at.part != nil {
					g = at.part.regrade(other, g)
				}
				if v.waitsForJoin(z, other) && !v.waitsForJoin(z, at.filter) {
					g = min(g, indexed)
				}
				guards = append(guards, guard{mark: other.mark, grade: g})
			case z != at.zone && isJoinFilter:
				guards = append(guards, guard{mark: other.mark, grade: indexed}) // an outer join mostly comes last
			}
		}
	}
	for _, leaf := range at.filter.reads {
		if v.isPushedInto(leaf, at.filter) {
			guards = v.pushedInto(graded(guards, apart, v.hiddenIn(leaf)...), leaf, at.filter)
		} else {
			guards = graded(guards, certain, v.hiddenIn(leaf)...)
		}
	}
	return guards
}

// waitsForJoin reports whether f, in the ON of an outer join or in NOT EXISTS, reads only the side that is kept. It cannot
// drop rows of that side, so the server checks it on each match, after it has computed the keys that find them.
func (v *surveyor) waitsForJoin(z *zone, f *filter) bool {
	for z.parent != nil && slices.Contains(z.parent.witnesses, z) {
		z = z.parent
	}
	return len(f.reads) > 0 && !slices.ContainsFunc(f.reads, func(s *Source) bool { return z.contains(v.zones[s]) })
}

// pushedInto adds the conditions within a leaf that come before f there.
func (v *surveyor) pushedInto(guards []guard, leaf *Source, f *filter) []guard {
	body := leaf.query()
	if body == nil {
		return guards
	}
	for _, branch := range body.allLeaves() {
		pushed := v.push(f, leaf, branch)
		for _, other := range v.block(branch).top.filters {
			guards = append(guards, guard{mark: other.mark, grade: other.gradeBefore(pushed, true)})
		}
	}
	return guards
}

// push returns f as it stands in one branch of a leaf. Its condition is only the outputs that it reads.
func (v *surveyor) push(f *filter, leaf *Source, branch *Query) *filter {
	var read []*pg.Node
	outputs := branch.Outputs()
	v.eachColumn(f.owner, f.condition, func(s *Source, name string) {
		if i := leaf.query().OutputIndex(name); s == leaf && i >= 0 && i < len(outputs) {
			read = append(read, outputs[i])
		}
	})
	condition := pg.MakeListNode(read)
	return &filter{owner: branch, condition: condition, reads: v.leavesOf(v.block(branch), branch, condition), cost: f.cost.plus(v.costOf(branch, condition))}
}

// gradeBefore says how surely the server checks f before other, in the same block.
func (f *filter) gradeBefore(other *filter, isWrittenEarlier bool) grade {
	switch {
	case f.joins || len(f.reads.Without(other.reads...)) > 0:
		return unguarded
	case f.hashed:
		return hashed
	case len(f.reads) < len(other.reads):
		return certain
	}
	g := f.cost.before(other.cost, isWrittenEarlier)
	if g < cheaper && pgast.HasSubquery(f.condition) {
		return unguarded
	}
	return g
}

// isPushedInto reports whether the server may check f inside a leaf, among the leaf's own conditions.
func (v *surveyor) isPushedInto(leaf *Source, f *filter) bool {
	if len(f.reads) != 1 || f.reads[0] != leaf || f.joins || f.cost.calls >= subplanCost {
		return false
	}
	body := leaf.query()
	return body == nil || !body.IsPaged() && !body.isMaterialized() && body.Select.Op != pg.SetOperation_SETOP_EXCEPT &&
		!v.readsOutput(leaf, f, func(output *pg.Node) bool { return !body.canFilterEarly(output) })
}

// canFilterEarly reports whether a condition on an output of q could be checked before q groups, numbers or picks its rows.
func (q *Query) canFilterEarly(output *pg.Node) bool {
	isKey := func(keys []*pg.Node) bool {
		return slices.ContainsFunc(keys, func(key *pg.Node) bool { return pgast.Equal(key, output) })
	}
	return q.IsPerRow(output) && (q.DistinctOn() == nil || isKey(q.DistinctOn())) && !slices.ContainsFunc(q.Windows(), func(call Expression) bool {
		partition, _ := q.Window(call.Node)
		return !isKey(partition)
	})
}

func (v *surveyor) readsOutput(leaf *Source, f *filter, matches func(*pg.Node) bool) (found bool) {
	v.eachColumn(f.owner, f.condition, func(s *Source, name string) {
		found = found || s == leaf && matches(leaf.query().Output(name))
	})
	return found
}

// passed returns the guards that every row of z has passed.
func (v *surveyor) passed(z *zone) []mark {
	marks, known := v.passedBy[z]
	if known {
		return marks
	}
	v.passedBy[z] = nil // a recursive CTE comes back here
	for _, f := range z.filters {
		marks = append(marks, f.mark)
	}
	for _, leaf := range z.leaves {
		marks = append(marks, v.hiddenIn(leaf)...)
	}
	for _, witness := range z.witnesses {
		marks = append(marks, v.passed(witness)...)
	}
	slices.Sort(marks)
	v.passedBy[z] = slices.Compact(marks)
	return v.passedBy[z]
}

// hiddenIn returns the guards within a leaf. A view is taken to have one.
func (v *surveyor) hiddenIn(leaf *Source) []mark {
	switch {
	case leaf.query() != nil:
		return v.passedByResult(leaf.query())
	case leaf.Node.GetRangeVar() != nil && (leaf.Table == nil || !leaf.Table.Stored):
		// One read may come to stand for another, and yet guards no other.
		read := leaf.Node.GetRangeVar()
		name := mark(0).withText(read.Relname)
		return []mark{v.note(name), v.note(name.with(uint64(read.Location)))}
	}
	return nil
}

// passedByResult returns the guards that the rows of q have passed, or for a set operation those of any branch.
func (v *surveyor) passedByResult(q *Query) []mark {
	marks := v.cuts(q)
	for _, child := range q.Children() {
		if child.Role == Branch {
			marks = append(marks, v.passedByResult(child)...)
		}
	}
	_, late := q.splitHaving()
	for _, condition := range late {
		marks = append(marks, v.note(markOf(condition)))
	}
	if q.IsTotal() { // its one row is there either way, so a FILTER does for it what a WHERE does
		for _, call := range q.Aggregates() {
			for _, term := range pgast.Conjuncts(call.Node.GetFuncCall().AggFilter) {
				marks = append(marks, v.note(markOf(term)))
			}
		}
	}
	return append(marks, v.passed(v.block(q).top)...)
}

// cuts returns the guards by which q drops rows after it has computed their outputs.
func (v *surveyor) cuts(q *Query) (marks []mark) {
	if q.IsPaged() {
		marks = append(marks, v.pageOf(q))
	}
	if on := q.DistinctOn(); on != nil {
		marks = append(marks, v.note(markOf(on[0]).withText("DISTINCT ON")))
	}
	if q.IsSetOperation() && q.Select.Op != pg.SetOperation_SETOP_UNION {
		marks = append(marks, v.note(mark(q.Select.Op).withText("set operation")))
	}
	return marks
}

func (v *surveyor) pageOf(q *Query) mark {
	return v.note(markOf(q.Select.LimitCount).withText("LIMIT").with(uint64(markOf(q.Select.LimitOffset))))
}

// lineage adds the guards that the values in expr have passed on their way up, though the row that holds them need
// not have: those of outer joins and of scalar subqueries. The zones around from are not among them.
func (v *surveyor) lineage(guards []guard, q *Query, expr *pg.Node, from site, g grade) []guard {
	walkLevel(expr, func(n *pg.Node) {
		if sub := q.Subquery(n); sub != nil && sub.Role == Scalar {
			guards = graded(guards, certain, v.passedByResult(sub)...)
			guards = v.lineage(guards, sub, pg.MakeListNode(sub.Outputs()), site{zone: v.block(sub).top}, certain)
		}
		column, ok := AsColumn(n)
		if !ok || !v.spend() {
			return
		}
		s := q.resolve(column)
		for z := v.zones[s]; z != nil && z.parent != nil && !z.contains(from.zone); z = z.parent {
			guards = graded(guards, g, v.passed(z)...)
		}
		switch {
		case v.merged[s]:
			guards = v.lineage(guards, s.query(), s.query().Output(column.Name), from, g)
		case s != nil && s.body() != nil:
			inside := g
			if from.filter != nil && v.isPushedInto(s, from.filter) {
				inside = apart // there it may turn an outer join into an inner one
			}
			guards = append(guards, v.outputLineage(plannedOutput{s.body(), column.Name, inside})...)
		}
	})
	return guards
}

// plannedOutput is a column of a query that is planned by itself, and how surely its outer joins guard it.
type plannedOutput struct {
	query *Query
	name  string
	grade grade
}

func (v *surveyor) outputLineage(o plannedOutput) []guard {
	guards, known := v.lineages[o]
	if !known {
		guards = v.lineage(nil, o.query, o.query.Output(o.name), site{zone: v.block(o.query).top}, o.grade)
		slices.SortFunc(guards, func(a, b guard) int { return cmp.Or(cmp.Compare(a.mark, b.mark), cmp.Compare(a.grade, b.grade)) })
		guards = slices.Compact(guards)
		v.lineages[o] = guards
	}
	return guards
}
