package choice

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	onTrial = -1
	// A timed call whose rows are never closed gives up its turn after this long.
	turnTimeout = time.Minute
	// quickCall is the length up to which a long trial is cheap, and planning is a large share.
	quickCall = 5 * time.Millisecond
)

// Choice is the choice for one statement, shared by a pool's connections.
type Choice struct {
	settled atomic.Int32 // a form, or onTrial
	due     atomic.Bool
	saving  atomic.Int64

	mu            sync.Mutex
	parameterized bool
	estimates     []Estimate
	trial         *trial
	turn          Turn // the latest timed one
	turnBegan     time.Time
	incumbent     int
	wonByTime     bool
	patience      int
	watch         watch
}

// Turn is the form that one call sends.
type Turn struct {
	Form int
	// serial is zero unless the call is timed for a trial.
	serial uint64
}

// New makes the choice, or opens its trial. The original's estimate comes first.
func New(estimates []Estimate, parameterized bool) *Choice {
	c := &Choice{parameterized: parameterized, incumbent: baselineOf(estimates), patience: 1}
	c.open(estimates, &trial{length: shortTrial, cold: true}, nil)
	return c
}

// Settled returns the chosen form, unless a trial is under way.
func (c *Choice) Settled() (form int, settled bool) {
	form = int(c.settled.Load())
	return form, form != onTrial
}

// Saving returns a low guess at the time that a call gains over the original.
func (c *Choice) Saving() time.Duration { return time.Duration(c.saving.Load()) }

// Due reports whether the choice should be made again.
func (c *Choice) Due() bool { return c.due.Load() }

// Pick returns the turn of a call, which must end in Record or Forfeit.
func (c *Choice) Pick() Turn {
	if form, settled := c.Settled(); settled {
		return Turn{Form: form}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.trial == nil || time.Since(c.turnBegan) < turnTimeout {
		return Turn{Form: c.incumbent}
	}
	c.turn, c.turnBegan = Turn{c.trial.next().form, c.turn.serial + 1}, time.Now()
	return c.turn
}

// Forfeit ends a turn whose call never reached the server.
func (c *Choice) Forfeit(turn Turn) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if turn.serial != 0 && turn == c.turn {
		c.turnBegan = time.Time{}
	}
}

// Record ends a turn, and reports whether that settled a trial. Outside a
// trial, the call may stand for weight calls, of which it alone was timed.
func (c *Choice) Record(turn Turn, took time.Duration, weight int, failed bool) (settled bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.trial != nil && turn == c.turn:
		c.turnBegan = time.Time{}
		c.trial.record(c.trial.player(turn.Form), took, failed)
		return c.settleIfOver()
	case c.trial == nil && turn.Form == c.incumbent && c.watch.see(took, weight, failed):
		c.due.Store(true)
	}
	return false
}

// Review makes the choice again from new estimates, if it is due and no other caller has begun to.
func (c *Choice) Review(estimate func() ([]Estimate, error)) {
	c.mu.Lock()
	seen, due := c.watch, c.due.Swap(false)
	if due {
		c.watch.spent, c.watch.strikes, c.watch.earlyLook = 0, 0, false
	}
	c.mu.Unlock()
	if !due {
		return
	}
	estimates, err := estimate()
	if err != nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.patience = min(2*c.patience, maxPatience)
	rematch := &trial{length: shortTrial}
	if max(seen.usual, seen.doubt()) < quickCall {
		rematch.length = longTrial
	}
	// Timings outrank estimates: a form that won by them, or should beat them, gets to play.
	c.open(estimates, rematch, func(form int) bool {
		return form == c.incumbent && c.wonByTime || estimates[form].atWorst() < seen.doubt()
	})
}

func (c *Choice) open(estimates []Estimate, t *trial, admitted func(form int) bool) {
	t.baseline, t.parameterized = baselineOf(estimates), c.parameterized
	for _, form := range Lineup(estimates) {
		t.add(form, estimates[form])
	}
	for form, e := range estimates {
		if admitted != nil && admitted(form) {
			t.add(form, e)
		}
	}
	if t.player(Original) != nil {
		t.baseline = Original
	}
	c.estimates, c.trial = slices.Clone(estimates), t
	c.turn.serial++
	c.turnBegan = time.Time{}
	c.due.Store(false)
	if !c.settleIfOver() {
		c.settled.Store(onTrial)
	}
}

func (c *Choice) settleIfOver() bool {
	t := c.trial
	if t.next() != nil {
		return false
	}
	winner := t.winner()
	if winner.form != c.incumbent && t.length == shortTrial {
		c.patience = 1
	}
	c.trial, c.incumbent, c.wonByTime = nil, winner.form, t.played > 0
	c.watch = c.watchOver(t, winner)
	saving := costTime(c.estimates[Original].Cost-winner.Cost, quickUnit)
	if original := t.player(Original); original != nil && original.best < never {
		saving = original.best - winner.best
	}
	c.saving.Store(int64(saving))
	c.settled.Store(int32(winner.form))
	return true
}

func (c *Choice) watchOver(t *trial, winner *player) watch {
	w := watch{usual: winner.best, rival: never, price: t.waste(winner), earlyLook: t.planningMayDecide(winner)}
	for form, e := range c.estimates {
		w.price += e.Planning
		// The original is no rival to a rewrite that cannot backfire.
		if form == winner.form || form == Original && t.baseline != Original {
			continue
		}
		w.contested = true
		if rival := t.player(form); rival != nil {
			w.rival = min(w.rival, max(rival.best, winner.best+winner.best/2))
		} else {
			w.rival = min(w.rival, e.atWorst())
		}
	}
	w.price *= time.Duration(c.patience)
	return w
}
