package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Reference is one use of a column.
type Reference struct {
	Column
	Place
	Expr *pg.Node
	// Nested is true inside a subquery.
	Nested bool
}

// References is a list of uses of columns.
type References []Reference

// Any reports whether one of the references matches.
func (list References) Any(matches func(Reference) bool) bool {
	return slices.ContainsFunc(list, matches)
}

// References returns every use of the columns of s.
func (s *Source) References() References {
	q := s.Owner
	known := q.derived()
	if known.references == nil {
		known.references = map[string]References{}
		q.places(func(place Place) { collectReferences(known.references, place.Root, place, place.item != nil) })
	}
	return known.references[s.Alias]
}

func collectReferences(into map[string]References, root *pg.Node, place Place, nested bool) {
	pgast.Walk(root, func(n *pg.Node) bool {
		if column, ok := asReference(n); ok {
			into[column.Source] = append(into[column.Source], Reference{column, place, n, nested})
			return false
		}
		if n.GetSelectStmt() != nil && !nested {
			collectReferences(into, n, place, true)
			return false
		}
		return true
	})
}

// References returns every use of the columns of the sources.
func (list Sources) References() References {
	var references References
	for _, s := range list {
		references = append(references, s.References()...)
	}
	return references
}

// IsReadWhole reports whether the row of one of the sources is used as a value.
func (list Sources) IsReadWhole() bool {
	return list.References().Any(func(r Reference) bool { return r.Name == "" })
}

// IsReadWhole reports whether the row of s is used as a value.
func (s *Source) IsReadWhole() bool { return Sources{s}.IsReadWhole() }

// IsReadOutside reports whether anything but the conditions and FROM items of r reads its sources.
func (r *Region) IsReadOutside() bool {
	return r.Sources.References().Any(func(ref Reference) bool { return !ref.IsInside(r) })
}
