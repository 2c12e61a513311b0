package prune

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// FROM b WHERE b.x = 1 AND b.k IN (SELECT s.k FROM b s WHERE s.x = 1)  =>  FROM b WHERE b.x = 1 AND b.k IS NOT NULL
var impliedSubquery = rewrite.Rule{
	Name:     "implied-subquery",
	Doc:      "Drops an IN or EXISTS that the query's own row satisfies, by the query's other conditions, or that a foreign key does.",
	Needs:    "column types, or a validated foreign key that is not deferrable",
	Triggers: rewrite.Subquery,
	Apply: rewrite.PerSublink(func(q *scope.Query, link scope.Sublink) rewrite.Outcome {
		if key, filters, ok := link.ParentLookup(); ok && len(filters) == 0 && link.Region != nil && (link.Sub.Role == scope.Exists || link.Filters()) {
			pgast.Replace(link.Node, pgast.OrTrue(pgast.And(key.Tests(q)...)))
			return rewrite.Applied
		}
		conditions, ok := link.AsConditions(link.Sub)
		if !ok || link.Node != link.Root || link.Region != q.Top() || len(link.Sub.Sources()) != 1 {
			return rewrite.NoMatch
		}
		return rewrite.First(q.Sources(), func(witness *scope.Source) rewrite.Outcome {
			return dropImplied(link, conditions, witness)
		})
	}),
}

func dropImplied(link scope.Sublink, conditions []*pg.Node, witness *scope.Source) rewrite.Outcome {
	q, inner := witness.Owner, link.Sub.Sources()[0]
	if !inner.ReadsSameTable(witness) || witness.IsNullable() || !link.Sub.IsRepeatable(conditions...) {
		return rewrite.NoMatch
	}
	known := pgast.Without(q.Top().Conditions, link.Node)
	var tests []*pg.Node
	for _, condition := range conditions {
		if column := equalsItself(condition, inner, witness); column != nil {
			tests = append(tests, q.PresentUnlessNeverNull(column))
		} else if !q.AmongRenamed(condition, scope.Renaming{inner.Alias: witness.Alias}, known) {
			return rewrite.NoMatch
		}
	}
	scope.Drop(link.Node)
	q.Top().Filter(tests...)
	return rewrite.Applied
}

// equalsItself returns the witness's column when condition is inner.c = witness.c, which then fails only for NULL.
func equalsItself(condition *pg.Node, inner, witness *scope.Source) *pg.Node {
	for _, e := range pgast.Equalities(condition) {
		if name := inner.ColumnOf(e.Left); name != "" && witness.ColumnOf(e.Right) == name && inner.Owner.ComparesAsKey(e.Left, e.Right) {
			return e.Right
		}
	}
	return nil
}
