package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/pgast"
)

// Source is a FROM item other than a join.
type Source struct {
	Alias  string
	Node   *pg.Node
	Owner  *Query
	Region *Region
	// Table is set for a table or view, when there is a catalog.
	Table *catalog.Table
	// Sub is set for a subquery.
	Sub *Query

	cte   *Query
	join  *join
	index int
}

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

// Sources returns the FROM items of q from left to right.
func (q *Query) Sources() Sources { return q.Top().Sources }

// Source returns the FROM item of q that has this alias, or nil.
func (q *Query) Source(alias string) *Source { return q.from().byAlias[alias] }

// Resolve returns the source of a column, at this level or one around it. It is nil for a table that is being written.
func (q *Query) Resolve(column Column) *Source {
	var inner *Query
	for level := q; level != nil; inner, level = level, level.Parent {
		if s := level.Source(column.Source); s != nil {
			// A faulty rule could make a subquery read itself, and no recover survives the endless recursion.
			if inner != nil && !inner.maySee(s) {
				return nil
			}
			return s
		}
	}
	return nil
}

// maySee reports whether q stands where it could read s, a source of its parent.
func (q *Query) maySee(s *Source) bool {
	if q.Role == Derived {
		own := q.Parent.SourceAt(q.holder)
		return own != nil && s.Precedes(own)
	}
	return q.Role != CTE
}

// Column builds a reference to a column of s.
func (s *Source) Column(name string) *pg.Node { return pgast.Column(s.Alias, name) }

// ColumnOf returns the name of expr when it is a plain column of s, and otherwise "".
func (s *Source) ColumnOf(expr *pg.Node) string {
	if column, ok := AsColumn(expr); ok && column.Source == s.Alias {
		return column.Name
	}
	return ""
}

// IsNullable reports whether an outer join may put NULLs in the place of s.
func (s *Source) IsNullable() bool { return s.Region.Parent != nil }

// IsAloneInLeftJoin reports whether s is the whole nullable side of a LEFT JOIN.
func (s *Source) IsAloneInLeftJoin() bool {
	return s.IsNullable() && !s.Region.Full && len(s.Region.Sources) == 1
}

// DependsOn returns the sources beside s that it reads, as a LATERAL subquery or a function may.
func (s *Source) DependsOn() Sources {
	if !s.isLateral() {
		return nil
	}
	return s.Owner.SourcesOf(s.Node)
}

func (s *Source) isLateral() bool {
	return s.Node.GetRangeSubselect().GetLateral() || s.Node.GetRangeFunction() != nil
}

// body returns the subquery or CTE behind s, when facts can be derived from it.
func (s *Source) body() *Query {
	body := s.Sub
	if body == nil {
		body = s.cte
	}
	if body == nil || body.IsWrite() || len(pgast.FirstBranch(body.Select).ValuesLists) > 0 || body.IsFrozen() {
		return nil
	}
	return body
}

// tableColumn returns the catalog's entry for a column of s, or nil.
func (s *Source) tableColumn(name string) *catalog.Column {
	if s == nil || s.Table == nil {
		return nil
	}
	return s.Table.Column(name)
}

// ReadsAllOf reports whether s reads every row of its table, as ONLY does not of a partitioned one.
func (s *Source) ReadsAllOf(table uint32) bool {
	return s.Table != nil && s.Table.OID == table && (s.Node.GetRangeVar().Inh || !s.Table.Partitioned)
}

// ReadsSameTable reports whether s and other read the same rows of one stored table.
func (s *Source) ReadsSameTable(other *Source) bool {
	return s.Table != nil && other.Table != nil && s.Table.OID == other.Table.OID && s.Table.Stored &&
		s.Node.GetRangeVar().Inh == other.Node.GetRangeVar().Inh
}

// Sources is a list of the FROM items of one query.
type Sources []*Source

// Has reports whether the column belongs to one of the sources.
func (list Sources) Has(column Column) bool {
	return slices.ContainsFunc(list, func(s *Source) bool { return s.Alias == column.Source })
}

// ReadBy reports whether any of nodes reads one of the sources.
func (list Sources) ReadBy(nodes ...*pg.Node) bool {
	return slices.ContainsFunc(FreeColumns(nodes...), list.Has)
}

// Without returns the sources that are not among others.
func (list Sources) Without(others ...*Source) Sources {
	return slices.DeleteFunc(slices.Clone(list), func(s *Source) bool { return slices.Contains(others, s) })
}

// SourcesOf returns the FROM items of q that nodes read.
func (q *Query) SourcesOf(nodes ...*pg.Node) Sources {
	var sources Sources
	for _, column := range FreeColumns(nodes...) {
		if s := q.Source(column.Source); s != nil && !slices.Contains(sources, s) {
			sources = append(sources, s)
		}
	}
	return sources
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
