package catalog

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
)

// Name is a relation, function or operator as a statement writes it. Schema is "" when it is unqualified.
type Name struct{ Schema, Name string }

// String returns the name as quoted SQL.
func (n Name) String() string {
	if n.Schema == "" {
		return quote(n.Name)
	}
	return quote(n.Schema) + "." + quote(n.Name)
}

func quote(identifier string) string { return `"` + strings.ReplaceAll(identifier, `"`, `""`) + `"` }

// Names lists what one statement needs to know about.
type Names struct{ Relations, Functions, Operators []Name }

// Sorted returns the names in order and without repeats, as Key and Read want them.
func (n Names) Sorted() Names {
	return Names{sorted(n.Relations), sorted(n.Functions), sorted(n.Operators)}
}

func sorted(names []Name) []Name {
	names = slices.Clone(names)
	slices.SortFunc(names, func(a, b Name) int { return cmp.Or(cmp.Compare(a.Schema, b.Schema), cmp.Compare(a.Name, b.Name)) })
	return slices.Clip(slices.Compact(names))
}

// Key is the same for two lists exactly when they hold the same names. It is also the argument of the catalog queries.
func (n Names) Key() string {
	request := struct {
		Relations []string `json:"relations"`
		Functions []Name   `json:"functions"`
		Operators []Name   `json:"operators"`
	}{[]string{}, append([]Name{}, n.Functions...), append([]Name{}, n.Operators...)}
	for _, relation := range n.Relations {
		request.Relations = append(request.Relations, relation.String())
	}
	text, _ := json.Marshal(request) // strings always encode
	return string(text)
}
