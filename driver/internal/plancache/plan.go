package plancache

import (
	"database/sql/driver"
	"sync/atomic"
	"unsafe"

	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/internal/engine/choice"
	"github.com/pgflat/pgflat/internal/engine/formfinder"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/internal/text/scan"
)

// These cover the structs themselves, and the choice.
const (
	planOverhead   = 512
	choiceOverhead = 2048
	resultOverhead = 256
)

// Plan is the decision for one shape, on one basis, for the calls where its pins hold.
type Plan struct {
	*formfinder.Draft
	Basis lease.Basis
	// Vetted is false while the server has yet to check the rewrites.
	Vetted bool
	// Reason says why there are no rewrites, if there are none.
	Reason callstats.Reason
	// Choice is nil when there are no rewrites, or the first is sent whatever it costs.
	Choice *choice.Choice
	Stats  *callstats.Shape
	// Verified is set once verify has compared the forms.
	Verified atomic.Bool
	// OnArguments is true if the plan is for some bind values only.
	OnArguments bool

	shape   uint64
	retired atomic.Bool
	size    int
}

// NewPlan returns the plan that rests on a draft. It is vetted only if there is nothing to check.
func NewPlan(draft *formfinder.Draft, basis lease.Basis, reason callstats.Reason, stats *callstats.Shape) *Plan {
	p := &Plan{Draft: draft, Basis: basis, Vetted: len(draft.Rewrites) == 0, Reason: reason, Stats: stats, size: planOverhead + stats.Size()}
	for _, result := range draft.Results {
		p.OnArguments = p.OnArguments || result.Pins.OnArguments()
		p.size += resultSize(result)
	}
	if len(draft.Rewrites) > 0 {
		p.size += choiceOverhead
	}
	return p
}

func resultSize(result *rewriter.Result) int {
	size := resultOverhead + result.Pins.Size() + len(result.SQL) + cap(result.Fired)*int(unsafe.Sizeof("")) + result.Template.Size()
	for _, decline := range result.Declined {
		size += 2*int(unsafe.Sizeof(decline)) + len(decline.Reason) + len(decline.Advice)
	}
	return size
}

// IsFor reports whether the plan was made for this very shape, and not another of its family.
func (p *Plan) IsFor(shape *Shape) bool { return p.shape == shape.id }

// Retire has the next call make the plan again.
func (p *Plan) Retire() { p.retired.Store(true) }

// Retired reports whether it is so.
func (p *Plan) Retired() bool { return p.retired.Load() }

func (p *Plan) applies(sql string, scanned *scan.Shape, args []driver.NamedValue) bool {
	for _, result := range p.Results {
		if !result.Pins.Hold(sql, scanned, args) {
			return false
		}
	}
	return !p.retired.Load()
}

// Finish turns a rewritten form, filled with one call's literals, into the text to send on a reading.
func (p *Plan) Finish(form int, filled string, reading *lease.Reading) string {
	result := p.Rewrites[form-1]
	if result.Reliance != pgcatalog.OnNames {
		filled = result.Guarded(filled, reading.Guard(result.Reliance))
	}
	if reading.Revised {
		// pgx may hold this text as prepared for another original, with the types of the old schema.
		filled = scan.InsertComment(filled, reading.Comment)
	}
	return filled
}
