package router

import (
	"time"

	"github.com/pgflat/pgflat/driver/internal/plancache"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/internal/text/scan"
)

const (
	memoSlots = 128
	// untimedCalls follow a timed call that had nothing to gain, and took under quickCall.
	untimedCalls = 31
	quickCall    = time.Millisecond
)

// memo is a connection's note on a text that it sent lately. It spares the next call
// the scanner and, if there is nothing to gain, the shared cache and the clock.
type memo struct {
	hash    uint64
	stats   *callstats.Shape
	plain   *callstats.Shape // takes its times while it has no rewrite
	summary scan.Summary
	reason  callstats.Reason
	untimed uint8 // how many more calls may go as written without a look
	skipped uint8 // how many have
}

// recall returns the memo for sql, and reports whether it was there before.
func (s *Session) recall(sql string) (m *memo, known bool) {
	hash := plancache.Hash(sql)
	m = &s.memos[hash%memoSlots]
	if known = m.hash == hash; !known {
		*m = memo{hash: hash}
	}
	return m, known
}

// repeat counts a call that can go as written on the memo's word.
func (s *Session) repeat(m *memo) bool {
	if s.parameterizes() {
		return false
	}
	reason, candidate := s.pool.screen(m.summary)
	if !isTimed(m.summary, reason) {
		s.stats.Passed(nil, reason)
		return true
	}
	if m.untimed == 0 || candidate && s.leases.Dirty() {
		return false
	}
	m.untimed--
	m.skipped++
	if s.stats.Passed(m.stats, m.reason); candidate {
		s.stats.CacheHit()
	}
	return true
}

func isTimed(summary scan.Summary, reason callstats.Reason) bool {
	return summary.Verb.IsQuery() && reason != callstats.OptedOut
}

// knownMemo returns the memo of the call's text, if the connection had sent that before and still has it.
func (f *Flight) knownMemo() *memo {
	if f.memo == nil || f.memo.hash != f.hash {
		return nil
	}
	return f.memo
}

// remember lets the next calls of a text repeat a timed one, if there is nothing for them to gain or to learn.
func (s *Session) remember(f *Flight, took time.Duration) {
	m, plan := f.knownMemo(), f.plan
	// A quick call that is timed pays for that with several percent.
	if m == nil || took >= quickCall || f.Changed || f.epilogue != nothing {
		return
	}
	if _, candidate := s.pool.screen(m.summary); !candidate {
		m.reason, m.untimed = f.reason, untimedCalls
		return
	}
	if plan == nil || !plan.Vetted || !s.thrifty() {
		return
	}
	idle := len(plan.Rewrites) == 0 && !plan.OnArguments
	if idle || f.reason == callstats.NotFaster && f.turn.Steady || f.reason == reasonCheap && f.owed < 2*took {
		m.stats, m.reason, m.untimed = plan.Stats, f.reason, untimedCalls
	}
}
