package router

import (
	"errors"

	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/internal/engine/formfinder"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
)

// Why a statement is sent as written, beside the reasons that callstats and rewriter name.
var (
	reasonUnsupported = callstats.ReasonFor(string(formfinder.SkipUnsupported))
	reasonHint        = callstats.ReasonFor(string(rewriter.SkipHint))
	reasonSeveral     = callstats.ReasonFor(string(rewriter.SkipSeveral))
	reasonCheap       = callstats.ReasonFor("cheaper than checking the catalog")
	reasonUnplanned   = callstats.ReasonFor("not planned yet")
	reasonChanging    = callstats.ReasonFor("schema being changed")
	reasonOwnWrites   = callstats.ReasonFor("own writes in a kept snapshot")
	reasonOneShot     = callstats.ReasonFor("argument cannot be sent twice")
	reasonSavepoint   = callstats.ReasonFor("not worth a savepoint")
	reasonTurnedOff   = callstats.ReasonFor("shape turned off")
	reasonRewriter    = callstats.ReasonFor("custom QueryRewriter")
	reasonInlined     = callstats.ReasonFor("repeated parameter in the simple protocol")
	reasonInterrupted = callstats.ReasonFor("check interrupted")
	reasonRefused     = callstats.ReasonFor("catalog read refused")
	reasonInvalid     = callstats.ReasonFor("original not described")
)

const dataException = "22"

// reasonOf names the failure of a parse or a plan, and reports whether the next call would meet it too.
func reasonOf(err error) (reason callstats.Reason, lasting bool) {
	var skip *rewriter.Skip
	switch {
	case err == nil:
		return callstats.NoGain, true
	case errors.As(err, &skip):
		return reasonOfSkip(skip.Reason), skip.Reason != rewriter.SkipNotReady
	case sidequery.Transient(err):
		return reasonInterrupted, false
	}
	// A data exception comes from this call's values.
	return reasonInvalid, sidequery.Class(err) != dataException
}

func reasonOfSkip(reason rewriter.SkipReason) callstats.Reason {
	switch reason {
	case rewriter.SkipUnfaithful:
		return callstats.PrintGate
	case formfinder.SkipDiffers:
		return callstats.DescribeGate
	case rewriter.SkipPanic, rewriter.SkipUnsettled:
		return callstats.Panic
	default:
		return callstats.ReasonFor(string(reason))
	}
}

func reasonOfCatalog(err error) callstats.Reason {
	switch {
	case errors.Is(err, lease.ErrChanging):
		return reasonChanging
	case sidequery.Transient(err):
		return reasonInterrupted
	}
	return reasonRefused
}
