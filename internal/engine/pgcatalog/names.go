package pgcatalog

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/pgflat/pgflat/catalog"
)

// Names lists what one statement needs to know about.
type Names struct{ Relations, Functions, Operators []catalog.Name }

// Sorted returns the names in order and without repeats, as Key and Read want them.
func (n Names) Sorted() Names {
	return Names{sorted(n.Relations), sorted(n.Functions), sorted(n.Operators)}
}

func sorted(names []catalog.Name) []catalog.Name {
	names = slices.Clone(names)
	slices.SortFunc(names, func(a, b catalog.Name) int {
		return cmp.Or(cmp.Compare(a.Schema, b.Schema), cmp.Compare(a.Name, b.Name))
	})
	return slices.Clip(slices.Compact(names))
}

// Key is the same for two lists exactly when they hold the same names. It is also the argument of the catalog queries.
func (n Names) Key() string {
	request := struct {
		Relations []string       `json:"relations"`
		Functions []catalog.Name `json:"functions"`
		Operators []catalog.Name `json:"operators"`
	}{[]string{}, append([]catalog.Name{}, n.Functions...), append([]catalog.Name{}, n.Operators...)}
	for _, relation := range n.Relations {
		request.Relations = append(request.Relations, relation.String())
	}
	text, _ := json.Marshal(request) // strings always encode
	return string(text)
}
