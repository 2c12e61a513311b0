package router

import (
	"context"
	"strings"
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/internal/engine/choice"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

// maxWriteSavepoints stays well under the 64 subtransactions past which the server slows down for everybody.
const maxWriteSavepoints = 16

// fits reports whether the call has the time for an exchange with the server, and this much more.
func (s *Session) fits(c *call, extra time.Duration) bool {
	c.cramped = s.pool.purse.Exchange()+extra > c.left
	return !c.cramped
}

// exchange times one exchange with the server.
func (s *Session) exchange(c *call, ask func() error) error {
	began := budget.Now()
	err := ask()
	took := budget.Now() - began
	if c.probed, c.left = true, c.left-took; err == nil && len(c.sql) < maxKeptBuffer {
		s.pool.purse.Exchanged(took)
	}
	return err
}

// renew gets the call a full lease on subject, or notes the reason why not. It reads the facts unless
// a known reading still stands. The other questions go in the first round trip, and may stay unanswered.
func (s *Session) renew(ctx context.Context, c *call, subject *lease.Subject, known *lease.Reading, also ...sidequery.Question) bool {
	if !s.fits(c, 0) {
		return false
	}
	c.probed = true
	if approachable, err := s.conn.Approachable(ctx); !approachable {
		if c.reason = reasonUnsupported; err != nil {
			c.reason = reasonInterrupted
		}
		return false
	}
	renewal := lease.NewRenewal(subject, known)
	began := budget.Now()
	err := s.exchange(c, func() error {
		answered, err := s.conn.Ask(ctx, append([]sidequery.Question{&renewal.Lookup}, also...)...)
		if answered > 0 && !sidequery.Transient(err) {
			return nil
		}
		return err
	})
	var reading *lease.Reading
	if err == nil {
		reading, err = s.leases.Renew(s.conn, renewal)
	}
	switch {
	// A recheck fails on a name beneath a view, if the role may no longer use its schema.
	case reading == nil && known != nil && (err == nil || !sidequery.Transient(err)):
		return s.renew(ctx, c, subject, nil)
	case err != nil:
		c.reason = reasonOfCatalog(err)
		return false
	case known != nil:
		s.pool.purse.Renewed(budget.Now() - began)
	}
	c.grant, c.renewed = lease.Grant{Reading: reading, Cover: lease.Full}, true
	return true
}

// paysForRenewal reports whether a call that would save this much, with those lately before it, is worth a round trip.
func (s *Session) paysForRenewal(c *call, subject *lease.Subject, needed lease.Cover, saving time.Duration) bool {
	c.owed = s.leases.Owe(subject, needed, saving, c.now)
	return !s.thrifty() || c.owed >= 2*s.pool.purse.Renewal()
}

// introduce lets a new connection share the pool's leases, if this saving pays for that but not for a renewal.
// A backend that has just started takes several times longer to read the catalog than to say who it is.
// With no lease to share, it returns the saving that such connections have lately gone without.
func (s *Session) introduce(ctx context.Context, c *call, saving time.Duration) (owed time.Duration) {
	purse := &s.pool.purse
	if !s.leases.IsStranger() || !s.conn.Idle() || s.conn.Pgx() == nil || saving >= 2*purse.Renewal() || 2*saving < 3*purse.Introduction() {
		return 0
	}
	if !c.subject.IsFresh(c.now) {
		return s.leases.OweAsStranger(c.subject, saving, c.now)
	}
	if approachable, _ := s.conn.Approachable(ctx); !approachable || !s.fits(c, 0) {
		return 0
	}
	began := budget.Now()
	_ = s.exchange(c, func() error { // without an identity the original is sent
		answer, err := s.conn.Text(ctx, pgcatalog.SessionQuery, "")
		if err != nil {
			return err
		}
		return s.leases.Introduce(answer)
	})
	purse.Introduced(budget.Now() - began)
	s.lookUp(c)
	return 0
}

// secure makes sure that a form of the call's plan is right for this call, or notes the reason why not.
// The call may come out of it with another plan.
func (s *Session) secure(ctx context.Context, c *call, turn choice.Turn, room time.Duration) bool {
	plan := c.plan
	result := plan.Rewrites[turn.Form-1]
	guarded, idle := result.Reliance != pgcatalog.OnNames, s.conn.Idle()
	switch {
	case !s.conn.ReadsPlainly():
		c.reason = reasonUnsupported
		return false
	case result.SharesTypes && c.inlined:
		c.reason = reasonInlined
		return false
	case guarded && !sidequery.Reusable(c.args):
		c.reason = reasonOneShot // the original could not follow a refusal
		return false
	}
	violations := func() bool { return guarded && !idle && s.leases.MaySeeViolations() }
	needed := lease.Full
	if guarded {
		needed = lease.Guarded
	}
	if violations() && s.leases.Isolation() != "" {
		c.reason = reasonOwnWrites
		return false
	}
	if turn.Expected > 0 && room != budget.Unlimited {
		c.left = max(c.left, (room-2*turn.Expected)/2) // the form's time is known, and so is what it leaves
	}
	saving := max(turn.Saving, s.introduce(ctx, c, turn.Saving))
	if c.plan != plan {
		return false
	}
	if c.grant.Cover < needed || violations() {
		if c.reason = reasonCheap; !s.paysForRenewal(c, c.subject, needed, saving) || s.thrifty() && !s.pool.purse.MayRetry(&c.shape.Account) {
			return false
		}
		renewed := s.renew(ctx, c, c.subject, c.grant.Reading)
		idle = s.conn.Idle()
		if c.shape.Account.Note(renewed && !violations()); !renewed {
			return false
		}
		c.shape.KeepReading(c.grant.Reading)
		if s.lookUp(c); violations() {
			c.reason = reasonOwnWrites
			return false
		}
	}
	if c.plan == plan && !plan.IsFor(c.shape) {
		return s.fit(ctx, c, turn)
	}
	return c.plan == plan
}

// fit runs the rules for a list of a new length, and reports whether they made the forms that its family has.
func (s *Session) fit(ctx context.Context, c *call, turn choice.Turn) bool {
	kin := c.plan
	if c.reason = reasonUnplanned; turn.Saving < budget.Pass(len(c.sql))*time.Duration(len(kin.Results)) {
		return false
	}
	c.ownPlan = true
	s.learn(ctx, c)
	return c.plan != nil && c.plan.Choice == kin.Choice && c.plan.IsFor(c.shape) && (!c.inlined || !c.plan.Rewrites[turn.Form-1].SharesTypes)
}

// protect sets a savepoint if the server may refuse f's form, inside a transaction, where it would take the original.
func (s *Session) protect(ctx context.Context, f *Flight) bool {
	result := f.plan.Rewrites[f.turn.Form-1]
	if f.Refusable = result.Reliance != pgcatalog.OnNames || result.SpellsOut; !f.Refusable || s.conn.Idle() {
		return true
	}
	f.reason = reasonSavepoint
	if refusesSavepoint(f.sql) ||
		s.thrifty() && (!result.ReadOnly && s.writeSavepoints >= maxWriteSavepoints || s.conn.Pgx() == nil && f.turn.Saving < 2*s.pool.purse.Trip()) {
		f.Refusable = false
		return false
	}
	if !result.ReadOnly {
		s.writeSavepoints++
	}
	var err error
	f.protected, err = s.conn.Protect(ctx)
	f.Refusable, f.probed = err == nil, f.probed || s.conn.Pgx() == nil && err != nil
	return err == nil
}

// refusesSavepoint finds the built-in function that fails within one.
func refusesSavepoint(sql string) bool {
	return strings.Contains(sql, "pg_export_snapshot") || strings.Contains(sql, "PG_EXPORT_SNAPSHOT")
}
