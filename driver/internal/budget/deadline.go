package budget

import (
	"context"
	"time"
)

// patience is how many calls in a row must run out of time, or leave too little, before the rule bends.
const patience = 3

// Room returns the time until ctx's deadline.
func Room(ctx context.Context) time.Duration {
	if deadline, ok := ctx.Deadline(); ok {
		return time.Until(deadline)
	}
	return Unlimited
}

// TimedOut notes a call that ran out of time.
func (a *Account) TimedOut() { a.timeouts.Add(1) }

// Before returns the time that may be spent ahead of a call with this much room. Nobody knows yet how much the
// call itself needs, so it is next to nothing, unless the statement's calls keep running out of time anyway.
func (a *Account) Before(room time.Duration) time.Duration {
	switch {
	case room == Unlimited:
		return Unlimited
	case a.timeouts.Load() >= patience:
		return room / 2
	}
	return room / 50
}

// After returns the time that may be spent once a call has its answer, and this much room left.
// The deadline may be meant for further calls, so most is left to those. But a call that takes up its
// deadline by itself would never get a look. Outside a transaction, one such call now and then returns late.
func (a *Account) After(took, room time.Duration, idle bool) time.Duration {
	switch {
	case room == Unlimited:
		return Unlimited
	case a.starved.Load() < patience:
		return room / 4
	case took >= room && idle:
		return max(3*took, 5*firstExchange)
	}
	return room * 3 / 4
}

// Starved takes whether the time that After gave was too short to get anything done.
func (p *Purse) Starved(a *Account, starved bool) {
	if !starved {
		a.starved.Store(0)
		return
	}
	a.starved.Add(1)
	// The last exchange may have been slow by chance, and no other will correct it.
	if measured := p.exchange.get(); measured > 0 {
		p.exchange.set(max(measured-measured/16, 2*p.Trip()))
	}
}
