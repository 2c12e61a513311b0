package batch

import (
	"cmp"
	"context"
	"database/sql/driver"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
)

// Call is one of the program's queries.
type Call struct {
	SQL  string
	Args []driver.NamedValue
	// Mode is Off for a call that must reach the server as written.
	Mode    settings.Mode
	Fetcher Fetcher
}

// turn is a call that only reads, within a unit. The unit is locked, except during an exchange with the server.
type turn struct {
	*Conn
	*statement
	Call
	unit   *unit
	lookup *lookup
	asked  bool // the server was
}

// Exec comes before a statement whose rows the program does not read. End must follow.
func (c *Conn) Exec(ctx context.Context, sql string) Trace {
	// A SELECT whose rows nobody wants is run for some effect.
	return c.trace(ctx, cmp.Or(c.read(sql).effect, writes))
}

// Write comes before the driver writes by other means than a statement. End must follow.
func (c *Conn) Write(ctx context.Context) Trace { return c.trace(ctx, writes) }

// Several comes before statements that are sent together. End must follow.
func (c *Conn) Several(ctx context.Context, texts []string) Trace {
	e := reads
	for _, sql := range texts {
		e |= c.read(sql).effect
	}
	if u := c.enter(ctx); u != nil {
		u.mu.Lock()
		defer u.mu.Unlock()
		u.distrust()
	}
	return c.trace(ctx, e)
}

func (c *Conn) trace(ctx context.Context, e effect) Trace {
	if c.Regained(); e != reads {
		if r, _ := callstats.Attached[request](ctx); r != nil {
			c.writer = r
		}
		c.note(e)
	}
	c.open++
	return Trace{conn: c, effect: e}
}

// Query returns the call's answer, or else a trace with which the call is to go out by itself.
// It fails only if ctx ends, or the connection is lost, while it asks the server.
func (c *Conn) Query(ctx context.Context, call Call) (*Answer, Trace, error) {
	c.Regained()
	s := c.read(call.SQL)
	if s.effect != reads {
		return nil, c.trace(ctx, s.effect), nil
	}
	u := c.enter(ctx)
	if u == nil && c.side.Idle() {
		return nil, Trace{}, nil
	} else if u == nil {
		return nil, c.trace(ctx, reads), nil
	}
	t := turn{Conn: c, statement: s, Call: call, unit: u}
	t.expandNames(ctx)
	usable := call.Mode != settings.Off && t.shape != ""
	if usable { // not under the lock, as this calls the program's Valuers
		c.values, usable = appendValues(c.values[:0], t.statement, t.Args)
	}

	u.mu.Lock()
	defer u.mu.Unlock()
	if call.Mode == settings.Off || t.shape == "" || c.open > 0 || !c.side.Available() || ctx.Err() != nil {
		u.distrust()
		return nil, c.trace(ctx, reads), nil
	}
	t.lookup = u.lookupOf(t.statement)
	var answer *Answer
	if usable {
		answer = t.answer(ctx)
	}
	if answer != nil && call.Mode == settings.On {
		c.stats.Watch(ctx, call.SQL, call.Args)
		return answer, Trace{}, nil
	}
	e := reads
	if answer == nil {
		e = t.hiddenEffect(ctx)
	}
	if t.asked && c.side.Broken() {
		// The program's statement was not sent, so database/sql may try another connection.
		return nil, Trace{}, cmp.Or(ctx.Err(), driver.ErrBadConn)
	}
	trace := c.trace(ctx, e)
	trace.record(u, t.lookup, answer == nil || call.Mode == settings.Observe)
	return nil, trace, nil
}

// expandNames does what pgx would do with named arguments.
func (t *turn) expandNames(ctx context.Context) {
	if len(t.Args) != 1 {
		return
	}
	switch named := t.Args[0].Value.(type) {
	case pgx.NamedArgs, pgx.StrictNamedArgs:
		if sql, values, err := named.(pgx.QueryRewriter).RewriteQuery(ctx, nil, t.SQL, nil); err == nil {
			t.SQL, t.Args, t.statement = sql, make([]driver.NamedValue, len(values)), t.read(sql)
			for i, value := range values {
				t.Args[i] = driver.NamedValue{Ordinal: i + 1, Value: value}
			}
		}
	}
}

// answer returns the call's answer, if it is at hand or worth a batch. In observe mode it has no rows.
func (t *turn) answer(ctx context.Context) *Answer {
	u, l := t.unit, t.lookup
	a := t.find()
	if a != nil && (budget.Now()-a.batch.sentAt >= freshness || a.batch.mode != t.Mode) {
		u.restart(l)
		a = nil
	}
	if l.see(t.values); a == nil && l.due(u) && t.prefetch(ctx) {
		a = t.find()
	}
	if a == nil {
		return nil
	}
	if t.Mode == settings.On {
		t.stats.Served(!a.used)
	} else {
		t.stats.Foresaw(1, 0)
	}
	if !a.used {
		a.used = true
		l.unused--
	}
	if t.Mode == settings.Verify {
		t.verify(ctx, a)
	}
	return a
}

func (t *turn) find() *Answer {
	l := t.lookup
	if view := t.view(t.unit); view != l.view {
		l.view = view
		t.unit.restart(l)
	}
	if len(l.answers) == 0 {
		return nil
	}
	t.key = appendKey(t.key[:0], t.values)
	return l.answers[string(t.key)]
}

// hiddenEffect returns what a SELECT may do through a view or a policy, if that would leave answers out of date.
func (t *turn) hiddenEffect(ctx context.Context) effect {
	seen := t.lookup.seen
	t.lookup.seen = true
	some, unused := t.unit.holds()
	if !some {
		return reads
	}
	if !unused && !seen { // the loop is likely over, and not worth a question
		t.unit.distrust()
		return reads
	}
	var pure bool
	if t.unlocked(func() { pure = t.vetShape(ctx).pure }); !pure {
		return writes
	}
	return reads
}

func (t *turn) unlocked(exchange func()) {
	t.unit.mu.Unlock()
	defer t.unit.mu.Lock()
	exchange()
}

// spend counts round trips that are made for the sake of batching, or would be.
func (t *turn) spend(trips uint64) {
	if t.asked = true; t.Mode == settings.On {
		t.stats.SpentTrips(trips)
	} else {
		t.stats.Foresaw(0, trips)
	}
}
