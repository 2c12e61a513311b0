package router

import (
	"context"
	"database/sql/driver"
	"errors"
	"slices"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/driver/internal/parameterize"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast"
)

// errNoTime keeps a shape undecided until a call has the time to parse it.
var errNoTime = errors.New("no time to parse the statement")

func (s *Session) parameterizes() bool {
	return s.pool.Settings.Params && s.mode == settings.On && s.conn.CachesStatements()
}

func (s *Session) mayParameterize(f *Flight, summary scan.Summary, use Use) bool {
	return s.parameterizes() && use&Prepared == 0 && f.reason != reasonTurnedOff &&
		isQueryOrChange(summary.Verb) && summary.Features&(scan.OptOut|scan.Hint|scan.Several|scan.NamedArgument) == 0
}

// parameterize turns the literals in the comparisons of f into bind parameters.
func (s *Session) parameterize(ctx context.Context, f *Flight) {
	if len(splitArguments(f.Args).options) > 0 || !s.conn.ReadsPlainly() || s.conn.LostStatements() {
		return
	}
	sql := f.SQL
	if f.Changed {
		sql = s.fill(&f.call, f.turn.Form) // the guard comes afterwards
	}
	scanned := f.scanned && !f.Changed
	if f.scanned = scanned; !scanned && s.scanned.Scan(sql) != nil || len(s.scanned.Literals) == 0 {
		return
	}
	room := budget.Room(ctx)
	plan := s.pool.cache.Parameters(ctx, s.scanned.Key, func() (*parameterize.Plan, error) {
		if s.thrifty() && budget.Pass(len(sql)) > min(room/8, transactionThought) {
			return nil, errNoTime
		}
		plan, err := parameterize.Decide(sql, &s.scanned)
		if errors.Is(err, pgast.ErrNotReady) {
			return nil, err
		}
		return plan, nil
	})
	if plan == nil || plan.Own() != len(f.Args) {
		return
	}
	// pgx keeps the types of a statement's first use. Those of another schema could misread a value, so each gets its own text.
	reading := s.readingForParameters(ctx, f, plan)
	if reading == nil || reading.Basis.Support == sidequery.Unsupported || s.conn.LostStatements() {
		return
	}
	sql, values := plan.Apply(sql, &s.scanned)
	if f.Changed {
		sql = f.plan.Finish(f.turn.Form, sql, reading)
	}
	if !f.Changed || !reading.Revised { // else the rewrite has the comment already
		sql = scan.InsertComment(sql, reading.Comment)
	}
	args := slices.Grow(slices.Clip(f.Args), len(values))
	for _, value := range values {
		args = append(args, driver.NamedValue{Ordinal: len(args) + 1, Value: value})
	}
	f.SQL, f.Args, f.Changed = sql, args, true
}

// readingForParameters returns a reading that holds for the call, or nil if one would cost more than it saves.
func (s *Session) readingForParameters(ctx context.Context, f *Flight, plan *parameterize.Plan) *lease.Reading {
	if f.Changed || f.grant.Cover == lease.Full {
		return f.grant.Reading
	}
	c := &call{sql: f.SQL, now: budget.Now(), left: budget.Unlimited}
	grant := s.leases.Find(plan.Subject, c.now, s.conn.Idle())
	if f.subject = plan.Subject; grant.Cover == lease.Full {
		return grant.Reading
	}
	if purse := &s.pool.purse; s.thrifty() {
		// Each call that hits the statement cache saves the round trip to prepare it.
		paid := s.paysForRenewal(c, plan.Subject, lease.Full, max(purse.Trip(), purse.Renewal()/4)) && purse.MayRetry(&plan.Account)
		if !paid && !purse.Treat(&plan.Account, purse.Exchange()) {
			return nil
		}
		c.left = budget.Room(ctx) / 8
	}
	plan.Account.Note(s.renew(ctx, c, plan.Subject, grant.Reading))
	f.probed = f.probed || c.probed
	return c.grant.Reading
}
