package choice

import "time"

const (
	// reviewRatio keeps the cost of unprompted reviews to a fiftieth of the time spent.
	reviewRatio = 50
	maxPatience = 64

	driftRatio = 3
	// driftFloor is below the noise of a busy machine.
	driftFloor = 500 * time.Microsecond
	// strikesToDrift is how many odd calls in a row are no accident. Each grave delay counts as all of them.
	strikesToDrift = 3
	graveDelay     = time.Second

	// callsToGeneric is when the winner of a short trial has been on its generic plan for a while.
	callsToGeneric = 10
)

// watch follows the calls of a settled choice, and tells when to make it again.
type watch struct {
	usual time.Duration // the best of the first calls
	// rival is what the best other form took in the trial, or else should take at worst.
	rival time.Duration
	// price is what making the choice cost, times the patience that its confirmations have earned.
	price time.Duration
	// contested is false for a rewrite that cannot backfire and has no rival.
	contested bool
	// earlyLook asks for a long trial soon, since generic plans may turn the short one's verdict.
	earlyLook bool

	calls   int
	strikes int
	spent   time.Duration
	// struck is the shortest of the odd calls in a row.
	struck time.Duration
}

// see takes a call that stands for weight calls, and reports whether a review is due.
func (w *watch) see(took time.Duration, weight int, failed bool) bool {
	if w.calls < strikesToDrift && !failed {
		w.usual = min(w.usual, took)
	}
	w.calls += weight
	w.spent += took * time.Duration(weight)
	w.count(took, failed)
	paidFor := w.spent >= reviewRatio*w.price
	if !w.contested {
		return paidFor && w.drifted()
	}
	if w.drifted() {
		return w.spent >= 2*w.price
	}
	// A review amid odd calls would take them for the usual.
	return w.strikes == 0 && (paidFor || w.earlyLook && w.calls >= callsToGeneric)
}

func (w *watch) count(took time.Duration, failed bool) {
	slow := took > min(driftRatio*w.usual, w.rival)+driftFloor
	quick := !failed && w.usual < never && driftRatio*took+driftFloor < w.usual
	switch {
	case !slow && !quick:
		w.strikes = 0
		return
	case w.strikes == 0 || took < w.struck:
		w.struck = took
	}
	w.strikes++
	if slow && took > graveDelay && took > lopsided*w.rival {
		w.strikes += strikesToDrift
	}
}

func (w *watch) drifted() bool { return w.strikes >= strikesToDrift }

// doubt returns a time that the form now takes, if that is more than was expected.
func (w *watch) doubt() time.Duration {
	if w.drifted() && w.struck > min(w.usual, w.rival) {
		return w.struck
	}
	return 0
}
