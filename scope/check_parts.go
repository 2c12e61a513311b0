package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// The server takes conditions apart. It computes each side of an equality by itself, to hash or sort the rows of a join.
// Out of an OR it takes what all arms have in common, and what all arms say of one table.

// part is a piece of a filter that may be computed as soon as its own leaves are read.
type part struct {
	reads Sources
	cost  cost
	// isFilter is true when it takes its place among the filters on those leaves. Otherwise it comes after them.
	isFilter bool
}

// regrade says how surely f comes before p, given how surely it comes before the whole of which p is a part.
func (p *part) regrade(f *filter, whole grade) grade {
	switch others := f.reads.Without(p.reads...); {
	case len(others) == len(f.reads): // it says nothing of the values that p reads
		return whole
	case len(others) > 0:
		return unguarded
	case p.isFilter:
		return f.gradeBefore(&filter{reads: p.reads, cost: p.cost}, true)
	}
	return whole
}

// parts surveys the pieces of the filter at a site once more, each at the earliest point that it can reach.
func (v *surveyor) parts(at site) {
	q, f := at.filter.owner, at.filter
	for _, e := range pgast.Equalities(f.condition) {
		if len(f.reads) < 2 || !q.CanFail(e.Left) {
			continue
		}
		if reads := v.leavesOf(at.zone.block, q, e.Left); len(reads) < len(f.reads) {
			at.part = &part{reads, f.cost, v.isEquatedElsewhere(at, e.Right)}
			v.expr(q, e.Left, at)
		}
	}
	if arms := pgast.Disjuncts(f.condition); len(arms) > 1 && q.CanFail(f.condition) {
		for _, arm := range arms {
			v.armParts(arm, arms, at)
		}
	}
}

// isEquatedElsewhere reports whether another equality reads a column of operand. From a = b and b = 5 the server derives the filter a = 5.
func (v *surveyor) isEquatedElsewhere(at site, operand *pg.Node) (found bool) {
	columns := map[Column]bool{}
	v.eachColumn(at.filter.owner, operand, func(s *Source, name string) { columns[Column{s.Alias, name}] = true })
	for z := at.zone; z != nil; z = z.parent {
		for _, other := range z.filters {
			if other != at.filter && len(pgast.Equalities(other.condition)) > 0 {
				v.eachColumn(other.owner, other.condition, func(s *Source, name string) { found = found || columns[Column{s.Alias, name}] })
			}
		}
	}
	return found
}

func (v *surveyor) armParts(arm *pg.Node, arms []*pg.Node, at site) {
	q, terms := at.filter.owner, pgast.Conjuncts(arm)
	readsOf := func(term *pg.Node) Sources { return v.leavesOf(at.zone.block, q, term) }
	inEveryArm := func(matches func(*pg.Node) bool) bool {
		return !slices.ContainsFunc(arms, func(other *pg.Node) bool { return !v.spend() || !slices.ContainsFunc(pgast.Conjuncts(other), matches) })
	}
	for i, term := range terms {
		if !q.CanFail(term) {
			continue
		}
		reads, early := readsOf(term), at.behind()
		readsAlike := func(other *pg.Node) bool { return slices.Equal(readsOf(other), reads) }
		switch {
		case inEveryArm(func(other *pg.Node) bool { return q.Same(term, other) }):
			early.part = &part{reads, v.costOf(q, term), true}
		case len(reads) == 1 && len(at.filter.reads) > 1 && inEveryArm(readsAlike):
			early.part = &part{reads, at.filter.cost, true}
			for _, earlier := range terms[:i] {
				if readsAlike(earlier) {
					early = v.given(q, earlier, early)
				}
			}
		default:
			continue
		}
		v.expr(q, term, early)
	}
}
