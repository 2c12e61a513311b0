package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// serverFaults finds what PostgreSQL 15 answers wrongly under some plans. A rewrite could lead into such a plan, or out of one.
func (q *Query) serverFaults() (found []ignorance) {
	if q.HasGroupingSets() && (q.IsSorted() || q.IsDistinct() || q.HasWindows()) {
		// It takes a key for constant even in the totals, once it sees a filter that fixes it.
		found = append(found, ignorance{"grouping sets are sorted, made distinct or windowed", inputs})
	}
	if q.HasGroupingSets() && slices.ContainsFunc(q.Sublinks(), func(link Sublink) bool { return !link.IsBeforeGrouping() }) {
		// There it confuses two keys that stand for one column.
		found = append(found, ignorance{"a subquery reads the keys of grouping sets", inputs})
	}
	if q.Role != Result && q.Role != Exists && q.Role != Compared && slices.ContainsFunc(q.Outputs(), q.passesForStrict) {
		// Over an empty array, it yields false where an outer join finds no row.
		found = append(found, ignorance{"a subquery outputs a comparison with ANY or ALL of an array", readers})
	}
	if slices.ContainsFunc(q.Regions(), func(r *Region) bool { return slices.ContainsFunc(r.Conditions, q.boundsWindowByColumn) }) {
		// It stops the window at the bound, and keeps those rows when the column changes.
		found = append(found, ignorance{"a window function is compared with a column from elsewhere", readers | inputs})
	}
	return found
}

// passesForStrict reports whether the server may take output for NULL when its columns are, though it holds ANY or ALL.
func (q *Query) passesForStrict(output *pg.Node) bool {
	return levelContains(output, func(n *pg.Node) bool {
		kind := n.GetAExpr().GetKind()
		return kind == pg.A_Expr_Kind_AEXPR_OP_ANY || kind == pg.A_Expr_Kind_AEXPR_OP_ALL
	}) && output.GetCaseExpr() == nil && !q.isAggregate(output)
}

func (q *Query) boundsWindowByColumn(condition *pg.Node) bool {
	comparison, ok := pgast.AsComparison(condition)
	both := comparison.BothWays()
	return ok && slices.ContainsFunc(both[:], func(c pgast.Comparison) bool {
		return q.isWindowResult(c.Left) && HasColumns(c.Right) && !q.SourcesOf(c.Left).ReadBy(c.Right)
	})
}

// isWindowResult follows a column through subqueries to a window function.
func (q *Query) isWindowResult(expr *pg.Node) bool {
	column, ok := AsColumn(expr)
	if s := q.Source(column.Source); ok && s != nil && s.body() != nil {
		return s.body().isWindowResult(s.body().Output(column.Name))
	}
	return expr.GetFuncCall().GetOver() != nil
}
