package router

import (
	"database/sql/driver"
	"errors"
	"time"

	"github.com/pgflat/pgflat/internal/choice"
	"github.com/pgflat/pgflat/internal/lease"
	"github.com/pgflat/pgflat/internal/plancache"
	"github.com/pgflat/pgflat/internal/probe"
	"github.com/pgflat/pgflat/internal/record"
	"github.com/pgflat/pgflat/internal/settings"
)

// Flight is one call, from the decision until its rows are closed.
type Flight struct {
	SQL  string
	Args []driver.NamedValue
	// Changed is true when SQL is not the program's text.
	Changed bool

	lease  *lease.Lease
	plan   *plancache.Plan
	turn   choice.Turn
	began  time.Duration
	failed bool

	memo *memo
	hash uint64 // tells whether the memo is still this text's
}

// Watched reports whether the session needs to hear how the call ends.
func (f *Flight) Watched() bool { return f.lease != nil || f.Changed }

// Fail takes an error of the call, before the program sees it. It reports
// whether the server refused our text before running any of it, in which case
// the program's own can still be sent.
func (s *Session) Fail(f *Flight, err error) (resend bool) {
	if errors.Is(err, driver.ErrBadConn) || errors.Is(err, driver.ErrSkip) {
		s.forfeit(f)
		return false
	}
	f.failed = true
	if !f.Changed {
		return false
	}
	refusal := probe.RefusalOf(err)
	probe.DropPosition(err)
	if probe.Class(err) == probe.InvalidStatement || refusal == probe.Outdated {
		s.leases.End() // the schema may have changed within the lease
	}
	if refusal == probe.Invalid && f.plan != nil {
		f.plan.Retire()
	}
	return refusal != probe.NotRefused && s.conn.Idle() && probe.Reusable(f.Args)
}

// forfeit forgets a call that tells nothing about its form.
func (s *Session) forfeit(f *Flight) {
	if f.plan != nil && f.plan.Choice != nil {
		f.plan.Choice.Forfeit(f.turn)
	}
	f.lease, f.plan = nil, nil
}

// Land ends a call.
func (s *Session) Land(f *Flight) {
	if f.lease != nil {
		took := lease.Now() - f.began
		weight := f.weigh(took)
		f.lease.Spent += took * time.Duration(weight)
		if f.plan != nil && len(f.plan.Rewrites) > 0 {
			s.time(f, took, weight)
		}
	}
	*f = Flight{}
}

func (s *Session) time(f *Flight, took time.Duration, weight int) {
	plan := f.plan
	if !f.failed {
		form := record.Rewritten
		if f.turn.Form == choice.Original {
			form = record.Original
		}
		s.stats.Sampled(plan.Stats, form, took, weight)
	}
	if plan.Choice == nil || s.pool.settings.Mode > settings.On || !plan.Choice.Record(f.turn, took, weight, f.failed) {
		return
	}
	if form, settled := plan.Choice.Settled(); settled && form != choice.Original {
		describeForm(plan.Stats, plan.Draft, form)
	}
}
