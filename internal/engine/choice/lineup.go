// Package choice picks which form of a statement to send, by the time that calls take.
//
// The original is always a rival. A rewrite first runs in an audition: after one of the
// program's calls, under a time limit, with its rows thrown away. If it finishes, it takes
// turns with the others on real calls until one is left. docs/architecture.md has the diagram.
package choice

import (
	"cmp"
	"slices"
	"time"
)

// Original is the index of the statement as written. The rewrites follow it.
const Original = 0

const (
	// lopsided is the ratio of estimates beyond which the dearer form is not worth an audition.
	lopsided = 10
	// callCost stands for what any call costs, so that tiny estimates are never lopsided.
	callCost = 10
	// slowUnit is about the longest that a unit of the planner's cost takes.
	slowUnit = 10 * time.Microsecond
)

// Estimate is what is known about a form before it runs.
type Estimate struct {
	Cost float64
	// Risky is true when a rule that can backfire made the form.
	Risky bool
	// LastResort is true of a form that the planner expects to lose, and that can win only where the planner errs.
	LastResort bool
}

func (e Estimate) weight() float64 { return e.Cost + callCost }

// Misjudged reports whether a form took far longer than its estimate allows. Other estimates then prove nothing either.
func (e Estimate) Misjudged(took time.Duration) bool {
	return float64(took-leeway) > e.weight()*float64(slowUnit)
}

// Outclasses reports whether a is estimated far cheaper than b.
func Outclasses(a, b Estimate) bool { return lopsided*a.weight() < b.weight() }

// Lineup returns the rewrites that the estimates leave in the running, the cheapest first.
func Lineup(estimates []Estimate) (forms []int) {
	cheapest := slices.MinFunc(estimates, func(a, b Estimate) int { return cmp.Compare(a.Cost, b.Cost) })
	for form := Original + 1; form < len(estimates); form++ {
		if !estimates[form].LastResort && !Outclasses(cheapest, estimates[form]) {
			forms = append(forms, form)
		}
	}
	slices.SortStableFunc(forms, func(a, b int) int { return cmp.Compare(estimates[a].Cost, estimates[b].Cost) })
	return forms
}

// Opener returns the rewrite that may go out once with no audition, or else Original:
// the one that only removes work, if it is estimated no dearer.
func Opener(estimates []Estimate) int {
	const rounding = 1.01
	for form, e := range estimates {
		if form != Original && !e.Risky && e.weight() <= rounding*estimates[Original].weight() {
			return form
		}
	}
	return Original
}
