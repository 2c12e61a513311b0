package router

import (
	"context"
	"database/sql/driver"
	"slices"
	"time"

	"github.com/pgflat/pgflat/internal/choice"
	"github.com/pgflat/pgflat/internal/lease"
	"github.com/pgflat/pgflat/internal/pipeline"
	"github.com/pgflat/pgflat/internal/plancache"
	"github.com/pgflat/pgflat/internal/planner"
	"github.com/pgflat/pgflat/internal/record"
	"github.com/pgflat/pgflat/internal/scan"
	"github.com/pgflat/pgflat/internal/settings"
)

// Use says how a program makes a call.
type Use uint8

// The bits of a Use.
const (
	Query    Use = 1 << iota // and not Exec
	Prepared                 // through a *sql.Stmt
)

// call is a statement that a rule could match, on its way to a decision.
type call struct {
	planner.Call
	now   time.Duration
	text  *plancache.Text
	shape *plancache.Shape
	lease *lease.Lease
	plan  *plancache.Plan

	leased  bool // the plan rests on facts that hold for this call
	sampled bool // verify mode compares the forms on this call
	scanned bool // the session's scanned shape is this call's
	missed  bool // the cache did not have the answer
	probed  bool // the server may have been asked
	// statement is there if this call was the one to parse the shape.
	statement *pipeline.Statement
}

// Route decides what to send for a call, and fills in f. Unless it fails, the
// caller sends f.SQL with f.Args, and then calls Land. It fails only if ctx
// ends, or the connection is lost, while it asks the server.
func (s *Session) Route(ctx context.Context, f *Flight, sql string, args []driver.NamedValue, use Use) error {
	*f = Flight{SQL: sql, Args: args}
	if use&Query != 0 {
		if s.conn.Idle() {
			s.stats.End()
		}
		s.stats.Watch(ctx, sql, args)
	}
	m, known := s.recall(sql)
	if known && !wantsAsWritten(ctx) && s.repeat(m, f) {
		s.note(m.summary)
		return nil
	}
	return s.routeAfresh(ctx, f, m, use)
}

func (s *Session) routeAfresh(ctx context.Context, f *Flight, m *memo, use Use) error {
	c := call{Call: planner.Call{SQL: f.SQL}, text: s.pool.cache.Text(f.SQL)}
	m.summary = s.summarize(&c)
	reason := s.decide(ctx, f, &c, m.summary, use)
	s.remember(m, f, &c, reason)
	s.note(m.summary)
	s.count(f, &c, reason)
	if c.probed {
		if err := s.afterProbing(ctx); err != nil {
			s.forfeit(f)
			return err
		}
		f.began = lease.Now()
	}
	return nil
}

func (s *Session) afterProbing(ctx context.Context) error {
	s.conn.Release(ctx)
	if !s.conn.Broken() {
		return nil
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	// The program's statement was not sent, so database/sql may try another connection.
	return driver.ErrBadConn
}

func (s *Session) count(f *Flight, c *call, reason record.Reason) {
	var stats *record.Shape
	if c.plan != nil {
		stats = c.plan.Stats
	}
	if f.turn.Form != choice.Original {
		s.stats.Rewritten(stats)
	} else {
		s.stats.Passed(stats, reason)
	}
	if c.missed {
		s.stats.CacheMiss()
	} else if c.shape != nil {
		s.stats.CacheHit()
	}
}

// decide changes f where that gains, and returns a reason in case it is no rewrite.
func (s *Session) decide(ctx context.Context, f *Flight, c *call, summary scan.Summary, use Use) (reason record.Reason) {
	if wantsAsWritten(ctx) {
		return record.OptedOut
	}
	sql, args := f.SQL, f.Args
	defer func() {
		if recover() != nil {
			s.forfeit(f)
			*f, reason = Flight{SQL: sql, Args: args}, record.Panic
		}
	}()
	reason, candidate := s.pool.screen(summary)
	if candidate {
		reason = s.rewrite(ctx, f, c)
	}
	if s.mayParameterize(summary, use) {
		s.parameterize(ctx, f, c)
	}
	return reason
}

// rewrite makes f a rewrite, or returns the reason why not.
func (s *Session) rewrite(ctx context.Context, f *Flight, c *call) (reason record.Reason) {
	args := splitArguments(f.Args)
	if args.rewriter != nil {
		expanded, ok := args.expand(ctx, c.SQL)
		if !ok {
			return reasonRewriter
		}
		c.SQL, c.text, c.scanned = expanded, s.pool.cache.Text(expanded), false
	}
	c.Args = args.values
	if reason, found := s.findShape(ctx, c); !found {
		return reason
	}
	c.now, c.lease = lease.Now(), s.leases.For(c.shape.Subject)
	f.lease, f.began = c.lease, c.now
	if reason, found := s.findPlan(ctx, c); !found {
		return reason
	}
	if args.inlines(s.conn.ExecMode()) && slices.ContainsFunc(c.plan.Rewrites, func(r *pipeline.Result) bool { return r.SharesTypes }) {
		return reasonInlined
	}
	f.plan = c.plan
	if f.turn, reason = s.choose(ctx, c); f.turn.Form != choice.Original {
		f.SQL, f.Changed = s.rewritten(c, f.turn.Form), true
		if c.lease.Revised() {
			// pgx may hold this text as prepared for another original, with the types of the old schema.
			f.SQL = scan.InsertComment(f.SQL, c.lease.Comment)
		}
		if args.rewriter != nil {
			f.Args = slices.Concat(args.options, args.values)
		}
	}
	return reason
}

// choose returns the call's turn, and a reason in case that is the original's.
func (s *Session) choose(ctx context.Context, c *call) (choice.Turn, record.Reason) {
	plan := c.plan
	switch {
	case len(plan.Rewrites) == 0:
		return choice.Turn{}, plan.Reason
	case s.mode == settings.Observe:
		return choice.Turn{}, record.Observing
	case s.mode == settings.Verify:
		return choice.Turn{}, s.verify(ctx, c)
	case plan.Choice == nil:
		return choice.Turn{Form: 1}, record.Other
	case !c.leased:
		// The choice may have changed since findPlan saw that the original needs no lease.
		return choice.Turn{}, record.NotFaster
	}
	if plan.Choice.Due() {
		s.review(ctx, c)
	}
	if form, settled := plan.Choice.Settled(); settled {
		return choice.Turn{Form: form}, record.NotFaster
	}
	return plan.Choice.Pick(), record.Trial
}

func (s *Session) review(ctx context.Context, c *call) {
	c.probed = true
	texts := []string{c.SQL}
	for i := range c.plan.Rewrites {
		texts = append(texts, s.rewritten(c, i+1))
	}
	c.plan.Choice.Review(func() ([]choice.Estimate, error) { return c.plan.Estimate(ctx, s.conn, texts, c.Args) })
}

// rewritten returns a form of the call's plan, with the call's literals and comments.
func (s *Session) rewritten(c *call, form int) string {
	if c.text != nil && c.text.Plan == c.plan {
		return c.text.Rewrites[form-1]
	}
	return c.plan.Rewrites[form-1].Template.Fill(c.SQL, &s.scanned)
}
