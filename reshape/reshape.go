// Package reshape holds the rules that trade one plan for another. Each can backfire, so its result is kept only where it wins.
package reshape

import (
	"slices"

	"github.com/pgflat/pgflat/rewrite"
)

// Rules returns the rules of this package.
func Rules() []rewrite.Rule {
	return slices.Concat(existenceRules(), correlationRules(), firstRowRules(), predicateRules(), pageRules())
}
