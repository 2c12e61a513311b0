package router

import (
	"context"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/driver/internal/plancache"
	"github.com/pgflat/pgflat/internal/engine/choice"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/internal/text/scan"
)

// maxKeptBuffer is the longest statement whose scan a connection keeps the buffers of.
const maxKeptBuffer = 64 << 10

// summarize reads a text that the connection has no memo of.
func (s *Session) summarize(c *call) scan.Summary {
	switch {
	case c.text != nil:
		return c.text.Summary
	case len(c.sql) <= maxKeptBuffer && s.scan(c):
		// A scan costs little more than a survey, and spares a candidate its second reading.
		return s.scanned.Summary
	}
	return scan.Survey(c.sql)
}

func (s *Session) scan(c *call) bool {
	if !c.scanned {
		if cap(s.scanned.Key) > maxKeptBuffer && len(c.sql) < maxKeptBuffer {
			s.scanned = scan.Shape{}
		}
		c.scanned = s.scanned.Scan(c.sql) == nil
	}
	return c.scanned
}

// findShape sets c.shape, unless the text cannot be scanned.
func (s *Session) findShape(c *call) bool {
	switch {
	case c.text != nil:
		c.shape = c.text.Shape
	case s.scan(c):
		c.shape = s.pool.cache.Shape(&s.scanned)
	default:
		// Parse refuses it too before it reaches the parser, and has the words for why.
		_, err := rewriter.Parse(c.sql)
		c.reason, _ = reasonOf(err)
	}
	return c.shape != nil
}

// lookUp finds all that is known for the call, and asks the server nothing.
func (s *Session) lookUp(c *call) {
	c.plan, c.reason = nil, reasonUnplanned
	parsed := c.shape.Parsed.Load()
	if parsed == nil {
		return
	}
	if c.subject = parsed.Subject; c.subject == nil {
		if c.reason = parsed.Reason; c.text == nil {
			s.keepText(c)
		}
		return
	}
	if !c.renewed {
		c.grant = s.leases.Find(c.subject, c.now, s.conn.Idle())
	}
	if c.grant.Reading == nil {
		// Another connection's reading is a good guess at what this one stands to gain.
		if c.grant = (lease.Grant{Reading: c.shape.Reading()}); c.grant.Reading == nil {
			return
		}
	}
	basis := &c.grant.Basis
	if c.text != nil && c.text.Applies(basis, c.args) {
		c.plan = c.text.Plan
		return
	}
	s.scan(c)
	if c.plan = s.pool.cache.Plan(c.shape, *basis, c.sql, &s.scanned, c.args); c.plan != nil && c.plan.Vetted {
		s.keepText(c)
	}
	// Until a rewrite is to be sent, the plan for a list of another length tells enough.
	if latest := c.shape.Latest(*basis); c.plan == nil && !c.ownPlan && latest != nil && !latest.IsFor(c.shape) {
		c.plan = latest
	}
}

func (s *Session) keepText(c *call) {
	if c.missed || s.pool.cache.Recurs(c.sql) {
		c.text = plancache.NewText(c.sql, &s.scanned, c.shape, c.plan)
		s.pool.cache.KeepText(c.text)
	}
}

// OriginalUnlikely reports whether sql is known to be valid, and to go out rewritten. It also returns the number of its parameters.
func (s *Session) OriginalUnlikely(ctx context.Context, sql string) (parameters int, unlikely bool) {
	if s.Off() || s.mode != settings.On || wantsAsWritten(ctx) {
		return 0, false
	}
	text := s.pool.cache.Text(sql)
	if text == nil || text.Plan == nil || text.Plan.Choice == nil || text.Plan.Retired() {
		return 0, false
	}
	form, settled := text.Plan.Choice.Champion()
	grant := s.leases.Find(text.Shape.Parsed.Load().Subject, budget.Now(), s.conn.Idle())
	return text.Shape.Parameters(), settled && form != choice.Original && grant.Cover == lease.Full && grant.Basis == text.Plan.Basis
}
