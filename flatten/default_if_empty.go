package flatten

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// a CROSS JOIN (SELECT b.* FROM (SELECT NULL) d LEFT JOIN b ON c) t  =>  a LEFT JOIN (SELECT b.* FROM b WHERE c) t ON true
var defaultIfEmpty = rewrite.Rule{
	Name:     "default-if-empty",
	Doc:      "Turns a one-row dummy table that is LEFT JOINed to a subquery into a plain LEFT JOIN.",
	Triggers: rewrite.Subquery,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(q.Joins(), func(j scope.Join) rewrite.Outcome { return dropDummy(q, j) })
	},
}

// paddedItem is dummy LEFT JOIN something, standing by itself or as all of a subquery.
type paddedItem struct {
	dummy *scope.Source
	join  *pg.JoinExpr
	// wrapper is the subquery around it, if any.
	wrapper *scope.Source
}

func asPadded(q *scope.Query, item *pg.Node) (padded paddedItem, ok bool) {
	if s := q.SourceAt(item); s != nil && s.Sub != nil && s.Sub.IsPlain() && len(s.Sub.Select.FromClause) == 1 && len(s.Sub.Top().Conditions) == 0 {
		q, item, padded.wrapper = s.Sub, s.Sub.Select.FromClause[0], s
	}
	if padded.join = item.GetJoinExpr(); padded.join.GetJointype() != pg.JoinType_JOIN_LEFT {
		return padded, false
	}
	padded.dummy = q.SourceAt(padded.join.Larg)
	return padded, padded.dummy != nil && padded.dummy.Sub != nil && padded.dummy.Sub.ExactlyOneRow()
}

func dropDummy(q *scope.Query, j scope.Join) rewrite.Outcome {
	padded, ok := asPadded(q, j.Expr.Rarg)
	if !ok || j.Expr.Jointype == pg.JoinType_JOIN_FULL {
		return rewrite.NoMatch
	}
	on := pgast.Conjuncts(j.Expr.Quals)
	switch {
	case len(padded.dummy.References()) > 0:
		return rewrite.Declined("a column of the one-row table is read")
	case len(on) > 0 && (j.Expr.Jointype == pg.JoinType_JOIN_LEFT || !j.Region.CanFilter(nil)):
		return rewrite.Declined("the join's own condition has no other place")
	case len(q.SourcesOf(j.Expr.Rarg)) > 0 && q.ShowsOrderOf(q.SourcesIn(j.Expr.Larg)):
		return rewrite.Declined("the nested loop keeps the order of a subquery beside it")
	case padded.wrapper != nil && !turnsNull(padded.wrapper):
		return rewrite.Declined("an output would turn NULL where it now has a value")
	}
	if padded.wrapper == nil {
		j.Expr.Rarg, j.Expr.Quals = padded.join.Rarg, padded.join.Quals
	} else {
		inner := padded.wrapper.Sub.Select
		inner.FromClause, inner.WhereClause, j.Expr.Quals = []*pg.Node{padded.join.Rarg}, padded.join.Quals, pgast.True()
	}
	j.Expr.Jointype = pg.JoinType_JOIN_LEFT
	j.Region.Filter(on...)
	return rewrite.Applied
}

// turnsNull reports whether all that is read of s is NULL in its padding row.
func turnsNull(s *scope.Source) bool {
	return !s.References().Any(func(ref scope.Reference) bool {
		return !s.Sub.IsNullWithout(s.Sub.Output(ref.Name), s.Sub.Sources())
	})
}
