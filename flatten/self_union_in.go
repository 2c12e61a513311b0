package flatten

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// FROM a WHERE a.id IN (SELECT id FROM a WHERE x UNION SELECT id FROM a WHERE y)  =>  FROM a WHERE x OR y
var selfUnionIn = rewrite.Rule{
	Name:        "self-union-in",
	Doc:         "Turns an IN over a UNION of filters on the query's own table into an OR.",
	Needs:       "a key of the table",
	Triggers:    rewrite.SetOperation,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply:       rewrite.PerSublink(dissolveUnion),
}

func dissolveUnion(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	if !link.Sub.IsSetOperation() || !link.Filters() {
		return rewrite.NoMatch
	}
	branches, ok := link.Sub.UnionBranches()
	if !ok || link.Sub.IsPaged() || len(link.Sub.CTEs()) > 0 {
		return rewrite.NoMatch
	}
	var lookups []*lookup
	for _, branch := range branches {
		lookup, refusal := findLookup(q, link, branch)
		switch {
		case lookup == nil && len(lookups) > 0 && refusal == rewrite.NoMatch:
			return rewrite.Declined("not every branch of the union looks up the query's own row")
		case lookup == nil:
			return refusal
		case !keepsTypes(link.Sub):
			return rewrite.Declined("the union may convert its values to another type")
		}
		if len(lookups) > 0 && lookup.outer != lookups[0].outer || len(lookup.key) != len(scope.InOperands(link.Node)) {
			return rewrite.NoMatch
		}
		lookups = append(lookups, lookup)
	}
	var alternatives []*pg.Node
	for _, lookup := range lookups {
		alternatives = append(alternatives, lookup.dissolve(true))
	}
	pgast.Replace(link.Node, pgast.Or(alternatives...))
	return rewrite.Applied
}

// keepsTypes reports whether the branches of a union agree in type, so that it converts no value.
func keepsTypes(union *scope.Query) bool {
	for i := range union.OutputNames() {
		if union.OutputType(i).Family == 0 {
			return false
		}
	}
	return true
}
