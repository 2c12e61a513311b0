package router

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/driver/internal/verify"
	"github.com/pgflat/pgflat/internal/engine/choice"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
)

// samples reports whether to compare the forms on this call. A plan's first call always counts.
func (s *Session) samples(c *call) bool {
	share := s.pool.Settings.Sample
	return share > 0 && (!c.plan.Verified.Load() || rand.Float64() < share) &&
		c.plan.Rewrites[0].ReadOnly && len(c.plan.Contenders()) > 0 && sidequery.Reusable(c.args) &&
		(s.conn.Idle() || budget.Pass(len(c.sql)) < transactionThought)
}

// verifyBefore compares the forms now, if the call is sampled and has no deadline.
func (s *Session) verifyBefore(ctx context.Context, f *Flight, room time.Duration) (thwarted bool) {
	switch {
	case !s.samples(&f.call):
	case room == budget.Unlimited:
		thwarted = !s.verify(ctx, &f.call, 0)
	default:
		f.epilogue = comparison
	}
	f.reason = callstats.Verifying
	return thwarted
}

// verifyAfter compares them in the time that a call has left, if that is ample.
func (s *Session) verifyAfter(ctx context.Context, c *call, took time.Duration) {
	const tripsPerRun = 5
	limit := c.left/verify.Runs - tripsPerRun*s.pool.purse.Trip()
	if limit > 2*took {
		s.verify(ctx, c, limit)
	}
}

// verify compares the original with one of the rewrites that pgflat=on might send, and reports whether it got to try.
func (s *Session) verify(ctx context.Context, c *call, limit time.Duration) bool {
	contenders := c.plan.Contenders()
	form := contenders[0]
	if c.plan.Verified.Load() {
		form = contenders[rand.IntN(len(contenders))]
	}
	if !s.secure(ctx, c, choice.Turn{Form: form, Saving: choice.Forever}, budget.Unlimited) {
		return false
	}
	c.plan.Verified.Store(true)
	c.probed = true
	outcome, err := verify.Compare(ctx, s.conn, c.sql, s.textOf(c, form), c.args, limit)
	switch {
	case sidequery.RefusalOf(err) == sidequery.Guarded:
		s.leases.Revoke(c.subject)
	case err != nil: // nothing was learnt
	case outcome.Difference == "":
		c.plan.Stats.Verified(outcome.Original, outcome.Rewritten)
	case !c.shape.Mismatched.Swap(true):
		describeForm(c.plan.Stats, c.plan.Draft, form)
		c.plan.Stats.Mismatched(outcome.Difference)
	}
	return true
}
