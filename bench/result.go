package main

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// A query is slower through pgflat when it loses by both margins.
const (
	slowerRatio  = 1.05
	slowerMargin = 20 * time.Microsecond
)

// result holds the median times of one query.
type result struct {
	name       string
	bare, flat time.Duration
	reference  time.Duration // zero without a reference
	timeout    time.Duration // a time that equals this is a lower bound
	calls      int           // how often an application ran it
	rewritten  bool          // in most of the timed calls
	checked    bool          // false if too few forms finished to compare the rows
}

func (r result) speedUp() float64          { return float64(r.bare) / float64(r.flat) }
func (r result) referenceSpeedUp() float64 { return float64(r.bare) / float64(r.reference) }

func (r result) slower() bool { return clearlyLonger(r.flat, r.bare) }

// doubtfulGain reports a gain that noise could have made.
func (r result) doubtfulGain() bool {
	return clearlyLonger(r.bare, r.flat) && (!r.rewritten || r.speedUp() < 2)
}

func clearlyLonger(a, b time.Duration) bool {
	return float64(a) > slowerRatio*float64(b) && a-b > slowerMargin
}

func withReference(results []result) []result {
	return slices.DeleteFunc(slices.Clone(results), func(r result) bool { return r.reference == 0 })
}

func geometricMean(results []result, ratio func(result) float64) float64 {
	sum := 0.0
	for _, r := range results {
		sum += math.Log(ratio(r))
	}
	return math.Exp(sum / float64(len(results)))
}

func bySpeedUp(a, b result) int { return cmp.Compare(a.speedUp(), b.speedUp()) }
