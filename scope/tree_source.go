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

// Sources returns the FROM items of q from left to right.
func (q *Query) Sources() Sources { return q.Top().Sources }

// Source returns the FROM item of q that has this alias, or nil.
func (q *Query) Source(alias string) *Source { return q.from().byAlias[alias] }

// resolve returns the source of a column, at this level or one around it. It is nil for a table that is being written.
func (q *Query) resolve(column Column) *Source {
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

// readsAllOf reports whether s reads every row of its table, as ONLY does not of a partitioned one.
func (s *Source) readsAllOf(table uint32) bool {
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
