package choice

import (
	"time"
)

const (
	// trialCalls is the most that a trial takes.
	trialCalls = 16
	// margin is how much faster than the original a rewrite must be.
	margin = 1.1
	// leeway is what planning and cold caches may add to a form's early calls. PostgreSQL plans the first customPlans anew.
	leeway      = time.Millisecond
	customPlans = 5
	// doomedAfter is how many timeouts in a row show that a form cannot meet the program's deadlines.
	doomedAfter = 3

	// A rematch waits until calls have taken this many times what the last trial wasted.
	rematchRatio = 50
	maxPatience  = 64
	// The champion loses its place when its calls have been over their mark by this many calls' worth.
	overdraft = 8
)

// clearLoss is how much slower than the leader a form must be to drop out, after one, two, three, and more calls.
var clearLoss = [...]float64{3, 2, 1.5, 1.25}

// contest is the choice among the forms for one kind of call. While several are playing, that is a trial.
type contest struct {
	players []player
	opener  int // Original once it has gone out
	// serverLimits is true once a call with no deadline has run out of time, as under statement_timeout.
	serverLimits bool

	// A trial sends one rewrite at a time. A call whose rows are never closed gives up its turn after a while.
	turn      uint64
	turnEnds  time.Time
	turnLasts time.Duration
	played    int
	spent     time.Duration // in this trial, and from its end on
	reign
}

// reign follows the one form that is left.
type reign struct {
	settled  bool
	champion int
	patience int
	price    time.Duration
	// mark is the time that the champion must stay under, and credit is by how much it has.
	mark, credit time.Duration
	usual        time.Duration
}

func newContest(estimates []Estimate) *contest {
	c := &contest{players: make([]player, len(estimates)), turnLasts: time.Minute, reign: reign{patience: 1}}
	for form, e := range estimates {
		c.players[form].Estimate = e
	}
	c.players[Original].standing = playing
	return c
}

// score is generous to the original alone: in doubt it wins.
func (c *contest) score(form int) time.Duration {
	if form == Original {
		return time.Duration(float64(c.players[form].forgiving()) / margin)
	}
	return c.players[form].mean()
}

// leader returns the fastest form that is playing. No rewrite leads before the original has been timed.
func (c *contest) leader() int {
	leader := -1
	for form := range c.players {
		if p := &c.players[form]; p.standing == playing && p.calls > 0 && (leader < 0 || c.score(form) < c.score(leader)) {
			leader = form
		}
	}
	if c.players[Original].calls == 0 {
		return Original
	}
	return max(leader, Original)
}

// pick returns the form for a call, and whether it holds the trial's turn.
func (c *contest) pick(call Call) (form int, holdsTurn bool) {
	original := &c.players[Original]
	switch {
	case c.opener != Original && call.Room > max(time.Second, rematchRatio*original.mean()) && !c.isBusy():
		form, c.opener, c.settled = c.opener, Original, false
		c.players[form].standing = playing
	case c.settled:
		return c.champion, false
	case c.isBusy():
		return c.leader(), false
	case original.calls == 0 && original.timeouts >= doomedAfter && (call.Room < Forever || c.serverLimits):
		// The call would fail as written, so no rewrite can do worse.
		if form = c.cheapest(func(p *player) bool { return p.standing != out }); form == Original {
			return Original, false
		}
		c.players[form].standing = playing
	case original.calls == 0:
		return Original, false
	default:
		form = c.leader()
		for other := len(c.players) - 1; other >= Original; other-- {
			if p := &c.players[other]; p.standing == playing && p.calls < c.players[form].calls && 2*p.mean() < call.Room {
				form = other
			}
		}
	}
	c.takeTurn()
	return form, true
}

func (c *contest) isBusy() bool {
	if c.turnEnds.IsZero() {
		return false
	}
	if time.Now().Before(c.turnEnds) {
		return true
	}
	c.turnEnds, c.turnLasts = time.Time{}, 4*c.turnLasts
	return false
}

func (c *contest) takeTurn() {
	c.turn++
	c.turnEnds = time.Now().Add(c.turnLasts)
}

// cheapest returns the rewrite with the least estimate among those that pass a test, or Original.
func (c *contest) cheapest(test func(*player) bool) (cheapest int) {
	for form := Original + 1; form < len(c.players); form++ {
		if p := &c.players[form]; test(p) && (cheapest == Original || p.Cost < c.players[cheapest].Cost) {
			cheapest = form
		}
	}
	return cheapest
}

// nextAudition returns the rewrite whose audition is due, or Original.
func (c *contest) nextAudition() int {
	leader := &c.players[c.leader()]
	return c.cheapest(func(p *player) bool {
		return p.standing == waiting && (!p.LastResort && !Outclasses(leader.Estimate, p.Estimate) || leader.Misjudged(leader.least()))
	})
}

// record takes the time of a call, and reports whether the champion found it unusually slow.
func (c *contest) record(form int, took time.Duration, heldTurn bool) (unusual bool) {
	p := &c.players[form]
	if p.standing != playing {
		return false
	}
	p.add(took)
	c.spent += took
	if c.settled {
		return c.watch(took)
	}
	if heldTurn {
		c.played++
	}
	// A form that outlasts the program's deadlines takes at least that long.
	if original := &c.players[Original]; original.calls == 0 && original.timeouts >= doomedAfter {
		original.add(original.gaveUpAt)
		original.add(original.gaveUpAt)
	}
	c.judge()
	return false
}

// timeOut takes a call that was given up. One such call decides nothing: the program may only have changed its mind.
func (c *contest) timeOut(form int, took time.Duration) {
	p := &c.players[form]
	if p.timeouts++; p.timeouts == 1 || took < p.gaveUpAt {
		p.gaveUpAt = took
	}
	switch overdue := p.gaveUpAt > c.players[Original].mean() || p.calls == 0; {
	case c.settled && p.timeouts >= doomedAfter && took > c.mark:
		c.rematch()
	case !c.settled && form != Original && overdue && p.standing == playing:
		p.standing = waiting // it may be the cause, so it gets no more real calls before an audition
		if p.timeouts >= doomedAfter || c.players[Original].timeouts >= doomedAfter {
			p.standing = out
		}
	}
}

func (c *contest) judge() {
	if c.players[Original].calls == 0 {
		return
	}
	leader, left := c.leader(), 0
	for form := range c.players {
		p := &c.players[form]
		if p.standing == playing && form != leader && c.hasLost(form, leader) {
			p.standing = out
			if unlucky := p.calls == 1 || 2*p.least() < c.score(leader); unlucky && form != Original && !p.spared {
				*p = player{Estimate: p.Estimate, spared: true}
			}
		}
		if p.standing == playing {
			left++
		}
	}
	if left == 1 {
		c.crown(leader)
	}
}

func (c *contest) hasLost(form, leader int) bool {
	p, best := &c.players[form], &c.players[leader]
	calls, took := min(p.calls, best.calls), c.score(form)
	switch {
	case calls == 0:
		return false
	case c.played >= trialCalls:
		return true
	case form == Original && p.calls == 1 && 2*best.weight() > p.weight():
		return false // its one call may have been unlucky, and the estimates do not bear the loss out
	case p.calls <= customPlans:
		took -= leeway
	}
	return float64(took) > clearLoss[min(calls, len(clearLoss))-1]*float64(c.score(leader))
}

func (c *contest) crown(form int) {
	p := &c.players[form]
	if form != c.champion {
		c.patience = 1
	}
	wasted := max(c.spent-time.Duration(p.calls+c.played)*p.mean()/2, c.players[Original].mean()) + p.mean()
	c.settled, c.champion, c.price, c.spent, c.usual = true, form, wasted, 0, p.least()
	// The original has no rival to stay under, but calls that grow much slower may have come to need a rewrite.
	if c.mark = c.players[Original].mean(); form == Original {
		c.mark *= 3
	}
	c.credit = c.mark * time.Duration(overdraft*c.patience)
}

func (c *contest) watch(took time.Duration) (unusual bool) {
	unusual = took > 4*c.usual+leeway
	c.usual = min(took, c.usual+c.usual/16)
	c.credit = min(c.credit+c.mark-took, c.mark*time.Duration(overdraft*c.patience))
	if c.credit < 0 || c.spent > c.price*time.Duration(rematchRatio*c.patience) {
		c.rematch()
	}
	return unusual
}

// rematch has the champion play the original, and the other rewrites audition again.
func (c *contest) rematch() {
	for form := range c.players {
		p := &c.players[form]
		if *p = (player{Estimate: p.Estimate}); form == Original || form == c.champion {
			p.standing = playing
		}
	}
	c.settled, c.played, c.spent, c.patience = false, 0, 0, min(2*c.patience, maxPatience)
}

// auditioned takes the outcome of an audition. One that was cut off took as long as its limit.
func (c *contest) auditioned(form int, took time.Duration, finished bool) {
	p, leader := &c.players[form], &c.players[c.leader()]
	if p.standing != waiting {
		return
	}
	if form == c.opener {
		c.opener = Original
	}
	if !finished || float64(took-2*leeway) > clearLoss[0]*float64(leader.mean()) {
		p.standing, c.price = out, c.price+took
		return
	}
	p.standing = playing
	if c.settled {
		c.settled, c.spent = false, 0
		c.played = min(c.played, trialCalls/2)
	}
}
