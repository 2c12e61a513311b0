// Package setup turns a program's options into the core that each kind of pool is built on.
package setup

import (
	"context"
	"database/sql/driver"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/driver/internal/router"
	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/stats"
)

// Opener makes the wrapped driver's connector for a connection string.
type Opener func(dsn string) (driver.Connector, error)

// Config is what options fill in.
type Config struct {
	Settings []string
	Rules    []rewrite.Rule
	Declared catalog.Declared
	Recorder *stats.Recorder
	// Opener is nil if the program made the connector.
	Opener Opener
	// Hookless is true of a pool with no Opener that is known to set up all its connections alike.
	Hookless bool

	connString *string
}

// Option changes a Config.
type Option struct{ apply func(*Config) }

// Do returns the option that calls apply.
func Do(apply func(*Config)) Option { return Option{apply} }

// From is the option of a pool that is opened by a connection string. Its settings
// override all others, and unless one names a mode, the pool is off.
func From(connString string, opener Opener) Option {
	return Do(func(c *Config) { c.connString, c.Opener = &connString, opener })
}

// Apply runs the option, unless it is the zero value.
func (c *Config) Apply(option Option) {
	if option.apply != nil {
		option.apply(c)
	}
}

const noMode settings.Mode = math.MaxUint8

// Core builds the core. connect opens a connection that the program never sees.
func (c *Config) Core(connect func(context.Context) (driver.Conn, error)) (*Core, error) {
	ceiling, err := settings.Ceiling()
	if err != nil {
		return nil, err
	}
	all := slices.Concat(rules.All(), c.Rules)
	chosen, err := c.settings(all)
	if err != nil {
		return nil, err
	}
	core := &Core{Recorder: c.Recorder}
	if core.Recorder == nil {
		core.Recorder = stats.New()
	}
	if chosen.Mode == noMode {
		chosen.Mode = settings.Off
		core.unannounced.Store(true)
	}
	core.Pool = router.NewPool(router.Config{
		Settings: chosen, Ceiling: ceiling, Rules: all, Declared: c.Declared, Ledger: (*callstats.Ledger)(core.Recorder), Connect: connect,
		Alike: c.Opener != nil || c.Hookless,
	})
	return core, nil
}

func (c *Config) settings(all []rewrite.Rule) (chosen settings.Settings, err error) {
	names, err := namesOf(all)
	if err != nil {
		return chosen, err
	}
	chosen = settings.Default()
	if chosen.Mode = settings.On; c.connString != nil {
		chosen.Mode = noMode
	}
	for _, text := range c.Settings {
		if err := chosen.Apply(text, names); err != nil {
			return chosen, err
		}
	}
	if c.connString != nil {
		_, err = chosen.Take(*c.connString, names)
	}
	return chosen, err
}

func namesOf(all []rewrite.Rule) (names []string, _ error) {
	for _, rule := range all {
		switch {
		case rule.Name == "" || strings.ContainsAny(rule.Name, ", \t\n"):
			return nil, fmt.Errorf("pgflat: a rule needs a name without commas or spaces, not %q", rule.Name)
		case slices.Contains(names, rule.Name):
			return nil, fmt.Errorf("pgflat: two rules are named %q", rule.Name)
		case rule.Apply == nil:
			return nil, fmt.Errorf("pgflat: rule %q has no Apply function", rule.Name)
		}
		names = append(names, rule.Name)
	}
	return names, nil
}
