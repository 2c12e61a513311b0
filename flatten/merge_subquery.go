package flatten

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT t.name FROM (SELECT * FROM authors WHERE born > 0) t  =>  SELECT name FROM authors WHERE born > 0
var mergeSubquery = rewrite.Rule{
	Name:     "merge-subquery",
	Doc:      "Merges a FROM subquery that only joins, filters and projects into its parent.",
	Triggers: rewrite.Subquery | rewrite.With,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.Each(subqueries(q), mergesAlone, func(s *scope.Source) rewrite.Outcome {
			if !s.Sub.IsPlain() || len(s.DependsOn()) > 0 {
				return rewrite.NoMatch
			}
			return merge(s)
		})
	},
}

// mergesAlone reports whether merging s leaves the joins around it, and the other subqueries, as they are.
func mergesAlone(s *scope.Source) bool {
	return len(s.Owner.Sources()) > 1 && s.Sub.IsPlain() && len(s.Sub.Sources()) > 0 && len(s.Sub.CTEs()) == 0 && !s.Owner.IsAggregated() &&
		!s.References().Any(func(ref scope.Reference) bool { return ref.Clause == scope.InFromItem })
}

func merge(s *scope.Source) rewrite.Outcome {
	q, sub := s.Owner, s.Sub
	if refusal := checkSubstitution(s); refusal != rewrite.NoMatch {
		return refusal
	}
	vanishing := slices.DeleteFunc(slices.Clone(s.References()), func(ref scope.Reference) bool {
		return !s.IsNullable() || ref.IsInside(s.Region) || sub.IsNullWithout(sub.Output(ref.Name), sub.Sources())
	})
	var witness *pg.Node
	if len(vanishing) > 0 {
		witness = findWitness(s)
	}
	switch {
	case len(sub.Sources()) == 0 && !s.CanRemove():
		return rewrite.Declined("the subquery has no FROM, and an outer join needs its row")
	case s.Region.Full && (pgast.And(sub.Select.WhereClause) != nil || !readsOnlyColumns(s)):
		return rewrite.Declined("a FULL JOIN has no place for the subquery's filter or computed outputs")
	case q.HasGroupingSets() && (!readsOnlyColumns(s) || repeatsOutput(sub)):
		return rewrite.Declined("grouping sets tell outputs apart that would become one expression")
	case slices.ContainsFunc(vanishing, func(ref scope.Reference) bool { return witness == nil || !isMarker(q, sub.Output(ref.Name)) }):
		return rewrite.Declined("a computed output would not turn NULL where the outer join finds no row")
	case s.References().Any(func(ref scope.Reference) bool { return changesAggregateLevel(s, ref) }):
		return rewrite.Declined("an aggregate would read only outer columns, and so belong to the outer query")
	}

	markers := map[*pg.Node]*pg.Node{}
	for _, ref := range vanishing {
		markers[ref.Expr] = pgast.When(sub.Present(witness), q.Typed(sub.Output(ref.Name)))
	}
	lifted, siblings := liftedConditions(s), s.DependsOn()
	for _, inner := range sub.Sources() {
		if inner.Sub != nil && len(siblings) > 0 && siblings.ReadBy(inner.Node) {
			inner.MakeLateral()
		}
	}
	filter := scope.DropAll(lifted)
	substitute(s)
	for place, marker := range markers {
		pgast.Replace(place, marker)
	}
	q.AdoptCTEs(sub)
	if len(sub.Sources()) == 0 {
		scope.Sources{s}.Remove()
		s.Region.Filter(filter...)
	} else {
		s.Splice(sub.Select.FromClause, filter)
	}
	return rewrite.Applied
}

// liftedConditions returns the WHERE of a subquery, and those ONs of its inner joins that read the sources beside it.
func liftedConditions(s *scope.Source) []*pg.Node {
	where, siblings := pgast.Conjuncts(s.Sub.Select.WhereClause), s.DependsOn()
	return slices.DeleteFunc(slices.Clone(s.Sub.Top().Conditions), func(c *pg.Node) bool {
		return !slices.Contains(where, c) && (len(siblings) == 0 || !siblings.ReadBy(c))
	})
}

func readsOnlyColumns(s *scope.Source) bool {
	return !s.References().Any(func(ref scope.Reference) bool {
		output := s.Sub.Output(ref.Name)
		return !scope.IsColumn(output) || len(s.Sub.SourcesOf(output)) == 0
	})
}

func repeatsOutput(q *scope.Query) bool {
	outputs := q.Outputs()
	for i, output := range outputs {
		if q.Among(output, outputs[:i]) {
			return true
		}
	}
	return false
}

// isMarker reports whether expr is a constant such as the 1 of "1 AS test", whose type CASE keeps.
func isMarker(q *scope.Query, expr *pg.Node) bool {
	if cast := expr.GetTypeCast(); cast != nil && q.TypeOf(expr).Modifier == -1 {
		expr = cast.Arg
	}
	return expr.GetAConst() != nil
}

// findWitness returns a column inside the subquery that is NULL exactly when the outer join finds no row of it.
func findWitness(s *scope.Source) *pg.Node {
	sub := s.Sub
	for _, name := range sub.OutputNames() {
		if output := sub.Output(name); scope.IsColumn(output) && len(sub.SourcesOf(output)) > 0 && s.NotNullWhenPresent(name) {
			return output
		}
	}
	for _, inner := range sub.Sources() {
		candidates := scope.FreeColumns(sub.Top().ConditionsOn(inner)...)
		if inner.Table != nil {
			for _, column := range inner.Table.Columns {
				candidates = append(candidates, scope.Column{Source: inner.Alias, Name: column.Name})
			}
		}
		for _, column := range candidates {
			if column.Source == inner.Alias && sub.NotNull(column.Node()) {
				return column.Node()
			}
		}
	}
	return nil
}

func changesAggregateLevel(s *scope.Source, ref scope.Reference) bool {
	q, output := s.Owner, s.Sub.Output(ref.Name)
	if !q.IsAggregated() || ref.IsBeforeGrouping() || len(s.Sub.SourcesOf(output)) > 0 {
		return false
	}
	return slices.ContainsFunc(scope.FreeColumns(output, ref.Root), func(c scope.Column) bool { return q.Source(c.Source) == nil })
}
