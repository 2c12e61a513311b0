package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The subquery stays where it is, so its parents keep their order, and what can fail in it stays behind the correlation.
// The CTE stands at the top: within the subquery it would be filled once too, but costed for each parent.
//
//	(SELECT sum(size) FROM uploads WHERE kind = 'a' AND at::date = day)
//	=>  WITH scanned AS MATERIALIZED (SELECT size, at::date FROM uploads WHERE kind = 'a') ... (SELECT sum(size) FROM scanned WHERE at = day)
var rowsOnce = rewrite.Rule{
	Name:        "rows-once",
	Doc:         "Reads, joins and filters the rows of a correlated aggregate once for all parents, where no index finds those of one parent.",
	Needs:       "the indexes of the subquery's tables",
	Triggers:    rewrite.Subquery,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	Apply:       scanOnce,
}

func scanOnce(q *scope.Query) rewrite.Outcome {
	if q.Role != scope.Scalar && q.Role != scope.Derived || !q.IsTotal() || !q.IsCorrelated() || len(q.CTEs()) > 0 || len(q.Sources()) == 0 ||
		slices.ContainsFunc(q.Sources(), func(s *scope.Source) bool { return s.Table == nil }) || q.Sources().IsReadWhole() || hasOneParentRow(q.Parent) {
		return rewrite.NoMatch
	}
	readsOuter := func(n *pg.Node) bool {
		return slices.ContainsFunc(scope.FreeColumns(n), func(c scope.Column) bool { return !q.Sources().Has(c) })
	}
	var waiting, keys []*pg.Node
	for _, condition := range q.Top().Conditions {
		if readsOuter(condition) || q.CanFail(condition) {
			waiting = append(waiting, condition)
		}
		compared := eitherWay(condition)
		if operand, _ := listedIn(condition); operand != nil || condition.GetAExpr().GetKind() == pg.A_Expr_Kind_AEXPR_OP_ANY {
			compared = append(compared, pgast.Comparison{Left: condition.GetAExpr().Lexpr, Right: condition.GetAExpr().Rexpr})
		}
		for _, c := range compared {
			switch key := c.Left; {
			case isFixed(q, key) || readsOuter(key) || !readsOuter(c.Right):
			case scope.IsColumn(key) && q.IsIndexed(key):
				return rewrite.NoMatch
			case !scope.IsColumn(key) && !q.CanFail(key) && !scope.DependsOnPlace(key) && !pgast.HasSubquery(key) && !slices.Contains(keys, key):
				keys = append(keys, key)
			}
		}
	}
	savesWork := len(keys) > 0 || len(waiting) < len(q.Top().Conditions)
	joinsLate := slices.ContainsFunc(waiting, func(c *pg.Node) bool { return len(q.SourcesOf(c)) > 1 || pgast.HasSubquery(c) })
	if !savesWork || joinsLate || !q.IsRepeatable(q.Node()) || slices.ContainsFunc(q.Regions()[1:], func(r *scope.Region) bool {
		return r.Full || slices.ContainsFunc(r.Conditions, readsOuter)
	}) {
		return rewrite.NoMatch
	}
	if slices.ContainsFunc(q.Aggregates(), func(call scope.Expression) bool {
		return !q.IgnoresOrder(call.Node) && !decidesOrder(q, call.Node.GetFuncCall())
	}) {
		return rewrite.Declined(needsRowOrder)
	}
	top := q
	for top.Parent != nil && !top.Parent.IsWrite() && !top.Parent.IsFrozen() {
		top = top.Parent
	}
	alias := q.NewAlias("scanned")
	rows := q.EncloseAllBut(alias, waiting, keys...)
	for _, key := range keys {
		pgast.Replace(key, pgast.Column(alias, q.Expose(rows, key)))
	}
	q.Select.FromClause = []*pg.Node{scope.ReadCTE(top.PrependFence("scanned", rows), alias)}
	return rewrite.Applied
}
