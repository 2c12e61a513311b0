package reshape

import "github.com/pgflat/pgflat/rewrite"

// correlationRules choose between one computation for each parent row and one for all.
func correlationRules() []rewrite.Rule {
	return []rewrite.Rule{aggregatePerParent, windowPerParent, rowToScalar, setPerParent, aggregateToJoin, aggregateToWindow, subqueryPerKey, existsToIn, ctePerReader}
}
