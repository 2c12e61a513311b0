package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Copy returns a copy of n in which every FROM item and CTE has a new name, so that both can stand in the statement.
func (q *Query) Copy(n *pg.Node) *pg.Node { return q.copy(n) }

func (s *statement) copy(n *pg.Node) *pg.Node {
	n = pgast.Clone(n)
	if n.GetColumnRef() != nil {
		return n
	}
	aliases, ctes := Renaming{}, Renaming{}
	pgast.Walk(n, func(n *pg.Node) bool {
		if cte := n.GetCommonTableExpr(); cte != nil {
			ctes[cte.Ctename] = s.cteNames.fresh(cte.Ctename)
			cte.Ctename = ctes[cte.Ctename]
		} else if alias := aliasOf(n); alias != "" {
			aliases[alias] = s.aliases.fresh(alias)
			setAlias(n, aliases[alias])
		}
		return true
	})
	pgast.Walk(n, func(n *pg.Node) bool {
		if item := n.GetRangeVar(); item != nil && item.Schemaname == "" && ctes[item.Relname] != "" {
			renameRelation(item, ctes[item.Relname])
		}
		return len(ctes) > 0
	})
	aliases.Apply(n)
	return n
}

func setAlias(n *pg.Node, alias string) {
	switch content := n.Node.(type) {
	case *pg.Node_RangeVar:
		content.RangeVar.Alias = &pg.Alias{Aliasname: alias}
	case *pg.Node_RangeSubselect:
		content.RangeSubselect.Alias.Aliasname = alias
	case *pg.Node_RangeFunction:
		content.RangeFunction.Alias.Aliasname = alias
	}
}

// Apply makes nodes read the renamed sources.
func (r Renaming) Apply(nodes ...*pg.Node) {
	pgast.WalkAll(nodes, func(n *pg.Node) bool {
		column, ok := asReference(n)
		if alias := r[column.Source]; ok && alias != "" {
			n.GetColumnRef().Fields[0] = pg.MakeStrNode(alias)
		}
		return !ok && len(r) > 0
	})
}

// NewAlias returns a name like want that no FROM item has.
func (q *Query) NewAlias(want string) string { return q.aliases.fresh(want) }

// Substitute puts a copy of expr, with its type settled, in the place of the reference.
func (q *Query) Substitute(r Reference, expr *pg.Node) {
	if column, ok := AsColumn(expr); ok {
		setColumn(r.Expr, column)
		markFromStar(r.Expr, isFromStar(r.Expr) && isFromStar(expr))
		return
	}
	pgast.Replace(r.Expr, q.Typed(expr))
}

// Redirect makes the reference read another column. If a star stood for the one, it may stand for the other.
func (r Reference) Redirect(column Column) { setColumn(r.Expr, column) }

// Expose makes expr a column of s, unless it is one already, and returns the name of that column.
func (q *Query) Expose(s *pg.SelectStmt, expr *pg.Node) string {
	taken := nameSet{}
	for _, item := range s.TargetList {
		target := item.GetResTarget()
		if q.Same(target.Val, expr) {
			return target.Name
		}
		taken.fresh(target.Name)
	}
	name := taken.fresh(pgast.OutputName(expr))
	s.TargetList = append(s.TargetList, pgast.Target(name, pgast.Take(expr)))
	return name
}

// ExposeOrder makes the keys of ORDER BY items columns of s, and returns the same order for a reader of s.
func (q *Query) ExposeOrder(s *pg.SelectStmt, alias string, items []*pg.Node) []*pg.Node {
	order := pgast.CloneAll(items)
	for _, key := range pgast.SortKeys(order) {
		pgast.Replace(key, pgast.Column(alias, q.Expose(s, q.Copy(key))))
	}
	return order
}

// Drop removes a condition, and returns it in a node of its own.
func Drop(condition *pg.Node) *pg.Node {
	taken := pgast.Take(condition)
	pgast.Replace(condition, pgast.True())
	return taken
}

// DropAll is [Drop] for several conditions.
func DropAll(conditions []*pg.Node) []*pg.Node {
	taken := make([]*pg.Node, len(conditions))
	for i, condition := range conditions {
		taken[i] = Drop(condition)
	}
	return taken
}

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

// CanRemove reports whether s can be taken out of FROM: it is a list item or one side of an inner join.
func (s *Source) CanRemove() bool {
	return s.join == nil || s.join.expr().Jointype == pg.JoinType_JOIN_INNER && !s.Region.Full
}

// CanRemove reports whether all of the sources can be taken out of FROM, leaving a left side to every outer join.
func (list Sources) CanRemove() bool {
	return !slices.ContainsFunc(list, func(s *Source) bool {
		if !s.CanRemove() {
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

// CanStandIn reports whether every reference to s could read other instead, once s is removed.
func (s *Source) CanStandIn(other *Source) bool {
	return !slices.ContainsFunc(s.References(), func(r Reference) bool {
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
