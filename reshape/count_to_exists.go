package reshape

import (
	"math"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// (SELECT count(*) FROM b WHERE ...) > 0  =>  EXISTS (SELECT FROM b WHERE ...)
var countToExists = rewrite.Rule{
	Name:        "count-to-exists",
	Doc:         "Turns a count that is compared with zero into EXISTS or NOT EXISTS.",
	Triggers:    rewrite.Subquery,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		if len(q.Sublinks()) == 0 {
			return rewrite.NoMatch
		}
		return rewrite.First(q.Find(func(n *pg.Node) bool { return n.GetAExpr() != nil }), func(e scope.Expression) rewrite.Outcome {
			comparison, ok := pgast.AsComparison(e.Node)
			if !ok {
				return rewrite.NoMatch
			}
			both := comparison.BothWays()
			return rewrite.First(both[:], func(c pgast.Comparison) rewrite.Outcome { return toExists(q, e, c) })
		})
	},
}

// zeroTests holds, for each operator, the number that tells no rows from some, and what a true comparison then means.
var zeroTests = map[string]struct {
	number int64
	exists bool
}{">": {0, true}, "<>": {0, true}, ">=": {1, true}, "=": {0, false}, "<=": {0, false}, "<": {1, false}}

func toExists(q *scope.Query, e scope.Expression, c pgast.Comparison) rewrite.Outcome {
	link, fallback := unwrapCount(q, c.Left)
	sub := q.Subquery(link)
	if sub == nil || sub.Role != scope.Scalar || !sub.IsAggregated() || !sub.RowsHaveKey(nil) || len(sub.Outputs()) != 1 {
		return rewrite.NoMatch
	}
	count, _ := unwrapCount(sub, sub.Outputs()[0])
	test := zeroTests[c.Operator]
	if sub.Function(count) != "count" || count.GetFuncCall().Over != nil || !q.Is(c.Right, test.number) {
		return rewrite.NoMatch
	}
	call := count.GetFuncCall()
	switch {
	case sub.IsPaged() || sub.Select.HavingClause != nil:
		return rewrite.Declined("HAVING or LIMIT may leave the subquery without a row, and the comparison unknown")
	case sub.IsGrouped() && !q.Is(fallback, 0) && (fallback != nil || !test.exists || !e.Filters()):
		return rewrite.Declined("with no rows there is no group, and the count is not zero")
	}
	conditions := []*pg.Node{sub.Select.WhereClause, call.AggFilter}
	if !call.AggStar && call.Args[0].GetRowExpr() == nil {
		conditions = append(conditions, sub.PresentUnlessNeverNull(call.Args[0]))
	}
	body := pgast.Select(nil, sub.Select.FromClause, pgast.And(conditions...))
	body.WithClause = sub.Select.WithClause
	if test.exists {
		pgast.Replace(e.Node, pgast.Exists(body))
	} else {
		pgast.Replace(e.Node, pgast.Not(pgast.Exists(body)))
	}
	return rewrite.Applied
}

// unwrapCount sees through what ORMs put around a count: a cast to an integer, and COALESCE. fallback is what NULL turns into.
func unwrapCount(q *scope.Query, expr *pg.Node) (count, fallback *pg.Node) {
	if cast := expr.GetTypeCast(); cast != nil && q.IsInteger(expr) {
		return unwrapCount(q, cast.Arg)
	}
	args := expr.GetCoalesceExpr().GetArgs()
	if len(args) == 0 || slices.ContainsFunc(args[1:], func(n *pg.Node) bool { return !q.IsInteger(n) || !q.Within(n, math.MinInt64, math.MaxInt64) }) {
		return expr, nil
	}
	if count, fallback = unwrapCount(q, args[0]); fallback == nil && len(args) > 1 {
		fallback = args[1]
	}
	return count, fallback
}
