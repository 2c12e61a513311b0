package router

import (
	"context"
	"errors"
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/driver/internal/plancache"
	"github.com/pgflat/pgflat/internal/engine/choice"
	"github.com/pgflat/pgflat/internal/engine/formfinder"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
)

const (
	// A call waits this long at most for the rules. In a transaction the server may be counting idle time.
	longestThought     = 250 * time.Millisecond
	transactionThought = 50 * time.Millisecond
	passesOfFirstLook  = 3
	maxStepsOfOneLook  = 8
	// Behind a pooler, the call whose turn it is may be waiting for this one's server connection.
	unthriftyTurnWait = 250 * time.Millisecond
)

// wantsLook reports whether to spend time on learning more about the call's statement.
func (s *Session) wantsLook(c *call) bool {
	purse, account := &s.pool.purse, &c.shape.Account
	switch parsed := c.shape.Parsed.Load(); {
	case parsed != nil && parsed.Subject == nil:
		return false
	case !s.thrifty():
		return c.plan == nil || !c.plan.Vetted || len(c.plan.Rewrites) == 0 && c.grant.Cover != lease.Full
	case c.plan == nil || !c.plan.Vetted:
		return c.shape.Midway.Load() || purse.Fund(account, purse.Exchange()+passesOfFirstLook*budget.Pass(len(c.sql)))
	case c.grant.Cover == lease.Full || s.sendsRewrites(c.plan):
		return false
	}
	// Nothing else would show that a statement which goes as written has come to have a key, or an index.
	return s.leases.Dirty() && purse.Treat(account, purse.Renewal()) || account.Spare(purse.Renewal())
}

func (s *Session) sendsRewrites(plan *plancache.Plan) bool {
	if plan.Choice == nil || s.mode != settings.On {
		return false
	}
	form, settled := plan.Choice.Champion()
	return !settled || form != choice.Original
}

// look is one stretch of learning, during which a call holds its family's turn.
type look struct {
	*Session
	*call
	// resumed is true if an earlier call began the work. Its reading then serves until the forms are vetted.
	resumed bool
	// pending is closed when work that the call no longer waits for is done.
	pending    <-chan struct{}
	needsTypes bool
	facts      *pgcatalog.Facts
}

// learn takes the steps towards a vetted plan that fit into the call's time. Each finished step is kept.
func (s *Session) learn(ctx context.Context, c *call) {
	wait := time.Duration(0)
	if !s.thrifty() {
		wait = unthriftyTurnWait
	}
	family, began := c.shape.Family, budget.Now()
	endTurn := family.EndTurn
	if !family.TakeTurn(ctx, wait) {
		if s.thrifty() {
			return
		}
		endTurn = func() {}
	}
	l := &look{Session: s, call: c, resumed: family.Midway.Load() && s.thrifty()}
	defer func() {
		s.pool.purse.Spend(budget.Now() - began)
		if family.Midway.Store(c.cramped || l.pending != nil); l.pending == nil {
			endTurn()
			return
		}
		go func(done <-chan struct{}) { <-done; endTurn() }(l.pending)
	}()
	c.cramped = false
	for range maxStepsOfOneLook {
		s.lookUp(c)
		if !l.step(ctx) {
			return
		}
	}
}

// step takes the next step, and reports whether another may follow.
func (l *look) step(ctx context.Context) bool {
	switch {
	case l.shape.Parsed.Load() == nil:
		return l.parse(ctx)
	case l.subject == nil:
		return false
	case l.grant.Reading == nil || l.grant.Cover != lease.Full && !l.resumed && !l.secured():
		if l.plan == nil && !l.leases.Knows(l.subject) {
			return l.read(ctx, nil)
		}
		return l.read(ctx, l.grant.Reading)
	case l.grant.Basis.Support == sidequery.Unsupported:
		l.reason = reasonUnsupported
		return false
	case l.plan == nil:
		return l.search(ctx)
	case !l.plan.Vetted:
		return l.vet(ctx)
	}
	return false
}

// secured is true when the look is only to fit a family's forms to a list of another length, on a lease that covers them.
func (l *look) secured() bool { return l.ownPlan && l.thrifty() && l.grant.Cover == lease.Guarded }

// think runs work, which needs no connection, and reports whether it was done in the time that the call can wait.
// If not it goes on by itself, so it may touch nothing of the call's.
func (l *look) think(ctx context.Context, work func()) bool {
	l.missed = true
	done, began := make(chan struct{}), budget.Now()
	go func() {
		defer close(done)
		defer func() { _ = recover() }() // the next step finds that this one is missing
		work()
	}()
	wait := min(l.left, longestThought)
	if !l.conn.Idle() {
		wait = min(wait, transactionThought)
	}
	if !l.thrifty() {
		wait = budget.Unlimited
	} else if budget.Pass(len(l.sql)) > wait/2 {
		wait = 0
	}
	timer := time.NewTimer(wait)
	defer timer.Stop()
	select {
	case <-done:
		l.left -= budget.Now() - began
		return true
	case <-timer.C:
	case <-ctx.Done():
	}
	l.pending = done
	return false
}

func (l *look) parse(ctx context.Context) bool {
	sql, family := l.sql, l.shape.Family
	var statement *rewriter.Statement
	var err error
	if !l.think(ctx, func() {
		if statement, err = rewriter.Parse(sql); err == nil {
			family.Parsed.Store(&plancache.Parsed{Subject: lease.NewSubject(statement.Names())})
		} else if reason, lasting := reasonOf(err); lasting {
			family.Parsed.Store(&plancache.Parsed{Reason: reason})
		}
	}) {
		return false
	}
	l.statement = statement
	l.reason, _ = reasonOf(err)
	return family.Parsed.Load() != nil
}

// read renews the lease. A statement with no plan is likely to need the types of its parameters too.
func (l *look) read(ctx context.Context, known *lease.Reading) bool {
	var described *sidequery.Describe
	var also []sidequery.Question
	// Without pgx it is not yet known whether the server reads the text as the scanner does.
	if l.plan == nil && l.shape.Parameters() > 0 && l.conn.Pgx() != nil && len(l.sql) < maxKeptBuffer {
		described = &sidequery.Describe{SQL: l.sql, Parameters: l.shape.Parameters()}
		also = append(also, described)
	}
	if !l.renew(ctx, l.call, l.subject, known, also...) {
		return false
	}
	l.shape.KeepReading(l.grant.Reading)
	if l.facts = l.pool.board.Facts(l.grant.Reading); described != nil {
		l.shape.KeepTypes(l.grant.Basis, described.Answer.Parameters)
	}
	return true
}

func (l *look) describe(ctx context.Context) bool {
	described := &sidequery.Describe{SQL: l.sql, Parameters: l.shape.Parameters()}
	if !l.fits(l.call, budget.Pass(len(l.sql))) {
		return false
	}
	if err := l.exchange(l.call, func() error { _, err := l.conn.Ask(ctx, described); return err }); err != nil {
		return l.giveUp(&formfinder.Draft{}, err)
	}
	l.shape.KeepTypes(l.grant.Basis, described.Answer.Parameters)
	return true
}

// search runs the rules.
func (l *look) search(ctx context.Context) bool {
	if l.facts == nil {
		if l.facts = l.pool.board.Facts(l.grant.Reading); l.facts == nil {
			return l.read(ctx, nil)
		}
	}
	pool, shape, basis, sql := l.pool, l.shape, l.grant.Basis, l.sql
	request := formfinder.Request{
		Statement: l.statement, Args: sidequery.Detach(l.args), Types: shape.Types(basis), Rules: pool.Rules, Facts: l.facts, Alternatives: l.costed(),
	}
	// The rules may not have the time to ask for types and start again.
	if request.Types == nil && (l.needsTypes || l.resumed) {
		return l.describe(ctx)
	}
	var err error
	if !l.think(ctx, func() { err = pool.search(shape, basis, sql, request) }) {
		return false
	}
	l.needsTypes = errors.Is(err, formfinder.ErrNeedsTypes)
	l.reason, _ = reasonOf(err)
	return err == nil || l.needsTypes
}

// search keeps a plan for what the rules make of a statement, unless it returns an error.
func (p *Pool) search(shape *plancache.Shape, basis lease.Basis, sql string, request formfinder.Request) (err error) {
	if request.Statement == nil {
		if request.Statement, err = rewriter.Parse(sql); err != nil {
			return err
		}
	}
	if basis.Support == sidequery.Untested && !p.Settings.Untested {
		request.Facts = request.Facts.Limited(pgcatalog.OnNames)
	}
	request.Facts = request.Facts.With(p.Declared)
	draft, err := formfinder.Search(request)
	if errors.Is(err, formfinder.ErrNeedsTypes) {
		return err
	}
	reason, _ := reasonOf(err)
	var plan *plancache.Plan
	switch kin := shape.Latest(basis); {
	case len(draft.Rewrites) == 0:
		plan = plancache.NewPlan(draft, basis, reason, p.describe(sql, draft, reason))
	case kin != nil && request.Types != nil && draft.Adopt(kin.Draft, request.Types):
		plan = plancache.NewPlan(draft, basis, reason, kin.Stats)
		plan.Vetted, plan.Choice = true, kin.Choice
		plan.Verified.Store(kin.Verified.Load())
	default:
		plan = plancache.NewPlan(draft, basis, reason, nil)
	}
	p.cache.KeepPlan(shape, plan)
	return nil
}

// vet has the server check the forms. If the lease has run out meanwhile, the same round trip renews it.
func (l *look) vet(ctx context.Context) bool {
	plan, reading := l.plan, l.grant.Reading
	if !l.fits(l.call, budget.Pass(len(l.sql))*time.Duration(1+len(plan.Rewrites))) {
		return false
	}
	l.missed = true
	vetting := formfinder.Vetting{Texts: []string{l.sql}, Guarded: []string{l.sql}, Parameters: l.shape.Parameters(), Costed: l.costed()}
	for form := 1; form <= len(plan.Rewrites); form++ {
		filled := l.fill(l.call, form)
		vetting.Texts, vetting.Guarded = append(vetting.Texts, filled), append(vetting.Guarded, plan.Finish(form, filled, reading))
	}
	var renewal *lease.Renewal
	if l.grant.Cover != lease.Full {
		renewal = lease.NewRenewal(l.subject, reading)
		vetting.First = []sidequery.Question{&renewal.Lookup}
	}
	var draft *formfinder.Draft
	err := l.exchange(l.call, func() (err error) {
		draft, err = plan.Vet(ctx, l.conn, vetting)
		return err
	})
	if renewal != nil {
		if now, _ := l.leases.Renew(l.conn, renewal); now == nil || now.Basis != reading.Basis {
			l.resumed = false // what the server said was about another schema
			return true
		}
	}
	if err != nil {
		return l.giveUp(plan.Draft, err)
	}
	vetted := plancache.NewPlan(draft, plan.Basis, callstats.NoGain, l.pool.describe(l.sql, draft, callstats.NoGain))
	if vetted.Vetted = true; draft.Estimates != nil {
		vetted.Choice = choice.New(draft.Estimates)
	}
	plan.Retire()
	l.shape.KeepTypes(plan.Basis, draft.Types)
	l.pool.cache.KeepPlan(l.shape, vetted)
	return true
}

// giveUp takes an error of the server's about the statement. If the next call would meet it too, it keeps a plan with no rewrites.
func (l *look) giveUp(draft *formfinder.Draft, err error) bool {
	reason, lasting := reasonOf(err)
	if l.reason = reason; !lasting {
		return false
	}
	if l.plan != nil {
		l.plan.Retire()
	}
	draft = &formfinder.Draft{Results: draft.Results}
	l.pool.cache.KeepPlan(l.shape, plancache.NewPlan(draft, l.grant.Basis, reason, l.pool.describe(l.sql, draft, reason)))
	return true
}
