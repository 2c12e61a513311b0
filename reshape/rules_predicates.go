package reshape

import "github.com/pgflat/pgflat/rewrite"

// predicateRules put a condition where an index or a single scan can serve it.
func predicateRules() []rewrite.Rule {
	return []rewrite.Rule{keysetRow, orToIn, siblingAggregates, aggregateOnce, allAlternatives, bareInteger, constantPattern, rowsOnce, sharedBound, timeRange}
}
