package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// With one partition left, row-number-page turns the bound on the number into a LIMIT.
//
//	a JOIN (SELECT ..., row_number() OVER (PARTITION BY a_id ...) n FROM b) t ON t.a_id = a.id AND n <= 2
//	=>  a JOIN LATERAL (SELECT ... FROM b WHERE b.a_id = a.id ORDER BY ... LIMIT 2) t ON t.a_id = a.id
var windowPerParent = rewrite.Rule{
	Name:        "window-per-parent",
	Doc:         "Computes a window or DISTINCT ON over a whole table that is joined to a few parents once for each of them: a lateral top-N.",
	Needs:       "column types",
	Triggers:    rewrite.Subquery | rewrite.With,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: rewrite.PerSource(func(s *scope.Source) rewrite.Outcome {
		sub := s.Sub
		if sub == nil || !sub.HasWindows() && sub.DistinctOn() == nil || sub.IsAggregated() || sub.ReturnsSets() {
			return rewrite.NoMatch
		}
		return perParent(s, func(expr *pg.Node) bool {
			return sub.IsPerRow(expr) && (sub.DistinctOn() == nil || sub.Among(expr, sub.DistinctOn())) &&
				!slices.ContainsFunc(sub.Windows(), func(call scope.Expression) bool {
					partition, _ := sub.Window(call.Node)
					return !sub.Among(expr, partition)
				})
		})
	}),
}
