package choice

import (
	"math"
	"slices"
	"time"
)

const (
	shortTrial = 5
	// longTrial takes two forms past the five custom plans that PostgreSQL makes before a generic one.
	longTrial = 16

	clearLoss = 2.0
	// coldLoss replaces clearLoss for a statement's very first call, which finds every cache cold.
	coldLoss = 5.0
	// margin is how much faster than the baseline a challenger must be.
	margin = 1.1
	// failurePenalty makes a form whose call failed, or timed out, wait far longer for another.
	failurePenalty = 100

	customPlans = 5
	// never is the time of a form that has not finished a call.
	never = time.Duration(math.MaxInt64 / 16)
)

type player struct {
	Estimate
	form  int
	calls int
	best  time.Duration // noise only ever adds time
	spent time.Duration
	out   bool
}

// trial times forms against each other, one call at a time.
type trial struct {
	players       []*player
	baseline      int
	length        int
	played        int
	cold          bool
	parameterized bool
}

func (t *trial) add(form int, e Estimate) {
	if t.player(form) == nil {
		t.players = append(t.players, &player{Estimate: e, form: form, best: never})
	}
}

func (t *trial) player(form int) *player {
	if i := slices.IndexFunc(t.players, func(p *player) bool { return p.form == form }); i >= 0 {
		return t.players[i]
	}
	return nil
}

// next returns whose turn it is, or nil when the trial is over.
func (t *trial) next() *player {
	var next *player
	standing := 0
	for _, p := range t.players {
		if p.out {
			continue
		}
		standing++
		// Five calls leave one of three players without a second, and that must not be the baseline.
		secondCall := p.form == t.baseline && p.calls == 1 && len(t.players) > 2
		if next == nil || p.calls < next.calls || p.calls == next.calls && secondCall {
			next = p
		}
	}
	if standing < 2 || next.calls > 0 && (t.played >= t.length || next.calls >= t.length/2) {
		return nil
	}
	return next
}

func (t *trial) record(p *player, took time.Duration, failed bool) {
	t.played++
	p.calls++
	p.spent += took
	if !failed {
		p.best = min(p.best, took)
	}
	fastest := t.fastest()
	for _, p := range t.players {
		p.out = p.out || p.calls > 0 && t.hasLost(p, fastest.best)
	}
}

func (t *trial) hasLost(p *player, to time.Duration) bool {
	factor, allowance := clearLoss, time.Duration(0)
	switch {
	case p.calls == 1 && t.cold && p == t.players[0]:
		factor, allowance = coldLoss, 2*p.Planning+time.Millisecond
	case p.calls == 1:
		allowance = 2 * p.Planning
	case t.parameterized && p.calls <= customPlans:
		allowance = p.Planning
	}
	return float64(p.best-allowance) > factor*float64(to)
}

func (t *trial) fastest() *player {
	var fastest *player
	for _, p := range t.players {
		if !p.out && (fastest == nil || p.best < fastest.best) {
			fastest = p
		}
	}
	return fastest
}

func (t *trial) winner() *player {
	fastest := t.fastest()
	if baseline := t.player(t.baseline); baseline != nil && float64(baseline.best) <= margin*float64(fastest.best) {
		return baseline
	}
	return fastest
}

// planningMayDecide reports whether the baseline might beat the winner once it no longer plans every call.
func (t *trial) planningMayDecide(winner *player) bool {
	baseline := t.player(t.baseline)
	return t.parameterized && t.length < longTrial && baseline != nil && baseline != winner &&
		baseline.best-baseline.Planning < winner.best
}

// waste returns the time that the trial lost to slower forms.
func (t *trial) waste(winner *player) time.Duration {
	var waste time.Duration
	for _, p := range t.players {
		switch {
		case p == winner || winner.best == never:
		case p.best == never:
			waste += failurePenalty * (p.spent + winner.best)
		default:
			waste += max(p.spent-time.Duration(p.calls)*winner.best, 0)
		}
	}
	return waste
}
