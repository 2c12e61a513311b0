package driver

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/rules"
	"github.com/pgflat/pgflat/internal/settings"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/stats"
)

// Option configures [Open] or [NewConnector].
type Option struct{ apply func(*config) }

// WithSettings gives the settings of a connection string, in its key=value
// form: "pgflat=verify pgflat_lease=5s".
func WithSettings(text string) Option {
	return Option{func(c *config) { c.texts = append(c.texts, text) }}
}

// WithStats records into r, which pools may share. Without it, a pool has a
// recorder of its own, which [stats.Of] returns.
func WithStats(r *stats.Recorder) Option {
	return Option{func(c *config) { c.recorder = r }}
}

// WithRules adds rules to the built-in ones. Their rewrites pass the same
// gates, but no gate can tell that rows differ: try a rule with pgflat=verify.
func WithRules(rules ...rewrite.Rule) Option {
	return Option{func(c *config) { c.rules = append(c.rules, rules...) }}
}

// WithFacts declares facts that the database lacks, such as a view's key.
// Each is the caller's promise: a false one gives wrong answers.
func WithFacts(facts catalog.Declared) Option {
	return Option{func(c *config) {
		c.declared.Keys = append(c.declared.Keys, facts.Keys...)
		c.declared.ForeignKeys = append(c.declared.ForeignKeys, facts.ForeignKeys...)
		c.declared.NotNull = append(c.declared.NotNull, facts.NotNull...)
	}}
}

type config struct {
	settings  settings.Settings
	texts     []string
	rules     []rewrite.Rule
	ruleNames []string
	declared  catalog.Declared
	recorder  *stats.Recorder
}

func newConfig(mode settings.Mode, options []Option) (*config, error) {
	c := &config{settings: settings.Default(), rules: slices.Clone(rules.All())}
	c.settings.Mode = mode
	for _, option := range options {
		if option.apply != nil {
			option.apply(c)
		}
	}
	if c.recorder == nil {
		c.recorder = stats.New()
	}
	for _, rule := range c.rules {
		if err := c.admit(rule); err != nil {
			return nil, err
		}
	}
	for _, text := range c.texts {
		if err := c.settings.Apply(text, c.ruleNames); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *config) admit(rule rewrite.Rule) error {
	switch {
	case rule.Name == "" || strings.ContainsAny(rule.Name, ", \t\n"):
		return fmt.Errorf("pgflat: a rule needs a name without commas or spaces, not %q", rule.Name)
	case slices.Contains(c.ruleNames, rule.Name):
		return fmt.Errorf("pgflat: two rules are named %q", rule.Name)
	case rule.Apply == nil:
		return fmt.Errorf("pgflat: rule %q has no Apply function", rule.Name)
	}
	c.ruleNames = append(c.ruleNames, rule.Name)
	return nil
}
