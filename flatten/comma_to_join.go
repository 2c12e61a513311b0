package flatten

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// Other rules read WHERE and ON alike, so only the two that need one join tree call for this.
//
//	FROM a, b LEFT JOIN LATERAL (... a.x ...) t ON true WHERE a.k = b.k  =>  FROM a JOIN b ON a.k = b.k LEFT JOIN LATERAL ...
var commaToJoin = rewrite.Rule{
	Name:         "comma-to-join",
	Doc:          "Turns a comma with its condition in WHERE into JOIN … ON, where a LATERAL subquery or a default-if-empty needs one join tree to dissolve.",
	Triggers:     rewrite.Subquery,
	OnlyPrepares: true,
	Apply:        joinCommaItems,
}

func joinCommaItems(q *scope.Query) rewrite.Outcome {
	items := q.Select.FromClause
	for i := 1; i < len(items); i++ {
		_, padded := asPadded(q, items[i])
		if !padded && !needsEarlierItems(q, items[i]) {
			continue
		}
		// Joining at the left end brings the earlier items into sight of every ON.
		place := items[i]
		for !padded && place.GetJoinExpr() != nil && place.GetJoinExpr().Jointype != pg.JoinType_JOIN_FULL {
			place = place.GetJoinExpr().Larg
		}
		left, right := q.SourcesIn(items[:i]...), q.SourcesIn(place)
		on := slices.DeleteFunc(pgast.Conjuncts(q.Select.WhereClause), func(c *pg.Node) bool {
			return !left.ReadBy(c) || !right.ReadBy(c) || len(q.SourcesOf(c).Without(left...).Without(right...)) > 0
		})
		pgast.Replace(place, pgast.InnerJoin(pgast.CrossJoin(items[:i]), pgast.Take(place), pgast.And(scope.DropAll(on)...)))
		q.Select.FromClause = items[i:]
		return rewrite.Applied
	}
	return rewrite.NoMatch
}

func needsEarlierItems(q *scope.Query, item *pg.Node) bool {
	inside := q.SourcesIn(item)
	return slices.ContainsFunc(inside, func(s *scope.Source) bool {
		return s.Sub != nil && s.IsNullable() && s.Sub.IsPlain() && len(s.DependsOn().Without(inside...)) > 0
	})
}
