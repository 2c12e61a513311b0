package router

import (
	"errors"

	"github.com/pgflat/pgflat/internal/pipeline"
	"github.com/pgflat/pgflat/internal/planner"
	"github.com/pgflat/pgflat/internal/probe"
	"github.com/pgflat/pgflat/internal/record"
)

// Why a statement is sent as written, beside the reasons that record and rewrite name.
var (
	reasonUnsupported = record.ReasonFor(string(planner.SkipUnsupported))
	reasonHint        = record.ReasonFor(string(pipeline.SkipHint))
	reasonSeveral     = record.ReasonFor(string(pipeline.SkipSeveral))
	reasonCheap       = record.ReasonFor("cheaper than checking the catalog")
	reasonRewriter    = record.ReasonFor("custom QueryRewriter")
	reasonInlined     = record.ReasonFor("repeated parameter in the simple protocol")
	reasonInterrupted = record.ReasonFor("check interrupted")
	reasonRefused     = record.ReasonFor("catalog read refused")
	reasonInvalid     = record.ReasonFor("original not described")
)

const dataException = "22"

// reasonOf names the failure of a parse or a plan, and reports whether the next call would meet it too.
func reasonOf(err error) (reason record.Reason, lasting bool) {
	var skip *pipeline.Skip
	switch {
	case err == nil:
		return record.NoGain, true
	case errors.As(err, &skip):
		return reasonOfSkip(skip.Reason), skip.Reason != pipeline.SkipNotReady
	case probe.Transient(err):
		return reasonInterrupted, false
	}
	// A data exception comes from this call's values.
	return reasonInvalid, probe.Class(err) != dataException
}

func reasonOfSkip(reason pipeline.SkipReason) record.Reason {
	switch reason {
	case pipeline.SkipUnfaithful:
		return record.PrintGate
	case planner.SkipDiffers:
		return record.DescribeGate
	case pipeline.SkipPanic, pipeline.SkipUnsettled:
		return record.Panic
	default:
		return record.ReasonFor(string(reason))
	}
}

func reasonOfCatalog(err error) record.Reason {
	if probe.Transient(err) {
		return reasonInterrupted
	}
	return reasonRefused
}
