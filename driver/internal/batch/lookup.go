package batch

import (
	"database/sql/driver"
	"slices"
	"time"
)

// followedCalls is how many different calls must follow a source before its next rows count as the next keys.
const followedCalls = 3

// Answer is the result of one call. Its rows are shared, and must not be written to.
type Answer struct {
	Header Header
	Rows   [][]driver.Value

	batch *batch
	index int
	bytes int
	used  bool
}

// lookup is one shape of query within a unit.
type lookup struct {
	shape    string
	hash     uint64
	calledAt uint64
	source   source
	retired  bool // the unit no longer has it

	streak
	recent [followedCalls][]value // the latest last
	pace

	answers   map[string]*Answer // by the values of their call
	fetchedAt time.Duration      // of the latest
	fetching  bool
	// restarts tells a batch on its way that it is no longer wanted.
	restarts uint64
}

// streak is the calls of a lookup under one view.
type streak struct {
	view     view
	calls    int
	distinct int
	varied   positions
	// unused counts the answers that no call has asked for. Holding it to calls bounds the waste.
	unused  int
	batched bool
}

// pace is what a lookup has learnt about when to try a batch, and how large.
type pace struct {
	seen bool          // it has been called before
	took time.Duration // a call by itself
	// most bounds a batch by the time and the memory that the last one took. It is zero before that.
	most int
	// slow and failures count batches in a row, and misses searches in a row that found too few keys.
	slow, failures, misses int
	// pause and skip count the calls to let pass after those. A batch of any other lookup ends the skip.
	pause, skip int
	batches     int
}

func (l *lookup) see(values []value) {
	l.calls++
	latest := l.recent[followedCalls-1]
	if len(latest) != len(values) {
		l.distinct = 0
	}
	if l.distinct > 0 {
		differing := differences(latest, values)
		if l.varied |= differing; differing == 0 {
			return
		}
	}
	l.distinct++
	oldest := l.recent[0]
	copy(l.recent[:], l.recent[1:])
	l.recent[followedCalls-1] = append(oldest[:0], values...)
}

func differences(a, b []value) (differing positions) {
	for i := range a {
		if a[i] != b[i] {
			differing |= 1 << i
		}
	}
	return differing
}

// due reports whether this call is to look for keys ahead.
func (l *lookup) due(u *unit) bool {
	if l.batches != u.batches {
		l.batches, l.skip, l.misses = u.batches, 0, 0
	}
	switch {
	case l.pause > 0:
		l.pause--
	case l.skip > 0:
		l.skip--
	default:
		return !l.fetching && l.distinct >= followedCalls && l.allowance() >= l.fewest()
	}
	return false
}

// allowance is how many keys may be fetched beside the call's own.
func (l *lookup) allowance() int {
	if l.most == 0 {
		return min(l.calls-l.unused, firstKeys-1)
	}
	return min(l.calls-l.unused, l.most-1)
}

// fewest is how many make that worth while. A streak's first batch may have to pay for the vetting.
func (l *lookup) fewest() int {
	if l.batched {
		return 1
	}
	return 3
}

func (l *lookup) missed() {
	const longestSkip = 128
	l.misses = min(l.misses+1, longestSkip)
	l.skip = min(l.misses*l.misses/4, longestSkip)
}

func (l *lookup) failed(keys int) {
	l.failures = min(l.failures+1, 16)
	l.pause, l.most = keys<<l.failures, 0
}

func (u *unit) dropAnswers(l *lookup) {
	u.dropIf(l, func(*Answer) bool { return true })
	l.answers = nil
	l.restarts++
}

func (u *unit) dropIf(l *lookup, drops func(*Answer) bool) {
	bytes := 0
	for key, a := range l.answers {
		if drops(a) {
			bytes += a.bytes
			delete(l.answers, key)
		}
	}
	u.shrink(bytes)
}

// restart drops a lookup's answers, and makes it earn its next batch anew.
func (u *unit) restart(l *lookup) {
	u.dropAnswers(l)
	l.streak = streak{view: l.view}
}

func (u *unit) clear(l *lookup) {
	u.restart(l)
	u.shrink(l.source.reset())
	l.pace = pace{}
	for _, values := range l.recent {
		clear(values)
	}
}

func (l *lookup) latest() []value { return slices.Clone(l.recent[followedCalls-1]) }
