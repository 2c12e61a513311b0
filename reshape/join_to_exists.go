package reshape

import (
	"slices"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT DISTINCT a.* FROM a JOIN b ON b.a_id = a.id  =>  SELECT DISTINCT a.* FROM a WHERE EXISTS (SELECT FROM b WHERE b.a_id = a.id)
var joinToExists = rewrite.Rule{
	Name:        "join-to-exists",
	Doc:         "Turns a join that only filters, under DISTINCT or another step that ignores duplicates, into EXISTS.",
	Needs:       "a key, for the DISTINCT to go too",
	Triggers:    rewrite.Distinct | rewrite.GroupBy,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply:       semiJoin,
}

func semiJoin(q *scope.Query) rewrite.Outcome {
	if len(q.Sources()) < 2 || !dedupes(q) {
		return rewrite.NoMatch
	}
	filtering := slices.DeleteFunc(slices.Clone(q.Sources()), func(s *scope.Source) bool {
		return s.IsNullable() || len(s.DependsOn()) > 0 ||
			s.References().Any(func(ref scope.Reference) bool { return ref.Region != q.Top() })
	})
	return rewrite.First(filtering, func(s *scope.Source) rewrite.Outcome {
		group := connected(s, filtering)
		conditions := q.Top().ConditionsOn(group...)
		switch {
		case len(group) == len(q.Sources()) || group.ArePinnedBy(q.Top(), conditions):
			return rewrite.NoMatch
		case q.InputDuplicatesMatter():
			return rewrite.Declined(repeatsCount)
		case !group.CanRemove():
			return rewrite.Declined("an outer join hangs on the filtering table")
		}
		where := pgast.And(scope.DropAll(conditions)...)
		exists := pgast.Exists(pgast.Select(nil, group.Remove(), where))
		q.Select.WhereClause = pgast.And(q.Select.WhereClause, exists)
		return rewrite.Applied
	})
}

const repeatsCount = "the join may repeat a row, and repeats count"

// dedupes reports whether q itself does work to remove duplicates.
func dedupes(q *scope.Query) bool {
	return q.IsDistinct() || q.IsGrouped() ||
		slices.ContainsFunc(q.Aggregates(), func(call scope.Expression) bool { return call.Node.GetFuncCall().AggDistinct })
}

// connected returns the candidates that conditions link with s, directly or through one another.
func connected(s *scope.Source, candidates scope.Sources) scope.Sources {
	group := scope.Sources{s}
	for i := 0; i < len(group); i++ {
		for _, other := range s.Owner.SourcesOf(s.Region.ConditionsOn(group[i])...).Without(group...) {
			if slices.Contains(candidates, other) {
				group = append(group, other)
			}
		}
	}
	return group
}
