package reshape

import "github.com/pgflat/pgflat/rewrite"

// pageRules let the server stop early, or use an index for each arm of an OR.
func pageRules() []rewrite.Rule {
	return []rewrite.Rule{orToUnion, limitPerBranch, unionToOr, pageFirst, sortAfterFilter, windowToSubquery}
}
