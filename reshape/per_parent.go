package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// perParent makes the subquery s LATERAL, and repeats its join condition inside, so that it works on one parent's rows
// at a time. splits tells whether the subquery treats the rows of each value of an expression apart from all others.
func perParent(s *scope.Source, splits func(expr *pg.Node) bool) rewrite.Outcome {
	q, sub := s.Owner, s.Sub
	var pushed, values []*pg.Node
	for _, name := range sub.OutputNames() {
		output := sub.Output(name)
		for _, e := range s.KeyEqualities(s.Region.Conditions, name) {
			if len(q.SourcesOf(e.Value)) > 0 && !pgast.HasSubquery(e.Value) && splits(output) {
				pushed, values = append(pushed, pgast.Op(q.Copy(output), "=", q.Copy(e.Value))), append(values, e.Value)
			}
		}
	}
	if len(pushed) == 0 || len(s.DependsOn()) > 0 {
		return rewrite.NoMatch
	}
	parents := q.SourcesOf(values...)
	mustMove := slices.ContainsFunc(parents, s.Precedes)
	switch {
	case sub.IsPaged():
		return rewrite.Declined("the subquery's LIMIT counts the rows of all parents")
	case s.Region.Full || mustMove && !canMoveLast(s):
		return rewrite.Declined("the subquery cannot stand after its parent")
	case !q.IsRepeatable(s.Node):
		return rewrite.Declined(notRepeatable)
	case q.CanFail(values...) || slices.ContainsFunc(pushed, func(c *pg.Node) bool { return sub.CanFail(c.GetAExpr().Lexpr) }):
		return rewrite.Declined(canFail)
	}
	sub.Select.WhereClause = pgast.And(sub.Select.WhereClause, pgast.And(pushed...))
	s.MakeLateral()
	if mustMove {
		item := scope.Sources{s}.Remove()
		q.Select.FromClause = append(q.Select.FromClause, item...)
	}
	return rewrite.Applied
}

func canMoveLast(s *scope.Source) bool {
	return !s.IsNullable() && s.CanRemove() && !s.References().Any(func(ref scope.Reference) bool {
		return ref.IsBeforeGrouping() && ref.Region != s.Region
	})
}
