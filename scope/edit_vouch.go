package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"
)

// vouchedFor is the location of an operation that a rule has built so that it cannot fail.
const vouchedFor = -9

// Vouch marks an operator, cast or call that a rule has built as one that fails for no value that its operands
// can have, as a cast of a clamped number does not. The operands are still judged by themselves. It returns n.
func Vouch(n *pg.Node) *pg.Node {
	switch content := n.Node.(type) {
	case *pg.Node_AExpr:
		content.AExpr.Location = vouchedFor
	case *pg.Node_TypeCast:
		content.TypeCast.Location = vouchedFor
	case *pg.Node_FuncCall:
		content.FuncCall.Location = vouchedFor
	}
	return n
}

func isVouchedFor(n *pg.Node) bool { return locationOf(n) == vouchedFor }
