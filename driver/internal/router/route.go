package router

import (
	"context"
	"database/sql/driver"
	"slices"
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/driver/internal/plancache"
	"github.com/pgflat/pgflat/internal/engine/choice"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/internal/text/scan"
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
	sql     string
	args    []driver.NamedValue
	inlined bool // pgx writes the values into the text
	now     time.Duration

	text    *plancache.Text
	shape   *plancache.Shape
	subject *lease.Subject
	grant   lease.Grant
	plan    *plancache.Plan
	// reason says why the original is sent, if it is.
	reason callstats.Reason

	// left is the time that may still be spent on the call's behalf, and cramped is set once a step did not fit.
	left    time.Duration
	cramped bool

	// owed is what the calls within one lease have gone without, for lack of it.
	owed time.Duration

	renewed bool // grant was made for this very call
	ownPlan bool // a plan of another shape in the family will not do
	scanned bool // the session's scanned shape is this call's
	missed  bool // the cache did not have the answer
	probed  bool // the server may have been asked
	// statement is there if this call has parsed it.
	statement *rewriter.Statement
}

// Route decides what to send for a call, and fills in f. Unless it fails, the
// caller sends f.SQL with f.Args, and then calls Land. It fails only if ctx
// ends, or the connection is lost, while it asks the server.
func (s *Session) Route(ctx context.Context, f *Flight, sql string, args []driver.NamedValue, use Use) error {
	f.SQL, f.Args = sql, args
	if use&Query != 0 {
		if s.conn.Idle() {
			s.stats.End()
		}
		s.stats.Watch(ctx, sql, args)
	}
	m, known := s.recall(sql)
	if known && !wantsAsWritten(ctx) && s.repeat(m) {
		s.note(m.summary)
		return nil
	}
	return s.routeAfresh(ctx, f, m, known, use)
}

func (s *Session) routeAfresh(ctx context.Context, f *Flight, m *memo, known bool, use Use) error {
	f.ctx, f.call = ctx, call{sql: f.SQL, text: s.pool.cache.Text(f.SQL)}
	c := &f.call
	m.summary = s.summarize(c)
	s.decide(ctx, f, m.summary, use)
	// The scanner must distrust a function that it does not know, but the catalog has told which are volatile.
	if c.plan != nil && len(c.plan.Results) > 0 && c.plan.Results[0].ReadOnly {
		m.summary.MayChangeState = false
	}
	if f.weight, m.skipped, m.untimed = 1+int(m.skipped), 0, 0; known {
		f.memo, f.hash = m, m.hash
	}
	s.note(m.summary)
	s.count(f)
	if c.probed && s.conn.Broken() {
		s.forfeit(f)
		if err := ctx.Err(); err != nil {
			return err
		}
		// The program's statement was not sent, so database/sql may try another connection.
		return driver.ErrBadConn
	}
	if f.timed, f.began = isTimed(m.summary, f.reason), c.now; c.probed || c.missed || f.timed && c.now == 0 {
		f.began = budget.Now()
	}
	if f.chooses() {
		f.firstUse = s.conn.FirstUse(plancache.Hash(f.SQL)) && (f.Changed || use&Prepared == 0)
	}
	return nil
}

func (s *Session) count(f *Flight) {
	var stats *callstats.Shape
	if f.plan != nil {
		stats = f.plan.Stats
	}
	if f.turn.Form != choice.Original {
		s.stats.Rewritten(stats)
	} else {
		s.stats.Passed(stats, f.reason)
	}
	if f.missed {
		s.stats.CacheMiss()
	} else if f.shape != nil {
		s.stats.CacheHit()
	}
}

// decide changes f where that gains.
func (s *Session) decide(ctx context.Context, f *Flight, summary scan.Summary, use Use) {
	if wantsAsWritten(ctx) {
		f.reason = callstats.OptedOut
		return
	}
	sql, args := f.SQL, f.Args
	defer func() {
		if recover() != nil {
			s.forfeit(f)
			*f = Flight{SQL: sql, Args: args, call: call{reason: callstats.Panic, probed: true}}
		}
	}()
	var candidate bool
	if f.reason, candidate = s.pool.screen(summary); candidate {
		s.rewrite(ctx, f, use)
	}
	if s.mayParameterize(f, summary, use) {
		s.parameterize(ctx, f)
	}
	if f.epilogue != nothing {
		f.args = sidequery.Detach(f.args)
	}
}

// rewrite makes f a rewrite, or notes the reason why not.
func (s *Session) rewrite(ctx context.Context, f *Flight, use Use) {
	c, args := &f.call, splitArguments(f.Args)
	expands := args.rewriter != nil || len(f.Args) > 0 && use&Prepared == 0 && s.conn.IsBun()
	if expands {
		expanded, ok := args.expand(ctx, c)
		if !ok {
			return
		}
		c.sql, c.text, c.scanned = expanded, s.pool.cache.Text(expanded), false
	}
	c.args, c.inlined, c.now = args.values, args.inlines(s.conn.ExecMode()), budget.Now()
	if !s.findShape(c) {
		return
	}
	room := budget.Room(ctx)
	if c.left = c.shape.Account.Before(room); !s.thrifty() {
		c.left, c.ownPlan = budget.Unlimited, true
	}
	s.lookUp(c)
	// A renewal may show that the plan is for another schema, and then all begins again.
	for range 2 {
		if s.wantsLook(c) {
			s.learn(ctx, c)
		}
		if plan := c.plan; !s.follow(ctx, f, room) || c.plan == plan {
			break
		}
	}
	if f.turn.Form == choice.Original {
		if c.cramped && f.epilogue == nothing && sidequery.Reusable(c.args) {
			f.epilogue = goOnLearning
		}
		return
	}
	f.SQL, f.Changed = s.textOf(c, f.turn.Form), true
	if expands {
		f.Args = slices.Concat(args.options, args.values)
	}
}

// follow does as the call's plan and the mode say. It reports whether it meant to use a rewrite, and could not.
func (s *Session) follow(ctx context.Context, f *Flight, room time.Duration) (thwarted bool) {
	switch plan := f.plan; {
	case plan == nil || !plan.Vetted:
	case len(plan.Rewrites) == 0:
		f.reason = plan.Reason
	case s.pool.isTurnedOff(plan.Stats):
		f.reason = reasonTurnedOff
	case f.shape.Mismatched.Load():
		f.reason = callstats.Mismatch
	case s.mode == settings.Observe:
		f.reason = callstats.Observing
	case s.mode == settings.Verify:
		return s.verifyBefore(ctx, f, room)
	default:
		return s.choose(ctx, f, room)
	}
	return false
}

func (s *Session) choose(ctx context.Context, f *Flight, room time.Duration) (thwarted bool) {
	turn := choice.Turn{Form: 1, Saving: choice.Forever}
	if s.thrifty() {
		f.choice, f.reason = f.plan.Choice, callstats.NotFaster
		if turn = f.choice.Pick(choice.Call{Values: s.values(f), Room: room}); turn.OnTrial {
			f.reason = callstats.Trial
		}
	}
	if f.turn = turn; turn.Form != choice.Original && (!s.secure(ctx, &f.call, turn, room) || !s.protect(ctx, f)) {
		if f.turn = (choice.Turn{}); f.choice != nil {
			f.turn = f.choice.Forfeit(turn)
		}
		if f.plan == nil || f.plan.Choice != f.choice {
			f.choice = nil
		}
		return true
	}
	// A new shape's first call has had its share of round trips.
	if turn.MayAudition && !f.missed && f.plan.Rewrites[0].ReadOnly && sidequery.Reusable(f.args) {
		f.epilogue = audition
	}
	return false
}

// values returns the hashes of the call's values, which last until it lands.
func (s *Session) values(f *Flight) []uint64 {
	f.values = plancache.HashArguments(f.values[:0], f.args)
	if f.text != nil && f.text.Plan == f.plan {
		f.values = append(f.values, f.text.Literals...)
	} else if s.scan(&f.call) {
		f.values = plancache.HashLiterals(f.values, f.sql, &s.scanned)
	}
	return f.values
}

// textOf returns what to send for a rewritten form of the call's plan.
func (s *Session) textOf(c *call, form int) string {
	if c.text != nil && c.text.Plan == c.plan {
		return c.text.Form(form, c.grant.Reading)
	}
	return c.plan.Finish(form, s.fill(c, form), c.grant.Reading)
}

func (s *Session) fill(c *call, form int) string {
	s.scan(c)
	return c.plan.Rewrites[form-1].Template.Fill(c.sql, &s.scanned)
}
