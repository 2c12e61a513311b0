package scope

import (
	"slices"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// CanFail reports whether computing exprs may raise an error for some rows and not for others, as a division
// or a cast may. The engine undoes a change that could add an error, so a rule asks only to choose a safer form.
func (q *Query) CanFail(exprs ...*pg.Node) bool {
	failing := false
	pgast.WalkAll(exprs, func(n *pg.Node) bool {
		failing = failing || q.nodeCanFail(n)
		return !failing && n.GetColumnRef() == nil && n.GetSelectStmt() == nil
	})
	return failing
}

func (q *Query) nodeCanFail(n *pg.Node) bool {
	switch content := n.Node.(type) {
	case *pg.Node_ColumnRef:
		column, _ := asReference(n)
		return q.resolve(column).columnCanFail(column.Name)
	case *pg.Node_SubLink:
		return q.isHazard(n) || q.Subquery(n).MayFail()
	case *pg.Node_FuncCall:
		return q.raises(n) && (varies(n) || !q.callsBuiltin(content.FuncCall))
	}
	if isPatternMatch(n) && !q.mayRunUserCode(n) {
		return varies(n.GetAExpr().Rexpr)
	}
	return q.raises(n) && varies(n)
}

// raises reports whether n itself can fail, or a cast that the server adds to one of its operands.
func (q *Query) raises(n *pg.Node) bool { return q.isHazard(n) || q.narrowsOperand(n) }

// narrowsOperand reports whether n makes an int4 of a wider subscript, or an oid of a bigint.
func (q *Query) narrowsOperand(n *pg.Node) bool {
	if e := n.GetAExpr(); e != nil && IsColumn(e.Lexpr) && IsColumn(e.Rexpr) {
		left, right := q.TypeOf(e.Lexpr).OID, q.TypeOf(e.Rexpr).OID
		return min(left, right) == pgtype.Int8OID && max(left, right) == pgtype.OIDOID
	}
	isWide := func(subscript *pg.Node) bool {
		return varies(subscript) && !slices.Contains([]uint32{pgtype.Int2OID, pgtype.Int4OID, pgtype.TextOID}, q.TypeOf(subscript).OID)
	}
	return slices.ContainsFunc(n.GetAIndirection().GetIndirection(), func(step *pg.Node) bool {
		return isWide(step.GetAIndices().GetLidx()) || isWide(step.GetAIndices().GetUidx())
	})
}

// varies reports whether expr can have more than one value within a statement.
func varies(expr *pg.Node) bool {
	return pgast.Contains(expr, func(n *pg.Node) bool {
		return n.GetColumnRef() != nil || n.GetSubLink() != nil || n.GetFuncCall().GetAggStar() || n.GetFuncCall().GetOver() != nil
	})
}

// columnCanFail looks into subqueries and views, because the server computes their outputs where they are used.
func (s *Source) columnCanFail(name string) bool {
	if stored := s.tableColumn(name); stored != nil {
		return stored.Computed
	}
	if s == nil || s.body() == nil {
		return false
	}
	body := s.body()
	return body.remember(columnQuestion{name, askCanFail}, func() bool {
		index := body.OutputIndex(name)
		leaves := body.allLeaves()
		return slices.ContainsFunc(leaves, func(leaf *Query) bool {
			if outputs := leaf.Outputs(); index >= 0 && index < len(outputs) {
				return leaf.CanFail(outputs[index])
			}
			return leaf.CanFail(leaf.Select.TargetList...)
		})
	})
}

// MayFail is [Query.CanFail] for everything in q.
func (q *Query) MayFail() bool {
	failing := varies(q.Select.LimitCount) || varies(q.Select.LimitOffset) // either may be negative
	q.places(func(place Place) { failing = failing || q.CanFail(place.Root) })
	return failing || slices.ContainsFunc(q.Sources(), (*Source).readsFailingCTE) ||
		slices.ContainsFunc(q.Children(), func(child *Query) bool { return child.holder.GetSubLink() == nil && child.MayFail() })
}

func (s *Source) readsFailingCTE() bool {
	cte := s.cte
	return cte != nil && !cte.IsWrite() && (cte.IsFrozen() || cte.remember(columnQuestion{ask: askMayFail}, cte.MayFail))
}
