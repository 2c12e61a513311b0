package router

import (
	"context"
	"errors"
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/internal/engine/choice"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

// epilogue is work that waits until the program has its answer. Then the call's time is known, and nothing can fail it.
type epilogue uint8

const (
	nothing epilogue = iota
	goOnLearning
	audition
	comparison
)

// lostServer is how long past its limit an epilogue waits for a server that does not answer.
const lostServer = 10 * time.Second

// conclude follows a call that succeeded.
func (s *Session) conclude(f *Flight, took time.Duration) {
	if f.epilogue == nothing || f.ctx.Err() != nil {
		return
	}
	defer func() { _ = recover() }() // the call has succeeded, whatever a rule does
	// Cancelling an exchange would close the connection, and the program's transaction with it.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(f.ctx), lostServer+10*took)
	defer cancel()
	c, account := &f.call, &f.shape.Account
	left := account.After(took, budget.Room(f.ctx), s.conn.Idle())
	c.left, c.now, c.scanned, c.probed, c.cramped = left, budget.Now(), false, false, false
	switch f.epilogue {
	case goOnLearning:
		s.learn(ctx, c)
	case audition:
		s.audition(ctx, f, took)
	case comparison:
		s.verifyAfter(ctx, c, took)
	}
	if left != budget.Unlimited {
		s.pool.purse.Starved(account, c.cramped && !c.probed)
	}
}

// audition runs a form that has yet to prove itself, under a time limit, with the values of the call that has just ended.
func (s *Session) audition(ctx context.Context, f *Flight, took time.Duration) {
	c, purse := &f.call, &s.pool.purse
	// There its reads could make the program's own commit fail.
	if !s.conn.Idle() && s.leases.Isolation() == lease.Serializable {
		return
	}
	trips := purse.Trip()
	if s.conn.Pgx() == nil {
		trips *= 4
	}
	c.cramped = true
	f.choice.Audition(f.turn, took, c.left-trips, func(form int, limit time.Duration) (time.Duration, choice.Outcome) {
		if !purse.MayRetry(&c.shape.Account) || !s.secure(ctx, c, choice.Turn{Form: form, Saving: choice.Forever}, budget.Unlimited) {
			return 0, choice.Inconclusive
		}
		ran, err := s.conn.Rehearse(ctx, s.textOf(c, form), c.plan.Types, c.args, limit)
		outcome := outcomeOf(err)
		c.plan.Stats.Auditioned(ran)
		if sidequery.RefusalOf(err) != sidequery.NotRefused {
			s.leases.Revoke(c.subject)
		}
		c.shape.Account.Note(outcome != choice.Inconclusive)
		c.probed = outcome != choice.CutOff // a longer limit may be all that it needs
		return ran, outcome
	})
}

func outcomeOf(err error) choice.Outcome {
	const readOnlyTransaction = "25006"
	switch {
	case err == nil:
		return choice.Finished
	case sidequery.TimedOut(err):
		return choice.CutOff
	case sidequery.SQLState(err) == readOnlyTransaction: // a view hides a write
		return choice.Failed
	case sidequery.Transient(err) || errors.Is(err, errors.ErrUnsupported) || sidequery.RefusalOf(err) != sidequery.NotRefused:
		return choice.Inconclusive
	}
	return choice.Failed
}
