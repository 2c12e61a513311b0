// Package reshape holds the rules that trade one plan for another. Each can backfire, so its result is kept only where it wins.
package reshape

import "github.com/pgflat/pgflat/rewrite"

// Rules returns the rules of this package.
func Rules() []rewrite.Rule {
	return []rewrite.Rule{
		// Ask whether a row exists, instead of finding them all.
		notIn, countToExists, inToEquals, joinToExists, antiJoinColumn, outerJoinToExists, inToExists, excludeParents,
		// Choose between one computation for each parent row and one for all.
		aggregatePerParent, windowPerParent, rowToScalar, setPerParent, aggregateToJoin, aggregateToWindow, subqueryPerKey, existsToIn, ctePerReader,
		// Find the first rows of each group in another way.
		firstPerGroup, firstRowsLookup, firstRowsOnePass, firstRowsSelfJoin, firstRowsSkip, pagePerParent,
		// Put a condition or a sort where an index or a single scan can serve it.
		keysetRow, orToIn, siblingAggregates, aggregateOnce, allAlternatives, bareInteger, constantPattern, rowsOnce, sharedBound, timeRange,
		nullHandling, indexedOperator, orderByFields,
		// Let the server stop early, or use an index for each arm of an OR.
		orToUnion, limitPerBranch, unionToOr, pageFirst, sortAfterFilter, windowToSubquery,
	}
}
