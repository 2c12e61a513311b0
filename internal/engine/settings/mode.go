package settings

import (
	"errors"
	"os"
	"slices"
	"strings"
)

// Mode says what a connection does with a statement that has a rewrite.
type Mode uint8

// The modes, in the order of modeNames.
const (
	Off Mode = iota
	On
	Observe
	Verify
)

var modeNames = []string{"off", "on", "observe", "verify"}

func (m Mode) String() string { return modeNames[m] }

// ParseMode returns the mode of that name.
func ParseMode(name string) (Mode, error) {
	i := slices.Index(modeNames, name)
	if i < 0 {
		return Off, errors.New("it must be off, on, observe or verify")
	}
	return Mode(i), nil
}

// Ceiling returns the most that the environment lets any pool do: Off, Observe, or On for no limit.
func Ceiling() (Mode, error) {
	name := strings.ToLower(strings.TrimSpace(os.Getenv("PGFLAT")))
	if name == "" {
		return On, nil
	}
	mode, err := ParseMode(name)
	if err != nil || mode == Verify {
		return Off, errors.New("pgflat: bad value for the environment variable PGFLAT: it must be off, observe, or on for no limit")
	}
	return mode, nil
}

// Under returns the mode that m comes to beneath a ceiling.
func (m Mode) Under(ceiling Mode) Mode {
	if m == Off || ceiling == On {
		return m
	}
	return ceiling
}
