package reshape

import "github.com/pgflat/pgflat/rewrite"

// existenceRules ask whether a row exists, instead of finding them all.
func existenceRules() []rewrite.Rule {
	return []rewrite.Rule{notIn, countToExists, inToEquals, joinToExists, antiJoinColumn, outerJoinToExists, inToExists, excludeParents, orderByFields}
}
