package rewriter

import (
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/rewrite"
)

// Triggers returns the features of which a statement needs one for any of rules to match, unless always is true.
func Triggers(rules []rewrite.Rule) (features scan.Feature, always bool) {
	for _, rule := range rules {
		features, always = features|scan.Feature(rule.Triggers), always || rule.Triggers == 0
	}
	return features, always
}
