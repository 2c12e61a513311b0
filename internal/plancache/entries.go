package plancache

import (
	"context"
	"database/sql/driver"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/pgflat/pgflat/internal/choice"
	"github.com/pgflat/pgflat/internal/lease"
	"github.com/pgflat/pgflat/internal/pipeline"
	"github.com/pgflat/pgflat/internal/planner"
	"github.com/pgflat/pgflat/internal/record"
	"github.com/pgflat/pgflat/internal/scan"
)

const (
	// freeLooks is how often a shape may trouble the server before its calls have to pay for that.
	freeLooks = 16
	// planningWait bounds the wait for another connection's planning, which may hang on its network.
	planningWait = 2 * time.Second

	// These cover the structs themselves, and the choice.
	shapeOverhead  = 384
	planOverhead   = 1024
	resultOverhead = 256
)

// Shape is what holds for all statements with one scan.Shape.Key, whatever the schema.
type Shape struct {
	// Subject is nil if the statement is never rewritten, and then Reason says why.
	Subject *lease.Subject
	Reason  record.Reason
	// Mismatched is set once verify has seen a rewrite change the answer.
	Mismatched atomic.Bool

	id       uint64
	planning chan struct{}
	latest   atomic.Pointer[lease.Basis]
	looks    atomic.Int32
}

// Latest returns the basis of the shape's newest plan, or nil.
func (s *Shape) Latest() *lease.Basis { return s.latest.Load() }

// FreeLook takes one of the shape's free looks, if any is left.
func (s *Shape) FreeLook() bool {
	return s.looks.Load() < freeLooks && s.looks.Add(1) <= freeLooks
}

// AwaitTurn waits until no other connection is planning this shape. If it returns true, call EndTurn.
func (s *Shape) AwaitTurn(ctx context.Context) bool {
	select {
	case s.planning <- struct{}{}:
		return true
	case <-ctx.Done():
	case <-time.After(planningWait):
	}
	return false
}

// EndTurn lets the next connection plan.
func (s *Shape) EndTurn() { <-s.planning }

func (s *Shape) size() int { return shapeOverhead + s.Subject.Size() }

// Plan is the decision for one shape, on one basis, for the calls where its pins hold.
type Plan struct {
	*planner.Draft
	Basis lease.Basis
	// Reason says why there are no rewrites, if there are none.
	Reason record.Reason
	// Choice is nil when there are no rewrites, or the first is sent whatever it costs.
	Choice *choice.Choice
	Stats  *record.Shape
	// Verified is set once verify has compared the forms.
	Verified atomic.Bool

	retired     atomic.Bool
	onArguments bool
	size        int
}

// NewPlan returns the plan that rests on a draft.
func NewPlan(draft *planner.Draft, basis lease.Basis, reason record.Reason, stats *record.Shape) *Plan {
	p := &Plan{Draft: draft, Basis: basis, Reason: reason, Stats: stats, size: planOverhead + stats.Size()}
	for _, result := range draft.Results {
		p.onArguments = p.onArguments || result.Pins.OnArguments()
		p.size += resultSize(result)
	}
	if draft.Estimates != nil {
		p.Choice = choice.New(draft.Estimates, draft.HasParameters())
	}
	return p
}

func resultSize(result *pipeline.Result) int {
	size := resultOverhead + result.Pins.Size() + len(result.SQL) + cap(result.Fired)*int(unsafe.Sizeof(""))
	if result.Template != nil {
		size += result.Template.Size()
	}
	for _, decline := range result.Declined {
		size += 2*int(unsafe.Sizeof(decline)) + len(decline.Reason) + len(decline.Advice)
	}
	return size
}

// Retire has the next call make the plan again.
func (p *Plan) Retire() { p.retired.Store(true) }

func (p *Plan) applies(sql string, scanned *scan.Shape, args []driver.NamedValue) bool {
	for _, result := range p.Results {
		if !result.Pins.Hold(sql, scanned, args) {
			return false
		}
	}
	return !p.retired.Load()
}

// Text is one text, with the plan that it was last sent by. It never changes.
type Text struct {
	SQL     string
	Summary scan.Summary
	Shape   *Shape
	// Plan is nil if the shape is never rewritten.
	Plan *Plan
	// Rewrites holds the plan's rewritten forms, with this text's literals and comments.
	Rewrites []string
}

// NewText fills in plan, which may be nil, for sql.
func NewText(sql string, scanned *scan.Shape, shape *Shape, plan *Plan) *Text {
	t := &Text{SQL: strings.Clone(sql), Summary: scanned.Summary, Shape: shape, Plan: plan}
	if plan == nil {
		return t
	}
	for _, result := range plan.Rewrites {
		t.Rewrites = append(t.Rewrites, result.Template.Fill(sql, scanned))
	}
	return t
}

// Applies reports whether the text's plan serves a call with these arguments, on this basis.
func (t *Text) Applies(basis *lease.Basis, args []driver.NamedValue) bool {
	if t.Plan.Basis != *basis || t.Plan.retired.Load() {
		return false
	}
	return !t.Plan.onArguments || !slices.ContainsFunc(t.Plan.Results, func(r *pipeline.Result) bool { return !r.Pins.HoldForArguments(args) })
}

func (t *Text) size() int {
	size := int(unsafe.Sizeof(*t)) + len(t.SQL) + t.Shape.size()
	if t.Plan != nil {
		size += t.Plan.size
	}
	for _, sql := range t.Rewrites {
		size += int(unsafe.Sizeof(sql)) + len(sql)
	}
	return size
}
