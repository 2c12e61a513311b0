// Package settings takes pgflat's own settings out of a connection string.
package settings

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Settings holds the values of the pgflat settings.
type Settings struct {
	Mode       Mode
	Disabled   []string
	Cost       bool
	Params     bool
	Batch      bool
	Lease      time.Duration
	CacheBytes uint64
	Sample     float64
	// Untested lets a major version that is newer than the tested ones have every rewrite.
	Untested bool
}

// Default returns the settings of a connection string that names none.
func Default() Settings {
	return Settings{Cost: true, Lease: time.Second, CacheBytes: 32 << 20, Sample: 0.01}
}

// Each setter's error lists the valid values. None quotes the value that it was
// given: a missing separator can put a password there.
var setters = map[string]func(s *Settings, value string, rules []string) error{
	"pgflat":          setMode,
	"pgflat_batch":    func(s *Settings, value string, _ []string) error { return setSwitch(&s.Batch, value) },
	"pgflat_cache":    setCache,
	"pgflat_cost":     func(s *Settings, value string, _ []string) error { return setSwitch(&s.Cost, value) },
	"pgflat_disable":  setDisabled,
	"pgflat_lease":    setLease,
	"pgflat_params":   func(s *Settings, value string, _ []string) error { return setSwitch(&s.Params, value) },
	"pgflat_sample":   setSample,
	"pgflat_untested": func(s *Settings, value string, _ []string) error { return setSwitch(&s.Untested, value) },
}

// Take applies the pgflat settings in dsn to s, and returns dsn without them.
// rules holds the names that pgflat_disable may list.
func (s *Settings) Take(dsn string, rules []string) (rest string, err error) {
	rest, ours := split(dsn)
	for _, p := range ours {
		set, known := setters[p.name]
		if !known {
			return "", fmt.Errorf("pgflat: unknown setting%s: the settings are %s", quoteWord(p.name), names())
		}
		if err := set(s, p.value, rules); err != nil {
			return "", fmt.Errorf("pgflat: bad value for %s: %w", p.name, err)
		}
	}
	return rest, nil
}

// Apply is Take for a text that must hold nothing but pgflat settings.
func (s *Settings) Apply(text string, rules []string) error {
	rest, err := s.Take(text, rules)
	if err == nil && strings.TrimSpace(rest) != "" {
		return fmt.Errorf("pgflat: settings must be name=value pairs, separated by spaces, with the names %s", names())
	}
	return err
}

func names() string {
	return strings.Join(slices.Sorted(maps.Keys(setters)), ", ")
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_.-]{1,64}$`)

// quoteWord quotes a name for a message, unless it may have swallowed another setting.
func quoteWord(name string) string {
	if !plainWord.MatchString(name) {
		return ""
	}
	return " " + strconv.Quote(name)
}

func setMode(s *Settings, value string, _ []string) (err error) {
	s.Mode, err = ParseMode(value)
	return err
}

func setSwitch(to *bool, value string) error {
	if value != "on" && value != "off" {
		return errors.New("it must be on or off")
	}
	*to = value == "on"
	return nil
}

func setDisabled(s *Settings, value string, rules []string) error {
	s.Disabled = nil
	for name := range strings.SplitSeq(value, ",") {
		switch name = strings.TrimSpace(name); {
		case slices.Contains(rules, name):
			s.Disabled = append(s.Disabled, name)
		case name != "":
			return fmt.Errorf("unknown rule%s: the rules are %s", quoteWord(name), strings.Join(slices.Sorted(slices.Values(rules)), ", "))
		}
	}
	return nil
}

func setLease(s *Settings, value string, _ []string) error {
	lease, err := time.ParseDuration(value)
	if err != nil || lease < 0 {
		return errors.New("it must be 0 or a duration with a unit, such as 250ms or 5s")
	}
	s.Lease = lease
	return nil
}

func setSample(s *Settings, value string, _ []string) error {
	share, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsNaN(share) || share < 0 || share > 1 {
		return errors.New("it must be a share from 0 to 1, such as 0.05")
	}
	s.Sample = share
	return nil
}

func setCache(s *Settings, value string, _ []string) error {
	for unit, shift := range map[string]int{"KB": 10, "MB": 20, "GB": 30} {
		digits, found := strings.CutSuffix(strings.ToUpper(value), unit)
		if n, err := strconv.ParseUint(digits, 10, 32); found && err == nil && n<<shift >= 256<<10 {
			s.CacheBytes = n << shift
			return nil
		}
	}
	return errors.New("it must be a size of at least 256kB, in kB, MB or GB, such as 64MB")
}
