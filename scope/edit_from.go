package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// CanFilter reports whether r has a place for conditions that read these sources.
func (r *Region) CanFilter(sources Sources) bool {
	return r.Parent == nil || !r.Full && !slices.ContainsFunc(sources, func(s *Source) bool { return !r.join.holds(s) })
}

// Filter adds conditions to r, ahead of those that it has: the server tries conditions of equal cost in order.
func (r *Region) Filter(conditions ...*pg.Node) {
	clause := &r.owner.Select.WhereClause
	if r.Parent != nil {
		clause = &r.Join().Quals
	}
	if added := pgast.And(conditions...); added != nil {
		*clause = pgast.And(added, *clause)
	}
}

// Remove deletes the LEFT JOIN of r.
func (r *Region) Remove() { pgast.Replace(r.join.node, r.Join().Larg) }

// CanRemove is [Sources.CanRemove] for s alone.
func (s *Source) CanRemove() bool { return Sources{s}.CanRemove() }

// CanRemove reports whether the sources can be taken out of FROM: each is a list item or one side of an inner join,
// and every outer join keeps a left side.
func (list Sources) CanRemove() bool {
	return !slices.ContainsFunc(list, func(s *Source) bool {
		if s.join != nil && (s.join.expr().Jointype != pg.JoinType_JOIN_INNER || s.Region.Full) {
			return true
		}
		side := s.join
		for side != nil && side.parent != nil && side.parent.expr().Jointype == pg.JoinType_JOIN_INNER {
			side = side.parent
		}
		return side != nil && side.parent != nil && len(s.Owner.Sources()[side.first:side.end].Without(list...)) == 0
	})
}

// Remove takes the sources, which share a region, out of FROM, and returns them as FROM items.
// The conditions in settled go too. Those of inner joins that read the sources, or that lose their join, move to the region's WHERE or ON.
func (list Sources) Remove(settled ...*pg.Node) []*pg.Node {
	DropAll(settled)
	region, q := list[0].Region, list[0].Owner
	var moved, items []*pg.Node
	for _, j := range q.from().joins {
		if j.region != region || j.expr().Jointype != pg.JoinType_JOIN_INNER {
			continue
		}
		// The nodes themselves move, so that references into them stay good.
		var kept []*pg.Node
		for _, condition := range pgast.Conjuncts(j.expr().Quals) {
			if list.ReadBy(condition) {
				moved = append(moved, condition)
			} else {
				kept = append(kept, condition)
			}
		}
		j.expr().Quals = pgast.And(kept...)
	}
	for _, s := range list {
		items = append(items, pgast.Take(s.Node))
		s.Node.Node = nil
	}
	q.Select.FromClause = slices.DeleteFunc(q.Select.FromClause, func(item *pg.Node) bool { return closeGaps(item, &moved) })
	if region.Parent != nil {
		region.Join().Quals = pgast.OrTrue(region.Join().Quals)
	}
	region.Filter(moved...)
	return items
}

// closeGaps dissolves the inner joins that have lost a side, and reports whether nothing is left of item.
func closeGaps(item *pg.Node, conditions *[]*pg.Node) bool {
	e := item.GetJoinExpr()
	if e == nil {
		return item.Node == nil
	}
	leftGone, rightGone := closeGaps(e.Larg, conditions), closeGaps(e.Rarg, conditions)
	if leftGone || rightGone {
		*conditions = append(*conditions, e.Quals)
		if leftGone {
			e.Larg = e.Rarg
		}
		pgast.Replace(item, e.Larg)
	}
	return leftGone && rightGone
}

// Discard takes s out of FROM, with its LEFT JOIN if it is alone in one. Otherwise tests take the place of the settled conditions.
func (s *Source) Discard(settled, tests []*pg.Node) {
	if s.IsAloneInLeftJoin() {
		s.Region.Remove()
		return
	}
	Sources{s}.Remove(settled...)
	s.Region.Filter(tests...)
}

// CanYieldTo reports whether s can be discarded, and every reference to it read other instead.
func (s *Source) CanYieldTo(other *Source) bool {
	return (s.IsAloneInLeftJoin() || s.CanRemove()) && !s.References().Any(func(r Reference) bool {
		if r.Region == s.Region {
			return !s.IsAloneInLeftJoin() && !s.Region.CanFilter(Sources{other})
		}
		return !r.Sees(other)
	})
}

// Splice puts FROM items in the place of s, and adds their filter to its region: as the ON of its join, if that is what it is.
func (s *Source) Splice(items, filter []*pg.Node) {
	beside := s.Owner.SourcesOf(filter...)
	if j := s.join; len(beside) > 0 && j != nil && j.region == s.Region && !slices.ContainsFunc(beside, func(other *Source) bool { return !j.holds(other) }) {
		j.expr().Quals = pgast.And(pgast.And(filter...), j.expr().Quals)
	} else {
		s.Region.Filter(filter...)
	}
	if s.join != nil {
		pgast.Replace(s.Node, pgast.CrossJoin(items))
		return
	}
	list := &s.Owner.Select.FromClause
	i := slices.Index(*list, s.Node)
	*list = slices.Replace(*list, i, i+1, items...)
}

// MakeLateral lets a subquery in FROM read the items before it.
func (s *Source) MakeLateral() { s.Node.GetRangeSubselect().Lateral = true }

// Precedes reports whether s stands before other in FROM.
func (s *Source) Precedes(other *Source) bool { return s.index < other.index }
