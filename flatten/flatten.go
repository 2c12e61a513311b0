// Package flatten holds the rules that dissolve a subquery.
package flatten

import "github.com/pgflat/pgflat/rewrite"

// Rules returns the rules of this package.
func Rules() []rewrite.Rule {
	return []rewrite.Rule{
		mergeSubquery, lateralToJoin, meltLayer, inlineCTE, liftOrder, defaultIfEmpty, commaToJoin,
		aggregateIntoGroup, singletonToJoin, rowNumberPage, selfIn, selfUnionIn,
	}
}
