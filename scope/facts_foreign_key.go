package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/pgast"
)

// ForeignKeyLink is a join that finds exactly one parent row whenever none of the child's columns is NULL.
type ForeignKeyLink struct {
	Child *Source
	// Key names the parent's columns, Conditions equate each in turn, and Values are the child's columns by those names.
	Key        []string
	Conditions []*pg.Node
	Values     map[string]*pg.Node
}

// ForeignKeyLink finds, among the conditions of its region, a foreign key along which s is joined as the parent.
func (s *Source) ForeignKeyLink() (ForeignKeyLink, bool) {
	return s.foreignKeyLink(s.Owner, s.Region.Conditions)
}

// ParentLookup reads an IN or EXISTS as the lookup of a parent along a foreign key of the query around it. filters are its other conditions.
func (link Sublink) ParentLookup() (key ForeignKeyLink, filters []*pg.Node, ok bool) {
	if sources := link.Sub.Sources(); len(sources) != 1 || sources[0].Table == nil {
		return key, nil, false
	}
	conditions, ok := link.AsConditions(link.Sub)
	if ok {
		key, ok = link.Sub.Sources()[0].foreignKeyLink(link.Sub.Parent, conditions)
	}
	return key, pgast.Without(conditions, key.Conditions...), ok
}

// Tests returns the conditions under which a row of q has a parent.
func (link ForeignKeyLink) Tests(q *Query) []*pg.Node {
	tests := make([]*pg.Node, len(link.Key))
	for i, name := range link.Key {
		tests[i] = pgast.OrTrue(q.PresentUnlessNeverNull(link.Values[name]))
	}
	return tests
}

// foreignKeyLink looks for the child among the sources of q.
func (s *Source) foreignKeyLink(q *Query, conditions []*pg.Node) (ForeignKeyLink, bool) {
	if s.Table == nil || s.Table.RowSecurity {
		return ForeignKeyLink{}, false
	}
	for _, key := range s.Table.Unique {
		for _, e := range s.KeyEqualities(conditions, key[0]) {
			table, _ := q.Origin(e.Value)
			if table == nil {
				continue
			}
			for _, foreign := range table.Table.ForeignKeys {
				if link, ok := s.follow(foreign, key, conditions, q.SourcesOf(e.Value)[0], table); ok {
					return link, true
				}
			}
		}
	}
	return ForeignKeyLink{}, false
}

// follow matches one foreign key of table, whose columns child must all supply.
func (s *Source) follow(foreign catalog.ForeignKey, key []string, conditions []*pg.Node, child, table *Source) (ForeignKeyLink, bool) {
	link := ForeignKeyLink{Child: child, Key: key, Values: map[string]*pg.Node{}}
	if !s.readsAllOf(foreign.Table) || len(foreign.References) != len(key) || len(key) > 1 && !table.isReadOnceBy(child.Owner) {
		return link, false
	}
	for _, name := range key {
		position := slices.Index(foreign.References, name)
		equalities := s.KeyEqualities(conditions, name)
		i := slices.IndexFunc(equalities, func(e KeyEquality) bool {
			origin, column := child.Owner.Origin(e.Value)
			return position >= 0 && child.ColumnOf(e.Value) != "" && origin == table && column == foreign.Columns[position]
		})
		if i < 0 {
			return link, false
		}
		link.Conditions, link.Values[name] = append(link.Conditions, equalities[i].Condition), equalities[i].Value
	}
	return link, true
}

// isReadOnceBy reports whether no CTE lies between s and q. Columns from two reads of one would not be of one row.
func (s *Source) isReadOnceBy(q *Query) bool {
	level := s.Owner
	for level != q && level.Role == Derived {
		level = level.Parent
	}
	return level == q
}
