package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// a LEFT JOIN b ON b.a_id = a.id WHERE b.id IS NULL  =>  a LEFT JOIN b ON b.a_id = a.id WHERE b.a_id IS NULL
var antiJoinColumn = rewrite.Rule{
	Name:        "anti-join-column",
	Doc:         "Tests for a missing LEFT JOIN row on the join's own column, which the server recognizes as an anti-join.",
	Needs:       "NOT NULL on the column that is tested",
	Triggers:    rewrite.Join,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(q.Top().Conditions, func(condition *pg.Node) rewrite.Outcome { return testJoinColumn(q, condition) })
	},
}

func testJoinColumn(q *scope.Query, condition *pg.Node) rewrite.Outcome {
	tested := pgast.NullTested(condition)
	column, _ := scope.AsColumn(tested)
	s := q.Source(column.Source)
	if s == nil || s.Table == nil || !s.IsAloneInLeftJoin() || q.TypeOf(tested).Family == 0 {
		return rewrite.NoMatch
	}
	var joined []string
	for _, candidate := range s.Table.Columns {
		if len(s.KeyEqualities(s.Region.Conditions, candidate.Name)) > 0 {
			joined = append(joined, candidate.Name)
		}
	}
	switch {
	case len(joined) == 0 || slices.Contains(joined, column.Name):
		return rewrite.NoMatch
	case !s.DeclaresNotNull(column.Name):
		return rewrite.Declined("the column may be NULL in a row that the join finds")
	}
	pgast.Replace(tested, s.Column(joined[0]))
	return rewrite.Applied
}
