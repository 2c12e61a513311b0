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
	switch {
	case sub.IsPaged():
		return rewrite.Declined("the subquery's LIMIT counts the rows of all parents")
	case sub.FeedsTiedPages():
		return rewrite.Declined(tiedPages)
	}
	return runAfter(s, q.SourcesOf(values...), func() { sub.Select.WhereClause = pgast.And(sub.Select.WhereClause, pgast.And(pushed...)) })
}

// runAfter makes the subquery s LATERAL and puts it behind its parents, once correlate has made it read them.
func runAfter(s *scope.Source, parents scope.Sources, correlate func()) rewrite.Outcome {
	q, mustMove := s.Owner, slices.ContainsFunc(parents, s.Precedes)
	switch {
	case slices.ContainsFunc(parents, func(parent *scope.Source) bool { return isPeer(parent, s) }):
		return rewrite.NoMatch
	case s.Region.Full || mustMove && !canMoveLast(s):
		return rewrite.Declined("the subquery cannot stand after its parent")
	case !q.IsRepeatable(s.Node):
		return rewrite.Declined(notRepeatable)
	}
	correlate()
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

// isPeer reports whether parent is a summary that reads one of the tables of s, as copies of a CTE do. It is then unlikely to have fewer rows.
func isPeer(parent, s *scope.Source) bool {
	sub := parent.Sub
	if sub == nil || sub.IsPaged() || !sub.IsGrouped() && !sub.IsSetOperation() {
		return false
	}
	others := tablesIn(s.Sub)
	return slices.ContainsFunc(tablesIn(sub), func(table *scope.Source) bool { return slices.ContainsFunc(others, table.ReadsSameTable) })
}

func tablesIn(q *scope.Query) scope.Sources {
	tables := slices.Clone(q.Sources())
	for _, child := range q.Children() {
		tables = append(tables, tablesIn(child)...)
	}
	return tables
}
