package router

import (
	"context"
	"math/rand/v2"

	"github.com/pgflat/pgflat/internal/probe"
	"github.com/pgflat/pgflat/internal/record"
	"github.com/pgflat/pgflat/internal/verify"
)

// samples reports whether to compare the forms on this call. A plan's first call always counts.
func (s *Session) samples(c *call) bool {
	share := s.pool.settings.Sample
	if share == 0 || c.shape.Mismatched.Load() || c.plan != nil && !verifiable(c) {
		return false
	}
	return c.plan != nil && !c.plan.Verified.Load() || rand.Float64() < share
}

func verifiable(c *call) bool {
	return len(c.plan.Rewrites) > 0 && c.plan.Rewrites[0].ReadOnly && len(c.plan.Contenders()) > 0 && probe.Reusable(c.Args)
}

// verify compares the original with one of the rewrites that pgflat=on might send.
func (s *Session) verify(ctx context.Context, c *call) record.Reason {
	if c.shape.Mismatched.Load() {
		return record.Mismatch
	}
	if s.pool.settings.Sample == 0 || !c.leased || !verifiable(c) {
		return record.Verifying
	}
	contenders := c.plan.Contenders()
	if first := !c.plan.Verified.Swap(true); first {
		contenders = contenders[:1]
	} else if !c.sampled {
		return record.Verifying
	}
	form := contenders[rand.IntN(len(contenders))]
	c.probed = true
	outcome, err := verify.Compare(ctx, s.conn, c.SQL, s.rewritten(c, form), c.Args)
	switch {
	case err != nil: // nothing was learnt
	case outcome.Difference == "":
		c.plan.Stats.Verified(outcome.Original, outcome.Rewritten)
	case !c.shape.Mismatched.Swap(true):
		describeForm(c.plan.Stats, c.plan.Draft, form)
		c.plan.Stats.Mismatched(outcome.Difference)
	}
	return record.Verifying
}
