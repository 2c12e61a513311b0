package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Region is a part of FROM whose rows are present or absent together: all of it, or the nullable side of an outer join.
// Within a region, it makes no difference whether a condition is written in an ON or in the WHERE.
type Region struct {
	// Parent is nil for all of FROM.
	Parent *Region
	// Sources includes those of the regions inside this one.
	Sources Sources
	// Conditions hold whenever the region is present: WHERE or the ON of its LEFT JOIN, and the ONs of its inner joins.
	Conditions []*pg.Node
	// Full is true for a side of a FULL JOIN, which has no place for a filter.
	Full bool

	owner *Query
	join  *join
}

type join struct {
	node   *pg.Node
	parent *join
	// region is the one whose conditions ON adds to, or nil for a FULL JOIN.
	region *Region
	// around is the one in which the join as a whole stands.
	around     *Region
	first, end int
}

func (j *join) expr() *pg.JoinExpr { return j.node.GetJoinExpr() }

func (j *join) holds(s *Source) bool { return j.first <= s.index && s.index < j.end }

type from struct {
	byAlias map[string]*Source
	// regions has all of FROM first, and parents before their children.
	regions []*Region
	joins   []*join
}

func (q *Query) from() *from {
	known := q.derived()
	if known.from == nil {
		top := &Region{owner: q}
		known.from = &from{byAlias: map[string]*Source{}, regions: []*Region{top}}
		for _, item := range q.Select.FromClause {
			known.from.add(item, top, nil)
		}
		top.Conditions = append(top.Conditions, pgast.Conjuncts(q.Select.WhereClause)...)
	}
	return known.from
}

func (f *from) add(n *pg.Node, region *Region, parent *join) {
	e := n.GetJoinExpr()
	if e == nil {
		f.addSource(n, region, parent)
		return
	}
	j := &join{node: n, parent: parent, region: region, around: region, first: len(f.byAlias)}
	nullable := func() *Region {
		side := &Region{Parent: region, Full: e.Jointype == pg.JoinType_JOIN_FULL, owner: region.owner, join: j}
		f.regions = append(f.regions, side)
		return side
	}
	switch e.Jointype {
	case pg.JoinType_JOIN_LEFT:
		f.add(e.Larg, region, j)
		j.region = nullable()
		f.add(e.Rarg, j.region, j)
	case pg.JoinType_JOIN_FULL:
		j.region = nil
		f.add(e.Larg, nullable(), j)
		f.add(e.Rarg, nullable(), j)
	default:
		f.add(e.Larg, region, j)
		f.add(e.Rarg, region, j)
	}
	j.end = len(f.byAlias)
	f.joins = append(f.joins, j)
	if j.region != nil {
		j.region.Conditions = append(j.region.Conditions, pgast.Conjuncts(e.Quals)...)
	}
}

func (f *from) addSource(n *pg.Node, region *Region, parent *join) {
	q := region.owner
	s := &Source{Alias: aliasOf(n), Node: n, Owner: q, Region: region, join: parent, index: len(f.byAlias)}
	if item := n.GetRangeVar(); item != nil {
		if s.cte = q.findCTE(item); s.cte == nil && q.facts != nil {
			s.Table = q.facts.Table(relationName(item))
		}
	} else if item := n.GetRangeSubselect(); item != nil {
		s.Sub = q.newQuery(item.Subquery, q, Derived, n)
	}
	f.byAlias[s.Alias] = s
	for ; region != nil; region = region.Parent {
		region.Sources = append(region.Sources, s)
	}
}

// Top returns the region that is all of FROM.
func (q *Query) Top() *Region { return q.from().regions[0] }

// Regions returns the top region and then the nullable sides of outer joins.
func (q *Query) Regions() []*Region { return q.from().regions }

// LeftJoins returns the nullable sides of LEFT JOINs.
func (q *Query) LeftJoins() []*Region {
	return slices.DeleteFunc(slices.Clone(q.Regions()[1:]), func(r *Region) bool { return r.Full })
}

// Contains reports whether other is r or lies inside it.
func (r *Region) Contains(other *Region) bool {
	for ; other != nil; other = other.Parent {
		if other == r {
			return true
		}
	}
	return false
}

// Join returns the outer join whose nullable side r is.
func (r *Region) Join() *pg.JoinExpr { return r.join.expr() }

// ConditionsOn returns the conditions of r that read one of sources.
func (r *Region) ConditionsOn(sources ...*Source) []*pg.Node {
	return slices.DeleteFunc(slices.Clone(r.Conditions), func(c *pg.Node) bool { return !Sources(sources).ReadBy(c) })
}
