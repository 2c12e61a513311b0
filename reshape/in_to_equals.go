package reshape

import (
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// b.a_id IN (SELECT id FROM a WHERE email = 'x')  =>  b.a_id = (SELECT id FROM a WHERE email = 'x')
var inToEquals = rewrite.Rule{
	Name:        "in-to-equals",
	Doc:         "Turns IN over at most one row into =, which an index can serve even under OR.",
	Needs:       "a key",
	Triggers:    rewrite.Subquery,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply:       rewrite.PerSublink(toEquals),
}

func toEquals(_ *scope.Query, link scope.Sublink) rewrite.Outcome {
	operands := scope.InOperands(link.Node)
	if len(operands) != 1 || link.Node.GetSubLink().Testexpr != operands[0] || !link.Sub.AtMostOneRow() || link.Sub.IsCorrelated() {
		return rewrite.NoMatch
	}
	if !link.Filters() {
		return rewrite.Declined("with no row, IN is false where = is unknown, and here that counts")
	}
	pgast.Replace(link.Node, pgast.Op(operands[0], "=", pgast.Scalar(link.Sub.Select)))
	return rewrite.Applied
}
