// Package reshape holds the rules that trade one plan for another. Each can backfire, so its result is kept only where it wins.
package reshape

import (
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// Rules returns the rules of this package.
func Rules() []rewrite.Rule {
	return []rewrite.Rule{
		notIn, countToExists, inToEquals, joinToExists, antiJoinColumn, aggregatePerParent, windowPerParent,
		firstPerGroup, keysetRow, orToIn, orToUnion, unionToOr, pageFirst, siblingAggregates, rowToScalar,
	}
}

const (
	canFail       = "an expression that can fail would be computed for more rows"
	filtersFirst  = "as a join, the condition would no longer keep rows from one that can fail"
	notRepeatable = "a view or CTE would be read more often"
)

// eachSublink makes a rule's Apply of a function that tries one subquery.
func eachSublink(try func(*scope.Query, scope.Sublink) rewrite.Outcome) func(*scope.Query) rewrite.Outcome {
	return func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(q.Sublinks(), func(link scope.Sublink) rewrite.Outcome { return try(q, link) })
	}
}

// eachSource makes a rule's Apply of a function that tries one FROM item.
func eachSource(try func(*scope.Source) rewrite.Outcome) func(*scope.Query) rewrite.Outcome {
	return func(q *scope.Query) rewrite.Outcome { return rewrite.First(q.Sources(), try) }
}
