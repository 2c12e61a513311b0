package choice

import (
	"slices"
	"time"
)

type standing uint8

const (
	waiting standing = iota // for its audition
	playing                 // on the program's calls
	out                     // until the next rematch
)

// player is one form's part in a contest.
type player struct {
	Estimate
	standing standing
	// spared is set once it has had a second audition, after a loss that may have been bad luck.
	spared bool
	// cutAt is the longest limit, short of the full one, that an audition has run into.
	cutAt time.Duration

	calls    int
	recent   [4]time.Duration
	timeouts int // in a row
	gaveUpAt time.Duration
}

func (p *player) add(took time.Duration) {
	p.recent[p.calls%len(p.recent)] = took
	p.calls, p.timeouts = p.calls+1, 0
}

func (p *player) samples() []time.Duration { return p.recent[:min(p.calls, len(p.recent))] }

func (p *player) sum() (sum time.Duration) {
	for _, took := range p.samples() {
		sum += took
	}
	return sum
}

func (p *player) mean() time.Duration { return p.sum() / time.Duration(max(len(p.samples()), 1)) }

// forgiving is the mean without the worst call, which may have waited for a lock or a core.
func (p *player) forgiving() time.Duration {
	if n := len(p.samples()); n > 1 {
		return (p.sum() - slices.Max(p.samples())) / time.Duration(n-1)
	}
	return p.sum()
}

func (p *player) least() time.Duration {
	if p.calls == 0 {
		return 0
	}
	return slices.Min(p.samples())
}
