package router

import (
	"hash/maphash"
	"time"

	"github.com/pgflat/pgflat/internal/choice"
	"github.com/pgflat/pgflat/internal/lease"
	"github.com/pgflat/pgflat/internal/plancache"
	"github.com/pgflat/pgflat/internal/record"
	"github.com/pgflat/pgflat/internal/scan"
	"github.com/pgflat/pgflat/internal/settings"
)

const (
	memoSlots = 128
	// maxMemoText bounds what a connection keeps alive beyond the shared cache's reach.
	maxMemoText = 8 << 10

	// Once a text has had warmCalls, each of its calls that is quick is followed by untimedCalls.
	warmCalls    = 16
	untimedCalls = 15
	quickCall    = 500 * time.Microsecond
)

var seed = maphash.MakeSeed()

// memo is a connection's note on a text that it sent lately. It spares the
// next call the scanner, the shared cache and, if the call is quick, the clock.
type memo struct {
	hash    uint64
	summary scan.Summary

	text   *plancache.Text
	lease  *lease.Lease
	form   int
	sent   string // the text of that form
	reason record.Reason

	timed   uint8 // up to warmCalls
	untimed uint8 // how many more calls may repeat the last decision
	skipped uint8 // how many have since the last timed one
}

// recall returns the memo for sql, and reports whether it was there before.
func (s *Session) recall(sql string) (m *memo, known bool) {
	hash := maphash.String(seed, sql)
	m = &s.memos[hash%memoSlots]
	if known = m.hash == hash; !known {
		*m = memo{hash: hash}
	}
	return m, known
}

// remember notes a decision that later calls may repeat.
func (s *Session) remember(m *memo, f *Flight, c *call, reason record.Reason) {
	m.text, m.sent, m.untimed = nil, "", 0
	steady := f.plan != nil && s.mode != settings.Verify && !s.parameterizes && reason != record.Trial
	if steady && c.text != nil && c.text.Plan == f.plan && len(c.SQL) <= maxMemoText {
		m.text, m.lease, m.form, m.sent, m.reason = c.text, c.lease, f.turn.Form, f.SQL, reason
		f.memo, f.hash = m, m.hash
	}
}

// repeat makes f follow the last decision on its text, if that still stands.
func (s *Session) repeat(m *memo, f *Flight) bool {
	if m.untimed == 0 {
		reason, candidate := s.pool.screen(m.summary)
		if candidate || s.parameterizes {
			return false
		}
		s.stats.Passed(nil, reason)
		return true
	}
	text, plan := m.text, m.text.Plan
	basis := &plan.Basis
	if m.form != choice.Original {
		if basis = &m.lease.Basis; !m.lease.Holds(lease.Now()) {
			return false
		}
	}
	if m.lease.Ended() || text.SQL != f.SQL || len(splitArguments(f.Args).options) > 0 || !text.Applies(basis, f.Args) {
		return false
	}
	m.untimed--
	m.skipped++
	s.stats.CacheHit()
	if m.form == choice.Original {
		s.stats.Passed(plan.Stats, m.reason)
		return true
	}
	s.stats.Rewritten(plan.Stats)
	f.SQL, f.Changed, f.plan, f.turn.Form = m.sent, true, plan, m.form
	return true
}

// weigh takes a timed call, and returns how many calls it stands for.
func (f *Flight) weigh(took time.Duration) int {
	m := f.memo
	if m == nil || m.hash != f.hash || m.text == nil {
		return 1
	}
	weight := 1 + int(m.skipped)
	m.skipped, m.timed = 0, min(m.timed+1, warmCalls)
	if took > quickCall {
		return 1
	}
	if m.timed == warmCalls && !f.failed {
		m.untimed = untimedCalls
	}
	return weight
}
