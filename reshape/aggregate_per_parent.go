package reshape

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// a JOIN (SELECT a_id, count(*) FROM b GROUP BY a_id) t ON t.a_id = a.id  =>  a JOIN LATERAL (... WHERE b.a_id = a.id GROUP BY a_id) t ON ...
var aggregatePerParent = rewrite.Rule{
	Name:        "aggregate-per-parent",
	Doc:         "Computes a whole-table aggregate that is joined to a few parents once for each of them.",
	Needs:       "column types",
	Triggers:    rewrite.GroupBy,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: rewrite.PerSource(func(s *scope.Source) rewrite.Outcome {
		switch sub := s.Sub; {
		case sub == nil || !sub.IsGrouped():
			return rewrite.NoMatch
		case sub.HasWindows() || sub.DistinctOn() != nil:
			return rewrite.Declined("a window or DISTINCT ON looks across the groups")
		}
		return perParent(s, func(expr *pg.Node) bool { return s.Sub.Among(expr, s.Sub.Select.GroupClause) })
	}),
}
