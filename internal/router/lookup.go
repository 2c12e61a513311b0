package router

import (
	"context"
	"time"

	"github.com/pgflat/pgflat/internal/choice"
	"github.com/pgflat/pgflat/internal/lease"
	"github.com/pgflat/pgflat/internal/pipeline"
	"github.com/pgflat/pgflat/internal/plancache"
	"github.com/pgflat/pgflat/internal/record"
	"github.com/pgflat/pgflat/internal/scan"
	"github.com/pgflat/pgflat/internal/settings"
)

const (
	// renewalRatio is how much time calls must take to pay for a renewal that may save them nothing.
	renewalRatio = 25
	// idleRecheck is how often, at most, a statement that is sent as written looks for new facts.
	idleRecheck = 10 * time.Second
	// maxKeptBuffer is the longest statement whose scan a connection keeps the buffers of.
	maxKeptBuffer = 64 << 10
)

// findShape sets c.shape, and reports whether a statement of that shape may have a plan.
func (s *Session) findShape(ctx context.Context, c *call) (record.Reason, bool) {
	if c.text != nil {
		c.shape = c.text.Shape
		return c.shape.Reason, c.shape.Subject != nil
	}
	if !s.scan(c) {
		// Parse refuses it too before it reaches the parser, and has the words for why.
		_, err := pipeline.Parse(c.SQL)
		reason, _ := reasonOf(err)
		return reason, false
	}
	if c.shape = s.pool.cache.Shape(s.scanned.Key); c.shape == nil {
		c.missed = true
		shape, statement, err := s.loadShape(ctx, c.SQL)
		if err != nil {
			reason, _ := reasonOf(err)
			return reason, false
		}
		c.shape, c.statement = shape, statement
	}
	if c.shape.Subject == nil {
		s.keepText(c)
	}
	return c.shape.Reason, c.shape.Subject != nil
}

func (s *Session) loadShape(ctx context.Context, sql string) (shape *plancache.Shape, statement *pipeline.Statement, err error) {
	shape, err = s.pool.cache.LoadShape(ctx, s.scanned.Key, func() (*plancache.Shape, error) {
		parsed, err := pipeline.Parse(sql)
		if err == nil {
			statement = parsed
			return &plancache.Shape{Subject: lease.NewSubject(parsed.Names())}, nil
		}
		if reason, lasting := reasonOf(err); lasting {
			return &plancache.Shape{Reason: reason}, nil
		}
		return nil, err
	})
	return shape, statement, err
}

// summarize reads a text that the connection has no memo of.
func (s *Session) summarize(c *call) scan.Summary {
	switch {
	case c.text != nil:
		return c.text.Summary
	case len(c.SQL) <= maxKeptBuffer && s.scan(c):
		// A scan costs little more than a survey, and spares a candidate its second reading.
		return s.scanned.Summary
	}
	return scan.Survey(c.SQL)
}

func (s *Session) scan(c *call) bool {
	if !c.scanned {
		if cap(s.scanned.Key) > maxKeptBuffer && len(c.SQL) < maxKeptBuffer {
			s.scanned = scan.Shape{}
		}
		c.scanned = s.scanned.Scan(c.SQL) == nil
	}
	return c.scanned
}

func (s *Session) keepText(c *call) {
	if c.missed || s.pool.cache.Recurs(c.SQL) {
		c.text = plancache.NewText(c.SQL, &s.scanned, c.shape, c.plan)
		s.pool.cache.KeepText(c.text)
	}
}

// findPlan sets c.plan, and reports whether the call may follow it.
func (s *Session) findPlan(ctx context.Context, c *call) (record.Reason, bool) {
	if s.vetted == s.leases.Epoch()+1 && !s.supported {
		return reasonUnsupported, false
	}
	c.leased = c.lease.Holds(c.now)
	if c.lease.Taken() {
		s.lookUp(c, &c.lease.Basis)
	} else if latest := c.shape.Latest(); latest != nil {
		// Another connection's plan is a good guess at what this one stands to gain.
		s.lookUp(c, latest)
	}
	c.sampled = s.mode == settings.Verify && s.samples(c)
	switch {
	case c.plan != nil && c.leased:
		return record.Other, true
	case s.worthAsking(c):
		return s.ask(ctx, c)
	}
	return reasonCheap, c.plan != nil && !s.needsLease(c)
}

func (s *Session) lookUp(c *call, basis *lease.Basis) {
	if c.text != nil && c.text.Applies(basis, c.Args) {
		c.plan = c.text.Plan
		return
	}
	if c.plan = nil; s.scan(c) {
		c.plan = s.pool.cache.Plan(c.shape, *basis, c.SQL, &s.scanned, c.Args)
	}
	if c.plan != nil {
		s.keepText(c)
	}
}

// needsLease reports whether following the call's plan may put a rewrite before the server.
func (s *Session) needsLease(c *call) bool {
	switch {
	case len(c.plan.Rewrites) == 0 || s.mode == settings.Observe:
		return false
	case s.mode == settings.Verify:
		return c.sampled
	case c.plan.Choice == nil:
		return true
	}
	form, settled := c.plan.Choice.Settled()
	return !settled || form != choice.Original || c.plan.Choice.Due()
}

// worthAsking reports whether to spend round trips on a call that lacks a lease or a plan.
func (s *Session) worthAsking(c *call) bool {
	l := c.lease
	paidFor := isPaidFor(l)
	switch {
	case !s.pool.settings.Cost && s.mode == settings.On, c.sampled:
		return true
	case c.plan == nil:
		// Planning may fail, or a pinned literal change, on every call.
		return paidFor || c.shape.Latest() == nil && l.Untried() || c.shape.FreeLook()
	case !s.needsLease(c):
		return paidFor && l.Age(c.now) >= idleRecheck || l.Ended() && (paidFor || c.shape.FreeLook())
	}
	_, settled := c.plan.Choice.Settled()
	return paidFor || !settled || c.plan.Choice.Due() || c.plan.Choice.Saving() >= l.Cost ||
		(l.Ended() || !l.Taken()) && c.shape.FreeLook()
}

func isPaidFor(l *lease.Lease) bool { return l.Spent >= renewalRatio*l.Cost }
