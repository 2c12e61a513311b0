package router

import (
	"context"

	"github.com/pgflat/pgflat/internal/choice"
	"github.com/pgflat/pgflat/internal/pgcatalog"
	"github.com/pgflat/pgflat/internal/pipeline"
	"github.com/pgflat/pgflat/internal/plancache"
	"github.com/pgflat/pgflat/internal/planner"
	"github.com/pgflat/pgflat/internal/record"
)

// ask gets from the server whatever the call lacks, a lease or a plan, and reports whether it now has both.
func (s *Session) ask(ctx context.Context, c *call) (record.Reason, bool) {
	c.probed, c.lease.Spent = true, 0
	if reason, supported := s.vet(ctx, c); !supported {
		return reason, false
	}
	facts := c.lease.Facts()
	if !c.leased {
		read, err := c.lease.Renew(ctx, s.conn.Catalog, c.shape.Subject, s.conn.Idle())
		if err != nil {
			return reasonOfCatalog(err), false
		}
		if c.leased = true; read != nil {
			facts = read
		}
		if s.lookUp(c, &c.lease.Basis); c.plan != nil {
			return record.Other, true
		}
	}
	if facts == nil {
		var err error
		if facts, err = c.lease.Read(ctx, s.conn.Catalog, c.shape.Subject, s.conn.Idle()); err != nil {
			return reasonOfCatalog(err), false
		}
	}
	if !c.shape.AwaitTurn(ctx) {
		return reasonInterrupted, false
	}
	defer c.shape.EndTurn()
	if s.lookUp(c, &c.lease.Basis); c.plan != nil {
		return record.Other, true
	}
	return s.plan(ctx, c, facts)
}

// vet reports whether statements on this connection may be changed at all.
func (s *Session) vet(ctx context.Context, c *call) (record.Reason, bool) {
	epoch := s.leases.Epoch() + 1
	c.probed = c.probed || s.vetted != epoch
	// pgx knows the answer without asking again, so there a reloaded configuration is noticed too.
	if s.vetted != epoch || s.supported && s.conn.Pgx() != nil {
		supported, err := s.conn.Supported(ctx)
		if err != nil {
			return reasonInterrupted, false
		}
		s.supported, s.vetted = supported, epoch
	}
	return reasonUnsupported, s.supported
}

func (s *Session) plan(ctx context.Context, c *call, facts *pgcatalog.Facts) (record.Reason, bool) {
	c.missed = true
	if c.statement == nil {
		var err error
		if c.statement, err = pipeline.Parse(c.SQL); err != nil {
			reason, _ := reasonOf(err)
			return reason, false
		}
	}
	draft, err := planner.Plan(ctx, s.conn, planner.Request{
		Call: c.Call, Statement: c.statement, Rules: s.pool.rules,
		Facts: facts.With(s.pool.declared), Costed: s.costed(),
	})
	reason, lasting := reasonOf(err)
	if !lasting {
		return reason, false
	}
	c.plan = plancache.NewPlan(draft, c.lease.Basis, reason, s.describe(c.SQL, draft, reason))
	s.pool.cache.KeepPlan(c.shape, c.plan)
	s.keepText(c)
	return reason, true
}

// describe tells the ledger of a new plan, if there is anything to tell.
func (s *Session) describe(sql string, draft *planner.Draft, reason record.Reason) *record.Shape {
	if len(draft.Results) == 0 || reason == record.NoGain && len(draft.Rewrites)+len(draft.Results[0].Declined) == 0 {
		return nil
	}
	stats := s.pool.ledger.Shape(sql)
	if len(draft.Rewrites) == 0 {
		stats.Describe(record.Outcome{Declined: declines(draft.Results[0])})
	} else {
		describeForm(stats, draft, draft.Favourite())
	}
	return stats
}

func describeForm(stats *record.Shape, draft *planner.Draft, form int) {
	result := draft.Rewrites[form-1]
	stats.Describe(record.Outcome{SQL: result.SQL, Fired: result.Fired, Declined: declines(result)})
	if draft.Estimates != nil {
		stats.Estimated(draft.Estimates[choice.Original].Cost, draft.Estimates[form].Cost)
	}
}

func declines(result *pipeline.Result) []record.Decline {
	declined := make([]record.Decline, len(result.Declined))
	for i, decline := range result.Declined {
		declined[i] = record.Decline(decline)
	}
	return declined
}
