package flatten

import (
	"cmp"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// largestRepeated is the size in nodes up to which an output is written out more than once. Layers would double it each time.
const largestRepeated = 120

// checkSubstitution refuses when the outputs of a subquery would not mean the same in the places that read them.
func checkSubstitution(s *scope.Source) rewrite.Outcome {
	if s.IsReadWhole() {
		return rewrite.Declined("the subquery's row is read as a whole")
	}
	uses := map[string]int{}
	return rewrite.First(s.References(), func(ref scope.Reference) rewrite.Outcome {
		output := s.Sub.Output(ref.Name)
		if scope.IsColumn(output) {
			return rewrite.NoMatch
		}
		if ref.Clause != scope.InSort || !s.Sub.IsRepeatable(output) {
			uses[ref.Name]++
		}
		return checkComputed(s, ref, output, uses[ref.Name])
	})
}

func checkComputed(s *scope.Source, ref scope.Reference, output *pg.Node, uses int) rewrite.Outcome {
	q := s.Owner
	switch {
	case scope.DependsOnPlace(output):
		return rewrite.Declined("a row constructor or COLLATE compares differently from a column that holds its value")
	case mixesCollations(s.Sub, output):
		return rewrite.Declined("an output mixes two collations, which conflict unless it is a column")
	case !q.CanType(output):
		return rewrite.Declined("the type of a parameter is not known")
	case uses > 1 && (pgast.HasSubquery(output) || pgast.Size(output) > largestRepeated):
		return rewrite.Declined("a costly output is read more than once")
	case q.IsAggregated() && !ref.IsBeforeGrouping() && (ref.Nested || !isMatchable(output)):
		return rewrite.Declined("the server would not match a computed output with its GROUP BY key")
	case ref.Clause == scope.InGroup && pgast.HasSubquery(output):
		return rewrite.Declined("the server would not match a subquery with its DISTINCT ON key")
	}
	return rewrite.NoMatch
}

func mixesCollations(q *scope.Query, expr *pg.Node) bool {
	var first uint32
	return slices.ContainsFunc(scope.FreeColumns(expr), func(c scope.Column) bool {
		collation := q.TypeOf(c.Node()).Collation
		if collation <= pgcatalog.DefaultCollation {
			return false
		}
		first = cmp.Or(first, collation)
		return collation != first
	})
}

// isMatchable reports whether expr keeps its form inside a larger one. AND runs together with an AND around it.
func isMatchable(expr *pg.Node) bool {
	return !pgast.HasSubquery(expr) && (expr.GetBoolExpr() == nil || pgast.Negated(expr) != nil)
}

// substitute replaces every reference to the subquery s by the expression that it stands for.
func substitute(s *scope.Source) {
	for _, ref := range s.References() {
		s.Owner.Substitute(ref, s.Sub.Output(ref.Name))
	}
}

func subqueries(q *scope.Query) []*scope.Source {
	return slices.DeleteFunc(slices.Clone(q.Sources()), func(s *scope.Source) bool { return s.Sub == nil || s.Sub.IsFrozen() })
}

// soleSubquery returns the subquery that is all of FROM, or nil.
func soleSubquery(q *scope.Query) *scope.Source {
	if sources := q.Sources(); len(sources) == 1 && sources[0].Sub != nil && !sources[0].Sub.IsFrozen() {
		return sources[0]
	}
	return nil
}

// hasCostlyOutput reports whether it would cost time to compute the outputs of q before a sort or LIMIT.
func hasCostlyOutput(q *scope.Query) bool {
	return slices.ContainsFunc(q.Outputs(), pgast.HasSubquery) || slices.ContainsFunc(q.Outputs(), q.IsCostly)
}
