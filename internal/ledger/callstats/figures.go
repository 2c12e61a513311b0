package callstats

import (
	"math"
	"time"
)

// Totals are a ledger's overall counters at one moment.
type Totals struct {
	Since                           time.Time
	Rewritten                       uint64
	Passed                          map[Reason]uint64
	CacheHits, CacheMisses          uint64
	Verified, Mismatches, Forgotten uint64
	Batching                        Batching
	// Time is that of all the queries that succeeded.
	Time time.Duration
}

// Usage is how often one form was sent, and its mean latency.
type Usage struct {
	Calls, Timed      uint64
	Latency, P50, P99 time.Duration
}

// Figures are a shape's counters at one moment.
type Figures struct {
	ID, SQL                  string
	Outcome                  Outcome
	Original, Rewritten      Usage
	Reason                   Reason // of the latest call that was sent as written
	EstimatedGain            float64
	Verified, Mismatches     uint64
	Difference               string
	Spent, Auditions, CutOff time.Duration
	Verdict                  Verdict
}

// Totals sums the stripes.
func (l *Ledger) Totals() Totals {
	l.start()
	t := Totals{Since: l.since, Passed: map[Reason]uint64{}, Verified: l.verified.Load(), Mismatches: l.mismatches.Load()}
	for i := range l.stripes {
		stripe := &l.stripes[i]
		t.Rewritten += stripe.rewritten.Load()
		t.CacheHits += stripe.hits.Load()
		t.CacheMisses += stripe.misses.Load()
		t.Time += time.Duration(stripe.nanoseconds.Load()) //nolint:gosec // 292 years
		stripe.batching.addTo(&t.Batching)
		for why := range stripe.passed {
			if n := stripe.passed[why].Load(); n > 0 {
				t.Passed[Reason(why)] += n
			}
		}
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	t.Forgotten = l.evicted
	return t
}

// Shapes returns the figures of every shape that the ledger holds.
func (l *Ledger) Shapes() []Figures {
	l.mu.Lock()
	defer l.mu.Unlock()
	return figuresOf(l.shapes)
}

func figuresOf(shapes map[string]*Shape) []Figures {
	all := make([]Figures, 0, len(shapes))
	for _, s := range shapes {
		all = append(all, s.figures())
	}
	return all
}

func (s *Shape) figures() Figures {
	f := Figures{
		ID: s.id, SQL: s.sql, Outcome: *s.outcome.Load(),
		Original: s.usage(Original), Rewritten: s.usage(Rewritten),
		Reason:        Reason(s.reason.Load()),
		EstimatedGain: math.Float64frombits(s.gain.Load()),
		Verified:      s.verified.Load(), Mismatches: s.mismatches.Load(),
		Spent: time.Duration(s.spent.Load()), Auditions: time.Duration(s.auditions.Load()), CutOff: time.Duration(s.cutOff.Load()),
		Verdict: Verdict(s.verdict.Load()), //nolint:gosec // only verdicts are stored
	}
	f.Original.P50, f.Original.P99 = s.times[Original].quantile(0.5), s.times[Original].quantile(0.99)
	f.Rewritten.P50, f.Rewritten.P99 = s.times[Rewritten].quantile(0.5), s.times[Rewritten].quantile(0.99)
	if difference := s.difference.Load(); difference != nil {
		f.Difference = *difference
	}
	return f
}

func (s *Shape) usage(form Form) Usage {
	var u Usage
	var weight, nanoseconds uint64
	for i := range s.stripes {
		f := &s.stripes[i].forms[form]
		u.Calls += f.calls.Load()
		u.Timed += f.timed.Load()
		weight += f.weight.Load()
		nanoseconds += f.nanoseconds.Load()
	}
	u.Latency = time.Duration(nanoseconds / max(weight, 1))
	return u
}
