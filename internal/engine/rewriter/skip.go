package rewriter

import (
	"errors"

	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast"
)

// SkipReason says why a statement goes out as written. It is one of a fixed set of texts.
type SkipReason string

// The reasons that callers tell apart. Others name a construct that rules leave alone.
const (
	SkipTooLarge   SkipReason = "too large"
	SkipTooDeep    SkipReason = "too deep"
	SkipSyntax     SkipReason = "does not parse"
	SkipSeveral    SkipReason = "not one statement"
	SkipNotReady   SkipReason = "parser not ready"
	SkipHint       SkipReason = "planner hint"
	SkipOptOut     SkipReason = "opted out"
	SkipNamed      SkipReason = "named argument"
	SkipKeyword    SkipReason = "a name that is a keyword in some versions"
	SkipParameters SkipReason = "parameter types not known"
	// SkipUnfaithful, SkipPanic and SkipUnsettled are faults of a rule or of the printer.
	SkipUnfaithful SkipReason = "does not print faithfully"
	SkipPanic      SkipReason = "a rule panicked"
	SkipUnsettled  SkipReason = "rules do not come to rest"
)

// Skip is the error for a statement that goes out as written.
type Skip struct {
	Reason SkipReason
	// Cause is the error behind it, if any.
	Cause error
}

func (s *Skip) Error() string { return string(s.Reason) }

// Unwrap returns the cause.
func (s *Skip) Unwrap() error { return s.Cause }

var skipReasons = map[error]SkipReason{
	scan.ErrTooLarge:        SkipTooLarge,
	scan.ErrTooDeep:         SkipTooDeep,
	scan.ErrNotOneStatement: SkipSeveral,
	pgast.ErrNotReady:       SkipNotReady,
}

// unsupported takes an error of scope, whose text holds nothing from the statement.
func unsupported(err error) *Skip { return &Skip{SkipReason(err.Error()), err} }

func skipFor(err error, otherwise SkipReason) *Skip {
	for cause, reason := range skipReasons {
		if errors.Is(err, cause) {
			return &Skip{reason, err}
		}
	}
	return &Skip{otherwise, err}
}
