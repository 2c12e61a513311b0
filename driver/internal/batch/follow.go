package batch

import (
	"math/bits"
	"slices"
)

const (
	// maxGap is how many keys a loop may pass over between two calls, and still count as following.
	maxGap = 16
	// searchSteps bounds the cells that one search looks at.
	searchSteps = 1 << 17
)

// trail is the place in a source that a loop has come to.
type trail struct {
	of      *lookup
	row     int
	keys    positions
	columns [maxValues]uint8 // for each of the keys
	gaps    int
}

func (t *trail) ahead() int { return t.of.source.rows - t.row - 1 }

// search looks for the trail that fits a lookup's latest calls best.
type search struct {
	// probes holds, for each position that may be a key, its values in those calls.
	probes   map[int][followedCalls]probe
	required positions
	anchor   int // a position in which the last two calls differ
	steps    int
	best     trail
}

// follow returns the trail with the fewest gaps, and among those the longest.
func (u *unit) follow(l *lookup) (t trail, found bool) {
	latest := l.recent[followedCalls-1]
	s := search{probes: map[int][followedCalls]probe{}, steps: searchSteps}
	for _, call := range l.recent {
		s.required |= differences(call, latest)
	}
	for i, v := range latest {
		if !l.varied.has(i) {
			continue
		}
		if v.kind == opaque || slices.ContainsFunc(l.recent[:], func(call []value) bool { return call[i].kind != v.kind }) {
			if s.required.has(i) {
				return trail{}, false
			}
			continue
		}
		var probes [followedCalls]probe
		for call := range probes {
			probes[call] = probeOf(l.recent[call][i])
		}
		s.probes[i] = probes
	}
	s.anchor = bits.TrailingZeros64(uint64(differences(l.recent[followedCalls-2], latest)))
	for _, other := range slices.Backward(u.lookups) {
		for column, kind := range other.source.kinds {
			if kind != opaque {
				s.inColumn(other, column)
			}
		}
	}
	return s.best, s.best.of != nil
}

// inColumn begins with the source's latest result, which is the likeliest.
func (s *search) inColumn(of *lookup, column int) {
	from, probes := &of.source, s.probes[s.anchor]
	for i := 0; i < from.rows && s.steps > 0; i, s.steps = i+1, s.steps-1 {
		row := from.latest + i
		if row >= from.rows {
			row -= from.rows
		}
		if !from.has(row, column, probes[followedCalls-1]) || row == 0 || from.repeats(row, column) {
			continue
		}
		t := trail{of: of, row: row, keys: 1 << s.anchor}
		t.columns[s.anchor] = uint8(column) //nolint:gosec // at most maxColumns
		if t.gaps = s.gaps(from, row, column, probes); t.gaps < 0 || !s.complete(&t) {
			continue
		}
		if s.best.of == nil || t.gaps < s.best.gaps || t.gaps == s.best.gaps && t.ahead() > s.best.ahead() {
			s.best = t
		}
		if t.gaps == 0 {
			return
		}
	}
}

// gaps counts the keys that were passed over if the calls had these values, the last from this row. It is negative if they did not.
func (s *search) gaps(from *source, row, column int, probes [followedCalls]probe) (gaps int) {
	for call := followedCalls - 1; call >= 0; call-- {
		passed := 0
		for ; !from.has(row, column, probes[call]); row, s.steps = row-1, s.steps-1 {
			if call == followedCalls-1 || row == 0 || passed > maxGap || s.steps <= 0 {
				return -1
			}
			if !from.repeats(row, column) {
				passed++
			}
		}
		gaps += max(passed-1, 0)
	}
	return gaps
}

// complete finds the columns for the rest of a key, and reports whether each part that must have one has.
func (s *search) complete(t *trail) bool {
	from := &t.of.source
	for i, probes := range s.probes {
		fewest := -1
		for column := 0; column < len(from.kinds) && i != s.anchor; column++ {
			if gaps := s.gaps(from, t.row, column, probes); gaps >= 0 && (fewest < 0 || gaps < fewest) {
				fewest, t.keys, t.columns[i] = gaps, t.keys|1<<i, uint8(column) //nolint:gosec // at most maxColumns
			}
		}
	}
	return s.required&^t.keys == 0
}

// calls returns the values of the latest call, and then those of at most limit calls to come whose answers are not at hand.
func (t *trail) calls(l *lookup, limit int) [][]value {
	from, latest := &t.of.source, l.latest()
	calls, key := [][]value{latest}, appendKey(nil, latest)
	taken, next := map[string]bool{string(key): true}, slices.Clone(latest)
	for row := t.row + 1; row < min(from.rows, t.row+keptRows*4) && len(calls) <= limit; row++ {
		whole := true
		for i := 0; i < len(next) && whole; i++ {
			if t.keys.has(i) {
				next[i], whole = from.value(row, int(t.columns[i]), latest[i].kind)
			}
		}
		if key = appendKey(key[:0], next); whole && !taken[string(key)] && l.answers[string(key)] == nil {
			taken[string(key)], calls = true, append(calls, slices.Clone(next))
		}
	}
	return calls
}
