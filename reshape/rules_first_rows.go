package reshape

import "github.com/pgflat/pgflat/rewrite"

// firstRowRules find the first rows of each group in another way.
func firstRowRules() []rewrite.Rule {
	return []rewrite.Rule{firstPerGroup, firstRowsLookup, firstRowsOnePass, firstRowsSelfJoin, firstRowsSkip, pagePerParent}
}
