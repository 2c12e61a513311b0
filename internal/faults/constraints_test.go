package faults

import (
	"fmt"
	"testing"
	"time"
)

func TestConstraintsComeAndGo(t *testing.T) {
	for _, lease := range []time.Duration{0, 50 * time.Millisecond} {
		t.Run(fmt.Sprint("lease ", lease), func(t *testing.T) {
			forEach(t, []client{overPgx, overPq}, func(t *testing.T, via client) {
				r := newRig(t, newDatabase(t, ""), via, always+lease.String())
				r.rewrites(r.work)
				r.spoilFacts(lease)
				r.rewritesNothing()
				r.mendFacts(lease)
				r.rewrites(r.work)
			})
		})
	}
}

// By default a rewrite has to pay for its lease, and the lease is a second.
func TestConstraintsGoUnderTheDefaultSettings(t *testing.T) {
	r := newRig(t, newDatabase(t, ""), overPgx, "")
	r.rewrites(r.work)
	r.crowd(r.work, func() { r.migrate(lockTables+"; "+spoilAll(), time.Second) })
	r.rewritesNothing()
}

// spoilFacts drops each constraint in turn, under load.
func (r *rig) spoilFacts(lease time.Duration) {
	r.crowd(r.work, func() {
		for _, q := range questions {
			r.migrate(q.migration(q.spoil), lease)
		}
	})
}

// mendFacts adds the constraints again, under load. That excuses no answer.
func (r *rig) mendFacts(lease time.Duration) {
	r.crowd(r.work, func() {
		for _, q := range questions {
			r.exec(q.migration(q.mend))
			r.faults.Add(1)
		}
		time.Sleep(lease)
	})
}

// rewritesNothing has every goroutine work once, and expects no rewrite that rests on a fact.
func (r *rig) rewritesNothing() {
	r.Helper()
	before := r.rewritten.Load()
	if r.crowd(r.work, nil); r.rewritten.Load() != before {
		r.Errorf("%d calls were rewritten without facts", r.rewritten.Load()-before)
	}
}
