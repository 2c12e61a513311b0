package prune

import (
	"slices"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT DISTINCT a.name FROM a LEFT JOIN b ON b.a_id = a.id  =>  SELECT DISTINCT a.name FROM a
var unreadJoin = rewrite.Rule{
	Name:     "unread-join",
	Doc:      "Drops a join that nobody reads and that loses no row: a LEFT JOIN to one row, a LEFT JOIN to many under a consumer that ignores duplicates, or a join to exactly one row.",
	Needs:    "a key, unless duplicates are ignored",
	Triggers: rewrite.Join,
	Apply: func(q *scope.Query) rewrite.Outcome {
		if i := slices.IndexFunc(q.Sources(), isUnreadRow); i >= 0 {
			q.Sources()[i : i+1].Remove()
			return rewrite.Applied
		}
		return rewrite.First(q.LeftJoins(), func(r *scope.Region) rewrite.Outcome {
			switch {
			case r.IsReadOutside():
				return rewrite.NoMatch
			case !r.IsToOne() && !slices.ContainsFunc(r.Conditions, isBoolean(false)) && q.InputDuplicatesMatter():
				return rewrite.Declined("the join may repeat a row, and repeats count").WithAdvice(adviseUnique(r))
			}
			r.Remove()
			return rewrite.Applied
		})
	},
}

func isUnreadRow(s *scope.Source) bool {
	return s.Sub != nil && len(s.Owner.Sources()) > 1 && len(s.References()) == 0 && s.Sub.ExactlyOneRow() && s.CanRemove()
}

func adviseUnique(r *scope.Region) string {
	s := r.Sources[0]
	if len(r.Sources) != 1 || s.Table == nil || len(r.Conditions) != 1 {
		return ""
	}
	for _, e := range pgast.Equalities(r.Conditions[0]) {
		if s.ColumnOf(e.Left) != "" {
			return s.Owner.Describe(e.Left) + " is not declared UNIQUE, so this unread LEFT JOIN stays"
		}
	}
	return ""
}
