package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"
)

// The server checks the conditions of one scan from the cheapest to the dearest, and those of one cost in the order written.

// cost counts calls, as the server does.
type cost struct {
	calls int
	// rough is true when the server's count may be another: it goes by the length of a list or array, and by how a cast is made.
	rough bool
}

const (
	// subplanCost outweighs any expression.
	subplanCost = 1 << 16
	// userFunctionCost is the default COST of a function that is not written in C.
	userFunctionCost = 100
)

// lastOfAll is the cost of what the server computes after every condition on the same rows.
var lastOfAll = cost{calls: 2 * subplanCost}

func (c cost) plus(other cost) cost { return cost{c.calls + other.calls, c.rough || other.rough} }

// before says how surely a condition of cost c is checked before one of the other cost.
func (c cost) before(other cost, isWrittenEarlier bool) grade {
	mayTie := (c.rough || other.rough) && max(c.calls, other.calls) < userFunctionCost
	switch {
	case isWrittenEarlier && c.calls <= other.calls, c.calls < other.calls && !mayTie:
		return ordered
	case c.calls < other.calls:
		return cheaper
	case isWrittenEarlier && mayTie:
		return earlier
	}
	return indexed
}

func (v *surveyor) costOf(q *Query, expr *pg.Node) (sum cost) {
	walkLevel(expr, func(n *pg.Node) { sum = sum.plus(v.ownCost(q, n)) })
	return sum
}

func (v *surveyor) ownCost(q *Query, n *pg.Node) cost {
	switch content := n.Node.(type) {
	case *pg.Node_ColumnRef:
		column, _ := asReference(n)
		if s, output := v.mergedOutput(q, column); output != nil && v.spend() {
			return v.costOf(s.query(), output)
		}
	case *pg.Node_SubLink:
		if sub := q.Subquery(n); sub.IsCorrelated() {
			return cost{calls: subplanCost}
		} else if sub.Role == Compared {
			return cost{calls: 1}
		}
	case *pg.Node_AExpr:
		kind := content.AExpr.Kind
		hasMembers := kind == pg.A_Expr_Kind_AEXPR_IN || kind == pg.A_Expr_Kind_AEXPR_OP_ANY || kind == pg.A_Expr_Kind_AEXPR_OP_ALL
		return cost{max(1, len(content.AExpr.Rexpr.GetList().GetItems())), hasMembers}
	case *pg.Node_TypeCast:
		if varies(n) {
			return cost{1, true}
		}
	case *pg.Node_FuncCall:
		if q.callsBuiltin(content.FuncCall) {
			return cost{calls: 1}
		}
		return cost{calls: 1 + userFunctionCost}
	}
	return cost{}
}
