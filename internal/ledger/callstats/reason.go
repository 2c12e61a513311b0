package callstats

import (
	"slices"
	"sync"
)

const maxReasons = 96

// Reason says why a statement was sent as written. It is an index, so that
// counting it needs no map.
type Reason uint8

// The reasons that the views and the tests know by name.
const (
	Other        Reason = iota
	NoCandidate         // nothing that a rule could match, so it was not parsed
	NoGain              // parsed, and no rule gained anything
	OptedOut            // by context, comment or connection
	Observing           // pgflat=observe
	Verifying           // pgflat=verify
	NotFaster           // gate 3
	Trial               // the original's turn in a timed trial
	Mismatch            // turned off by verify
	PrintGate           // gate 1
	DescribeGate        // gate 2
	Panic               // a rule panicked
)

var reasons = struct {
	sync.RWMutex
	labels []string
}{labels: []string{
	Other:        "other",
	NoCandidate:  "nothing to match",
	NoGain:       "nothing to gain",
	OptedOut:     "opted out",
	Observing:    "observe mode",
	Verifying:    "verify mode",
	NotFaster:    "not faster",
	Trial:        "timed trial",
	Mismatch:     "answers differed",
	PrintGate:    "print gate",
	DescribeGate: "describe gate",
	Panic:        "panic",
}}

// ReasonFor returns the reason with this label, which is a short fixed text
// without users' values. It takes a lock, so keep the result.
func ReasonFor(label string) Reason {
	reasons.Lock()
	defer reasons.Unlock()
	if i := slices.Index(reasons.labels, label); i >= 0 {
		return Reason(i)
	}
	if len(reasons.labels) == maxReasons {
		return Other
	}
	reasons.labels = append(reasons.labels, label)
	return Reason(len(reasons.labels) - 1)
}

func (r Reason) String() string {
	reasons.RLock()
	defer reasons.RUnlock()
	return reasons.labels[r]
}
