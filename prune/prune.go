// Package prune holds the rules that drop work nobody reads: columns, sorts, DISTINCT and joins.
package prune

import (
	"github.com/pgflat/pgflat/rewrite"
)

// Rules returns the rules of this package.
func Rules() []rewrite.Rule {
	return []rewrite.Rule{
		unusedColumns, duplicateColumns, unusedCTE, unobservedSort, sortAfterKey, redundantDistinct, redundantGroup,
		distinctAggregate, idleLimit, unreadJoin, foreignKeyJoin, repeatedJoin, impliedSubquery, outerToInner,
		foldConstants, plainSpelling, countRows,
	}
}
