package driver

import (
	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/driver/internal/setup"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/stats"
)

// Option configures [Open], [NewConnector], and the pools of the packages pqflat and pgxflat.
type Option setup.Option

func option(apply func(*setup.Config)) Option { return Option(setup.Do(apply)) }

// WithSettings gives the settings of a connection string, in its key=value
// form: "pgflat=verify pgflat_lease=5s".
func WithSettings(text string) Option {
	return option(func(c *setup.Config) { c.Settings = append(c.Settings, text) })
}

// WithStats records into r, which pools may share. Without it, a pool has a
// recorder of its own, which [stats.Of] returns.
func WithStats(r *stats.Recorder) Option {
	return option(func(c *setup.Config) { c.Recorder = r })
}

// WithRules adds rules to the built-in ones. Their rewrites pass the same
// gates, but no gate can tell that rows differ: try a rule with pgflat=verify.
func WithRules(rules ...rewrite.Rule) Option {
	return option(func(c *setup.Config) { c.Rules = append(c.Rules, rules...) })
}

// WithFacts declares facts that the database lacks, such as a view's key.
// Each is the caller's promise: a false one gives wrong answers.
func WithFacts(facts catalog.Declared) Option {
	return option(func(c *setup.Config) {
		c.Declared.Keys = append(c.Declared.Keys, facts.Keys...)
		c.Declared.ForeignKeys = append(c.Declared.ForeignKeys, facts.ForeignKeys...)
		c.Declared.NotNull = append(c.Declared.NotNull, facts.NotNull...)
	})
}
