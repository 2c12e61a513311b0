// Package rules lists the built-in rules.
package rules

import (
	"slices"

	"github.com/pgflat/pgflat/flatten"
	"github.com/pgflat/pgflat/prune"
	"github.com/pgflat/pgflat/reshape"
	"github.com/pgflat/pgflat/rewrite"
)

// All returns every built-in rule.
func All() []rewrite.Rule { return slices.Concat(flatten.Rules(), prune.Rules(), reshape.Rules()) }
