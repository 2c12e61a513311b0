package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// FROM a, (SELECT x FROM b WHERE id = 9) c WHERE a.x <= c.x  =>  FROM a WHERE a.x <= (SELECT x FROM b WHERE id = 9)
var rowToScalar = rewrite.Rule{
	Name:        "row-to-scalar",
	Doc:         "Turns a one-row table that is joined only for a comparison into a scalar subquery, whose value an index can seek to.",
	Needs:       "a key",
	Triggers:    rewrite.Join,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply:       rewrite.PerSource(toScalar),
}

const mostScalarCopies = 12

func toScalar(s *scope.Source) rewrite.Outcome {
	q, alone := s.Owner, scope.Sources{s}
	if s.IsNullable() || len(q.Sources()) < 2 || len(s.DependsOn()) > 0 ||
		s.References().Any(func(ref scope.Reference) bool { return ref.Region != q.Top() || ref.Name == "" }) {
		return rewrite.NoMatch
	}
	var own, comparing []*pg.Node
	for _, condition := range q.Top().ConditionsOn(s) {
		if len(q.SourcesOf(condition)) == 1 {
			own = append(own, condition)
		} else {
			comparing = append(comparing, condition)
		}
	}
	uses := slices.DeleteFunc(slices.Clone(s.References()), func(ref scope.Reference) bool { return slices.Contains(own, ref.Root) })
	// The server plans a join on equality well by itself.
	if !slices.ContainsFunc(comparing, func(c *pg.Node) bool { return pgast.Equalities(c) == nil }) || len(uses) > mostScalarCopies ||
		!alone.ArePinnedBy(q.Top(), own) {
		return rewrite.NoMatch
	}
	switch {
	case !q.RejectsAbsence(comparing, alone):
		return rewrite.Declined("with no row, the join yields nothing, but the comparison with NULL might be true")
	case !alone.CanRemove():
		return rewrite.Declined("an outer join hangs on the one-row table")
	case len(uses) > 1 && (!q.IsRepeatable(append(own, s.Node)...) || s.Sub != nil && s.Sub.ChoosesFreely()):
		return rewrite.Declined("the row would be fetched more than once, and might not be the same")
	}
	where := pgast.And(scope.DropAll(own)...)
	from := alone.Remove()
	for _, use := range uses {
		fetch := pgast.Select([]*pg.Node{pgast.Target(use.Name, s.Column(use.Name))}, from, where)
		q.Substitute(use, pgast.Scalar(fetch))
	}
	return rewrite.Applied
}
