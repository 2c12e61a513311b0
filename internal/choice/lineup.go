// Package choice is gate 3: it picks which form of a statement to send.
//
// A lopsided estimate decides. A close one is settled by a trial on the
// program's own calls. The choice is made again when timings drift, and now and
// then within a small share of the time spent.
package choice

import (
	"cmp"
	"slices"
	"time"
)

// Original is the index of the statement as written. The rewrites follow it.
const Original = 0

const (
	// lopsided is the ratio of estimates beyond which the dearer form is not tried.
	lopsided = 10
	// clearlyWorse is the ratio at which even a rewrite that cannot backfire must earn its place.
	clearlyWorse = 1.1
	// callCost stands for what any call costs, so that tiny estimates are never lopsided.
	callCost = 10
	// maxPlayers is as many as five calls can judge.
	maxPlayers = 3

	// A unit of the planner's cost takes roughly between these two times.
	quickUnit = time.Microsecond
	slowUnit  = 10 * time.Microsecond
)

// Estimate is what is known about a form before it runs.
type Estimate struct {
	Cost float64
	// Risky is true when a rule that can backfire made the form.
	Risky bool
	// Planning is how long EXPLAIN took, which is about what a first call adds.
	Planning time.Duration
}

func (e Estimate) weight() float64 { return e.Cost + callCost }

// atWorst is the longest that the form should take, if its estimate is any good.
func (e Estimate) atWorst() time.Duration {
	return costTime(e.Cost, slowUnit) + 2*e.Planning + time.Millisecond
}

func costTime(cost float64, unit time.Duration) time.Duration {
	return time.Duration(min(cost*float64(unit), float64(time.Hour)))
}

// Lineup returns the forms that the estimates leave in the running, in their
// order of play: rewrites first, the cheapest before the others.
func Lineup(estimates []Estimate) []int {
	baseline := baselineOf(estimates)
	cheapest := estimates[baseline].weight()
	var players []int
	for form, e := range estimates {
		if form != baseline && form != Original {
			players = append(players, form)
			cheapest = min(cheapest, e.weight())
		}
	}
	hopeless := func(form int) bool { return estimates[form].weight() > lopsided*cheapest }
	players = slices.DeleteFunc(players, hopeless)
	slices.SortStableFunc(players, func(a, b int) int { return cmp.Compare(estimates[a].Cost, estimates[b].Cost) })
	players = players[:min(len(players), maxPlayers-1)]
	if !hopeless(baseline) {
		players = append(players, baseline)
	}
	return players
}

// baselineOf returns the form to beat: the rewrite that cannot backfire, or else the original.
func baselineOf(estimates []Estimate) int {
	for form, e := range estimates {
		if form != Original && !e.Risky && e.weight() <= clearlyWorse*estimates[Original].weight() {
			return form
		}
	}
	return Original
}
