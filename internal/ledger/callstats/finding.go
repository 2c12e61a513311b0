package callstats

import (
	"context"
	"database/sql/driver"
	"errors"
	"sync/atomic"

	"github.com/pgflat/pgflat/internal/ledger/loopquery"
	"github.com/pgflat/pgflat/pgast"
)

const maxFindings = 200

// Finding is one query that one line of the program runs once per key.
type Finding struct {
	SQL, Batched string
	Caller       Caller
	Within       string
	// Calls is the most in one transaction or request, and Occurrences counts those.
	Calls, Occurrences uint64
}

type findingKey struct {
	shape  uint64
	caller Caller
}

// finding is a repeated query. Batched is empty for those, like the pages of a
// listing, that turned out to be no lookup by key.
type finding struct {
	Finding // guarded by Ledger.mu
	seenAt  uint64
	most    atomic.Uint64
}

func (f *finding) reach(calls uint64) {
	for {
		most := f.most.Load()
		if calls <= most || f.most.CompareAndSwap(most, calls) {
			return
		}
	}
}

// find returns the finding for a slot that has seen enough keys. It runs once
// per transaction or request, and parses only the first time for each caller.
func (l *Ledger) find(s *slot, within, sql string, args []driver.NamedValue) *finding {
	key := findingKey{s.shape, findCaller()}
	if f := l.recur(key, nil); f != nil {
		return f
	}
	batched, err := loopquery.Query(sql, args, func(value int) bool { return s.varying&(1<<value) != 0 })
	if errors.Is(err, pgast.ErrNotReady) {
		return &finding{} // the next occurrence tries again
	}
	fresh := &finding{Finding: Finding{SQL: clip(Mask(sql)), Batched: clip(Mask(batched)), Caller: key.caller, Within: within}}
	f := l.recur(key, fresh)
	if f == fresh && err == nil {
		l.Logger().Log(context.Background(), l.noticeLevel(), "pgflat: one query is run once per key (N+1)",
			"caller", f.Caller.String(), "within", within, "sql", f.SQL, "batched", f.Batched)
	}
	return f
}

// recur counts an occurrence of the finding under key. If there is none yet,
// fresh, which may be nil, takes its place.
func (l *Ledger) recur(key findingKey, fresh *finding) *finding {
	l.mu.Lock()
	defer l.mu.Unlock()
	f := l.findings[key]
	if f == nil {
		if fresh == nil {
			return nil
		}
		if len(l.findings) >= maxFindings {
			l.forgetOldestFinding()
		}
		f = fresh
		l.findings[key] = f
	}
	l.findingClock++
	f.seenAt = l.findingClock
	f.Occurrences++
	return f
}

func (l *Ledger) forgetOldestFinding() {
	var oldest findingKey
	at := l.findingClock + 1
	for key, f := range l.findings {
		if f.seenAt < at {
			oldest, at = key, f.seenAt
		}
	}
	delete(l.findings, oldest)
}

// Findings returns the N+1 patterns seen.
func (l *Ledger) Findings() []Finding {
	l.mu.Lock()
	defer l.mu.Unlock()
	var all []Finding
	for _, f := range l.findings {
		if f.Batched != "" {
			found := f.Finding
			found.Calls = f.most.Load()
			all = append(all, found)
		}
	}
	return all
}
