package choice

import (
	"math"
	"sync"
	"time"
)

// Forever is the room of a call that has no deadline.
const Forever = time.Duration(math.MaxInt64)

// auditionFloor is added to every limit, for planning and a busy machine.
const auditionFloor = 10 * time.Millisecond

// Choice is the choice for one statement, shared by a pool's connections.
type Choice struct {
	mu        sync.Mutex
	estimates []Estimate
	general   *contest
	outliers  outliers
}

// Call is what the choice needs to know of a call.
type Call struct {
	// Values holds a hash of each bind value and literal, with its position.
	Values []uint64
	// Room is the time until the call's deadline.
	Room time.Duration
}

// Turn is the form that one call sends. It must end in Record, TimeOut, Abort or Forfeit.
type Turn struct {
	Form int
	// OnTrial is true while several forms are in the running.
	OnTrial bool
	// Expected is how long the form has taken, or zero if it was never timed.
	Expected time.Duration
	// Saving is the time that the form gains over the original. On trial it is the most that it could.
	Saving time.Duration
	// MayAudition is true when an audition may follow this call.
	MayAudition bool
	// Steady is true when the choice is settled for all values, so that calls may repeat it unseen for a while.
	Steady bool

	contest *contest
	serial  uint64 // zero unless the call holds the trial's turn
	opens   bool
	endless bool // the call has no deadline
}

// New opens the choice among forms with these estimates, the original's first.
func New(estimates []Estimate) *Choice {
	c := &Choice{estimates: estimates, general: newContest(estimates)}
	c.general.opener = Opener(estimates)
	return c
}

// Pick returns the turn of a call.
func (c *Choice) Pick(call Call) Turn {
	c.mu.Lock()
	defer c.mu.Unlock()
	contest := c.outliers.find(call.Values)
	if contest == nil {
		contest = c.general
	}
	opener := contest.opener
	form, holdsTurn := contest.pick(call)
	turn := Turn{Form: form, OnTrial: !contest.settled, Expected: contest.players[form].mean(), Saving: Forever, contest: contest}
	if original := &contest.players[Original]; original.calls > 0 {
		if turn.Saving = original.mean(); contest.settled {
			turn.Saving -= turn.Expected
		}
	}
	if holdsTurn {
		turn.serial = contest.turn
	}
	turn.opens, turn.endless = opener != contest.opener, call.Room == Forever
	turn.MayAudition = contest.nextAudition() != Original
	turn.Steady = contest.settled && !c.outliers.exist()
	return turn
}

// Champion returns the form that most calls get, unless a trial is under way.
func (c *Choice) Champion() (form int, settled bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.general.champion, c.general.settled
}

func (t Turn) release() {
	if t.serial != 0 && t.serial == t.contest.turn {
		t.contest.turnEnds = time.Time{}
	}
}

// Forfeit ends a turn that tells nothing about its form. It returns the original's, for a call that is yet to be sent.
func (c *Choice) Forfeit(turn Turn) Turn {
	c.mu.Lock()
	defer c.mu.Unlock()
	turn.release()
	if turn.opens {
		turn.contest.players[turn.Form].standing, turn.contest.opener = waiting, turn.Form
	}
	return Turn{OnTrial: turn.OnTrial, contest: turn.contest}
}

// Abort ends a turn whose call failed or was cancelled. That decides nothing,
// but a form that has never finished a call gets no other before an audition.
func (c *Choice) Abort(turn Turn) {
	c.mu.Lock()
	defer c.mu.Unlock()
	turn.release()
	if turn.opens {
		turn.contest.players[turn.Form].standing = waiting
	}
}

// Record ends a turn whose call succeeded, and reports whether a form has just won. The call stands for weight of them.
func (c *Choice) Record(turn Turn, values []uint64, took time.Duration, weight int) (won bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	turn.release()
	contest := turn.contest
	reigned := contest.settled && turn.Form == contest.champion
	wasSettled := contest.settled
	if reigned {
		contest.spent += time.Duration(weight-1) * min(took, contest.usual)
	}
	unusual := contest.record(turn.Form, took, turn.serial != 0)
	if reigned && contest == c.general {
		c.outliers.see(values, unusual, c.estimates)
	}
	return contest == c.general && contest.settled && !wasSettled
}

// TimeOut ends a turn whose call ran out of time.
func (c *Choice) TimeOut(turn Turn, took time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	turn.release()
	turn.contest.serverLimits = turn.contest.serverLimits || turn.endless
	turn.contest.timeOut(turn.Form, took)
}

// Outcome is how an audition ended.
type Outcome uint8

// The outcomes.
const (
	Inconclusive Outcome = iota // for a reason other than the form
	Finished
	CutOff
	Failed
)

// Audition follows a recorded turn whose call took this long. If an audition is due and fits in
// room, it has run make it, with that call's values.
func (c *Choice) Audition(turn Turn, took, room time.Duration, run func(form int, limit time.Duration) (time.Duration, Outcome)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	contest := turn.contest
	form, original := contest.nextAudition(), &contest.players[Original]
	// Values for which the call was unusually quick or slow would be no fair test.
	sent := contest.players[turn.Form].mean()
	if form == Original || original.calls == 0 || turn.Form != contest.leader() || contest.isBusy() || took < sent/3 || took > 3*sent {
		return
	}
	full := 2*took + auditionFloor
	if turn.Form != Original {
		full = 2*original.least() + auditionFloor
	}
	limit := min(full, room)
	if limit < full && limit <= 2*contest.players[form].cutAt {
		return
	}
	contest.takeTurn()
	held := Turn{contest: contest, serial: contest.turn}
	took, outcome := c.unlocked(func() (time.Duration, Outcome) { return run(form, limit) })
	held.release()
	switch {
	case outcome == Inconclusive:
	case outcome == CutOff && limit < full:
		contest.players[form].cutAt = limit
	default:
		contest.auditioned(form, took, outcome == Finished)
	}
}

func (c *Choice) unlocked(run func() (time.Duration, Outcome)) (time.Duration, Outcome) {
	c.mu.Unlock()
	defer c.mu.Lock()
	return run()
}
