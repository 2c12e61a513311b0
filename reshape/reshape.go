// Package reshape holds the rules that trade one plan for another. Each can backfire, so its result is kept only where it wins.
package reshape

import (
	"github.com/pgflat/pgflat/rewrite"
)

// Rules returns the rules of this package.
func Rules() []rewrite.Rule {
	return []rewrite.Rule{
		notIn, countToExists, inToEquals, joinToExists, antiJoinColumn, aggregatePerParent, windowPerParent,
		firstPerGroup, keysetRow, orToIn, orToUnion, unionToOr, pageFirst, siblingAggregates, rowToScalar,
	}
}
