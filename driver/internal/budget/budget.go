// Package budget decides when pgflat may spend time of its own on a program's call.
//
// Thinking is paid for out of measured time: a pool starts with an allowance, and after that a
// statement gets a look when its own calls have taken a multiple of what that costs.
package budget

import (
	"math"
	"sync/atomic"
	"time"
)

// Unlimited is more time than anything takes.
const Unlimited = time.Duration(math.MaxInt64)

const (
	allowance = time.Second
	// overhead is the part of the calls' time that goes to looks for which no statement has paid by itself.
	overhead = 100
	// freeLooks is how many looks at one statement the allowance pays for.
	freeLooks = 16

	// Until they are measured, an exchange with the server is taken to be slow and a renewal quick. Each errs on its safe side.
	firstExchange = 20 * time.Millisecond
	firstRenewal  = 250 * time.Microsecond
	// perByte is about what one pass over a statement takes: the rules', or the server's.
	perByte = 2 * time.Microsecond
)

var start = time.Now()

// Now reads the monotonic clock alone, which is cheaper than time.Now.
func Now() time.Duration { return time.Since(start) }

// gauge is a duration that goroutines share. An update may be lost, which no estimate minds.
type gauge struct{ nanoseconds atomic.Int64 }

func (g *gauge) get() time.Duration  { return time.Duration(g.nanoseconds.Load()) }
func (g *gauge) set(d time.Duration) { g.nanoseconds.Store(int64(d)) }
func (g *gauge) add(d time.Duration) { g.nanoseconds.Add(int64(d)) }

// price is a low guess at what a question takes. It rises slowly, since one that is too high would never be tested again.
type price struct{ last gauge }

func (p *price) get() time.Duration { return max(p.last.get(), firstRenewal) }

func (p *price) paid(took time.Duration) { p.last.set(min(took, p.get()+p.get()/4)) }

// Purse is one pool's allowance, and what it has learnt about prices. Its zero value is full.
type Purse struct {
	spent, exchange, trip gauge
	renewal, introduction price
}

// Pass returns what one pass over a statement of this size is expected to take.
func Pass(size int) time.Duration { return time.Duration(size) * perByte }

// Exchange returns a high guess at one exchange with the server about a short statement.
func (p *Purse) Exchange() time.Duration {
	if measured := p.exchange.get(); measured > 0 {
		return measured
	}
	return firstExchange
}

// Exchanged takes the time of one.
func (p *Purse) Exchanged(took time.Duration) {
	p.exchange.set(max(took, (3*p.exchange.get()+took)/4))
	p.sawTrip(took)
}

// Renewal returns a low guess at what it takes to renew a lease.
func (p *Purse) Renewal() time.Duration { return p.renewal.get() }

// Renewed takes the time of a renewal.
func (p *Purse) Renewed(took time.Duration) { p.renewal.paid(took) }

// Introduction returns a low guess at what it takes to ask who a session is.
func (p *Purse) Introduction() time.Duration { return p.introduction.get() }

// Introduced takes the time of that question.
func (p *Purse) Introduced(took time.Duration) { p.introduction.paid(took) }

// Trip returns the quickest round trip so far.
func (p *Purse) Trip() time.Duration { return p.trip.get() }

func (p *Purse) sawTrip(took time.Duration) {
	if trip := p.trip.get(); took < trip || trip == 0 {
		p.trip.set(took)
	}
}

// Account is what the calls of one statement have paid in.
type Account struct {
	credit gauge
	looks  atomic.Int32
	// setback is set while the last thing that was tried for the statement has come to nothing.
	setback  atomic.Bool
	timeouts atomic.Int32
	starved  atomic.Int32
}

// Earn takes the time of a call.
func (p *Purse) Earn(a *Account, took time.Duration) {
	a.credit.add(took)
	if p.spent.get() > 0 {
		p.spent.add(-took / overhead)
	}
}

// Answered takes the time of a call that succeeded.
func (p *Purse) Answered(a *Account, took time.Duration) {
	p.sawTrip(took)
	if a.timeouts.Load() != 0 {
		a.timeouts.Store(0)
	}
}

// Spend takes the time that a look took.
func (p *Purse) Spend(took time.Duration) { p.spent.set(min(p.spent.get()+took, allowance)) }

// Fund reports whether a look at this price may begin. Each one that the allowance
// does not cover waits twice as long as the last, since looks may come to nothing for ever.
func (p *Purse) Fund(a *Account, price time.Duration) bool {
	if p.Treat(a, price) {
		return true
	}
	if a.credit.get() < time.Duration(min(int64(1)<<min(a.looks.Load(), freeLooks), overhead))*price {
		return false
	}
	a.credit.set(0)
	a.looks.Add(1)
	return true
}

// Treat is Fund by the allowance alone.
func (p *Purse) Treat(a *Account, price time.Duration) bool {
	return a.looks.Load() < freeLooks && p.spent.get()+price <= allowance && a.looks.Add(1) > 0
}

// Spare reports whether the calls have paid for a look that is likely to find nothing new.
func (a *Account) Spare(price time.Duration) bool {
	if a.credit.get() < 2*overhead*price {
		return false
	}
	a.credit.set(0)
	return true
}

// Note takes whether the last thing that was tried for the statement came to anything.
func (a *Account) Note(fruitful bool) {
	if a.setback.Load() == fruitful {
		a.setback.Store(!fruitful)
	}
}

// MayRetry reports whether something that would pay for itself may be tried. After a setback it needs funding.
func (p *Purse) MayRetry(a *Account) bool { return !a.setback.Load() || p.Fund(a, p.Exchange()) }
