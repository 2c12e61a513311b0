package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Clause is a part of a SELECT.
type Clause uint8

// The clauses in which an expression can stand.
const (
	InOutput Clause = iota
	InWhere
	InJoin
	InFromItem // a LATERAL subquery, or the arguments of a function
	InGroup    // GROUP BY or DISTINCT ON
	InHaving
	InSort
	InOther // WINDOW, LIMIT, OFFSET or VALUES
)

// Place is where an expression stands in its query.
type Place struct {
	Clause Clause
	// Root is the whole output, key or AND-term that holds the expression.
	Root *pg.Node
	// Region is set when Root is one of the conditions of a region.
	Region *Region

	owner *Query
	join  *join
	item  *Source
}

// Sees reports whether an expression in this place may read s.
func (p Place) Sees(s *Source) bool {
	switch {
	case p.join != nil:
		return p.join.holds(s)
	case p.item != nil:
		return s.index < p.item.index && !s.Region.Full && !p.item.Region.Full
	}
	return true
}

// IsBeforeGrouping reports whether the place sees the rows of FROM, not the groups made of them.
func (p Place) IsBeforeGrouping() bool {
	return p.Clause == InWhere || p.Clause == InJoin || p.Clause == InFromItem
}

// IsInside reports whether the place is a condition or FROM item of r or of a region within it.
func (p Place) IsInside(r *Region) bool {
	switch {
	case p.item != nil:
		return r.Contains(p.item.Region)
	case p.join != nil && p.Region == nil:
		return r.Contains(p.join.around)
	}
	return r.Contains(p.Region)
}

// places calls visit for every expression of q, and for every FROM item that may read the others.
func (q *Query) places(visit func(Place)) {
	each := func(place Place, roots ...*pg.Node) {
		place.owner = q
		for _, place.Root = range roots {
			if place.Root != nil {
				visit(place)
			}
		}
	}
	s := q.Select
	each(Place{Clause: InOutput}, q.Outputs()...)
	for _, source := range q.Sources() {
		if source.isLateral() {
			each(Place{Clause: InFromItem, item: source}, source.Node)
		}
	}
	for _, j := range q.from().joins {
		each(Place{Clause: InJoin, Region: j.region, join: j}, pgast.Conjuncts(j.expr().Quals)...)
	}
	each(Place{Clause: InWhere, Region: q.Top()}, pgast.Conjuncts(s.WhereClause)...)
	each(Place{Clause: InGroup}, s.GroupClause...)
	each(Place{Clause: InGroup}, q.DistinctOn()...)
	each(Place{Clause: InHaving}, pgast.Conjuncts(s.HavingClause)...)
	each(Place{Clause: InSort}, q.SortKeys()...)
	each(Place{Clause: InOther}, s.WindowClause...)
	each(Place{Clause: InOther}, s.ValuesLists...)
	each(Place{Clause: InOther}, s.LimitCount, s.LimitOffset)
}
