package batch

import (
	"context"
	"database/sql/driver"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

const (
	// firstKeys bounds a batch of whose time and size nothing is known.
	firstKeys  = 8
	maxKeys    = 1024
	batchBytes = unitBytes / 4

	// A batch is cut off at twice what its calls would take one by one, within these bounds, and at a quarter of the call's deadline.
	shortestLimit = 250 * time.Millisecond
	longestLimit  = freshness / 2
	leastRoom     = 20 * time.Millisecond

	// refusalTerm is how long a shape goes unbatched whose batches are slower than its calls.
	refusalTerm = time.Minute
)

var errTooLarge = errors.New("the answers do not fit into memory")

// Query is a statement of our own.
type Query struct {
	SQL  string
	Args []driver.NamedValue
	// Limit is how long it may run.
	Limit time.Duration
}

// Header describes the columns of a result, in the terms of the Fetcher that made it.
type Header interface {
	// AppendCells appends a cell for each of a row's values.
	AppendCells(cells []Cell, row []driver.Value) []Cell
}

// Fetcher runs queries through the program's driver, so that their values come as the program's own would.
type Fetcher interface {
	// Fetch leaves the transaction as it was, whatever happens to q. It hands keep a copy of each row, until that returns false.
	Fetch(ctx context.Context, q Query, keep func(row []driver.Value) bool) (header Header, trips uint64, err error)
}

// batch is what the answers of one statement share.
type batch struct {
	sentAt   time.Duration
	mode     settings.Mode
	template *template
	query    Query // it is kept only to be verified
	calls    int
}

// prefetch reports whether it got answers for the call and for those that are likely to follow.
func (t *turn) prefetch(ctx context.Context) bool {
	u, l := t.unit, t.lookup
	trail, found := u.follow(l)
	var calls [][]value
	if found {
		trail.of.source.wanted = true
		t.pool.unfollowedOf(trail.of).Store(0)
		calls = trail.calls(l, l.allowance())
	}
	if len(calls) <= l.fewest() || t.pool.refuses(l.shape) {
		l.missed()
		return false
	}
	room := budget.Room(ctx)
	if room < max(leastRoom, 16*l.took) {
		return false
	}
	if u.bytes > unitBytes-batchBytes {
		u.dropIf(l, func(a *Answer) bool { return a.used })
	}
	f := fetch{turn: t, calls: calls, limit: min(max(2*l.took*time.Duration(len(calls)), shortestLimit), longestLimit, room/4)}
	restarts := l.restarts
	l.fetching = true
	t.unlocked(func() { f.run(ctx, trail.keys) })
	l.fetching = false
	if f.pace(); f.answers == nil || l.restarts != restarts {
		u.shrink(f.bytes)
		return false
	}
	f.keep()
	return true
}

// fetch is one attempt at a batch.
type fetch struct {
	*turn
	calls [][]value
	limit time.Duration

	batch   batch
	answers []Answer // nil if it came to nothing
	bytes   int      // which the unit has counted
	took    time.Duration
	err     error
}

func (f *fetch) run(ctx context.Context, keys positions) {
	template := f.pool.templateOf(f.statement, len(f.Args), keys)
	if template == nil {
		return
	}
	verdict := f.vetTemplate(ctx, template)
	types := template.types(verdict.parameters)
	if !verdict.pure || !verdict.patient || types == nil || !template.takes(types, f.calls[0]) {
		return
	}
	f.calls = slices.DeleteFunc(f.calls, func(call []value) bool { return !template.takes(types, call) })
	f.batch = batch{sentAt: budget.Now(), mode: f.Mode, template: template, calls: len(f.calls)}
	answers := make([]Answer, len(f.calls))
	for i, call := range f.calls {
		const overhead = 160
		answers[i].bytes = overhead + len(appendKey(f.key[:0], call))
		if !f.count(answers[i].bytes) {
			return
		}
	}
	if f.Mode == settings.Observe {
		f.spend(1)
		f.answers = answers
		return
	}
	q := template.query(types, f.Args, f.calls)
	if q.Limit = f.limit; f.Mode == settings.Verify {
		f.batch.query = Query{q.SQL, sidequery.Detach(q.Args), q.Limit}
	}
	trips, err := fetchInto(ctx, f.Fetcher, q, answers, f.count)
	f.spend(trips)
	if f.took, f.err = budget.Now()-f.batch.sentAt, err; err == nil {
		f.answers = answers
	}
}

// count reports whether there is room for this much more.
func (f *fetch) count(bytes int) bool {
	f.unit.mu.Lock()
	defer f.unit.mu.Unlock()
	if !f.unit.grow(bytes) {
		return false
	}
	f.bytes += bytes
	return true
}

// fetchInto runs a batch, and deals its rows out to the answers.
func fetchInto(ctx context.Context, fetcher Fetcher, q Query, answers []Answer, count func(bytes int) bool) (trips uint64, err error) {
	var rows [][]driver.Value
	fits := true
	header, trips, err := fetcher.Fetch(ctx, q, func(row []driver.Value) bool {
		if fits = len(rows) < maxRows && count(sizeOf(row)); fits {
			rows = append(rows, row)
		}
		return fits
	})
	if err != nil {
		return trips, err
	} else if !fits {
		return trips, errTooLarge
	}
	var cells []Cell
	for _, row := range rows {
		last := len(row) - 1
		cells = header.AppendCells(cells[:0], row)
		call := cells[last].n
		if cells[last].kind == text { // some drivers leave numbers as they came
			call, _ = strconv.ParseInt(cells[last].s+string(cells[last].bytes), 10, 64)
		}
		if call < 1 || call > int64(len(answers)) {
			return trips, errors.ErrUnsupported
		}
		a := &answers[call-1]
		a.Rows, a.bytes = append(a.Rows, row[:last:last]), a.bytes+sizeOf(row)
	}
	for i := range answers {
		answers[i].Header = header
	}
	return trips, nil
}

// sizeOf returns about how many bytes a copy of a row takes.
func sizeOf(row []driver.Value) int {
	bytes := 48 + 40*len(row)
	for _, v := range row {
		switch v := v.(type) {
		case string:
			bytes += len(v)
		case []byte:
			bytes += len(v)
		}
	}
	return bytes
}

// pace lets the outcome decide when the next batch is tried, and how large it may be.
func (f *fetch) pace() {
	l, keys := f.lookup, len(f.calls)
	if f.answers == nil {
		if l.failed(keys); sidequery.TimedOut(f.err) && f.took >= shortestLimit && keys <= firstKeys {
			f.pool.refuse(l.shape, refusalTerm)
		}
		return
	}
	// The lookup's plan for any key may be far worse than those for each. One slow batch may be chance.
	const hiccup = 20 * time.Millisecond
	if l.slow++; f.took < 2*l.took*time.Duration(keys)+hiccup {
		l.slow = 0
	} else if l.slow > 1 {
		f.pool.refuse(l.shape, refusalTerm)
	}
	inTime := int(time.Duration(keys) * (longestLimit / 2) / max(f.took, time.Microsecond))
	l.failures, l.most = 0, max(min(maxKeys, inTime, keys*batchBytes/f.bytes), 1)
}

func (f *fetch) keep() {
	u, l, shared := f.unit, f.lookup, f.batch
	if l.answers == nil {
		l.answers = map[string]*Answer{}
	}
	if f.Mode != settings.Observe {
		l.source.beginResult(u)
	}
	var cells []Cell
	for i, a := range f.answers { // a copy of each, so that one can be freed without the others
		a.batch, a.index = &shared, i
		f.key = appendKey(f.key[:0], f.calls[i])
		l.answers[string(f.key)] = &a
		for _, row := range a.Rows {
			cells = a.Header.AppendCells(cells[:0], row)
			l.source.add(u, cells)
		}
	}
	l.unused, l.batched, l.fetchedAt = l.unused+len(f.answers), true, shared.sentAt
	u.batches++
	if u.watch(); f.Mode == settings.On {
		f.stats.Fetched(uint64(len(f.answers)))
	}
}
