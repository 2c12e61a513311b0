package generate

import "slices"

// idiom makes a query of a kind that applications write often, and that free choices would seldom hit on.
// It may stand at the top or as a subquery that is not correlated.
type idiom func(g *gen, sc *scope, req request) relation

func idioms() []idiom {
	return slices.Concat(spellingIdioms(), predicateIdioms(), correlationIdioms(), firstRowIdioms(), pageIdioms())
}
