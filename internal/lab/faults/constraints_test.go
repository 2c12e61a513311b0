package faults

import (
	"testing"
	"time"
)

// No answer may be stale, however long the lease.
func TestConstraintsGo(t *testing.T) {
	for name, settings := range map[string]string{"by default": "", "on a long lease": always + "1h"} {
		t.Run(name, func(t *testing.T) {
			inBothModes(t, []client{overPgx, overPq}, settings, func(r *rig) {
				r.rewrites(r.work)
				r.spoilFacts()
				r.rewritesNothing()
			})
		})
	}
}

func TestConstraintsComeBack(t *testing.T) {
	for _, lease := range []time.Duration{0, 50 * time.Millisecond} {
		t.Run(lease.String(), func(t *testing.T) {
			forEach(t, []client{overPgx, overPq}, func(t *testing.T, via client) {
				r := newRig(t, newDatabase(t, ""), via, always+lease.String())
				r.rewrites(r.work)
				r.spoilFacts()
				r.rewritesNothing()
				r.mendFacts()
				time.Sleep(lease)
				r.rewrites(r.work)
			})
		})
	}
}

// spoilFacts drops each constraint in turn, under load.
func (r *rig) spoilFacts() {
	r.crowd(r.work, func() {
		for _, q := range questions {
			r.migrate(q.migration(q.spoil))
		}
	})
}

// mendFacts adds the constraints again, under load.
func (r *rig) mendFacts() {
	r.crowd(r.work, func() {
		for _, q := range questions {
			r.migrate(q.migration(q.mend))
		}
	})
}

// rewritesNothing has every goroutine work once, and expects no rewrite that rests on a fact.
func (r *rig) rewritesNothing() {
	r.Helper()
	before := r.rewritesRun()
	if r.crowd(r.work, nil); r.rewritesRun() != before {
		r.Errorf("%d calls were rewritten without facts", r.rewritesRun()-before)
	}
}
