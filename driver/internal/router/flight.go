package router

import (
	"context"
	"database/sql/driver"
	"errors"
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/internal/engine/choice"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

// Flight is one call, from the decision until its rows are closed. It is empty again after Land.
type Flight struct {
	SQL  string
	Args []driver.NamedValue
	// Changed is true when SQL is not the program's text.
	Changed bool
	// Refusable is true when the server may refuse SQL where it would take the
	// original. Fail must then hear of an error that comes before the first row.
	Refusable bool

	call
	ctx      context.Context //nolint:containedctx // the epilogue works within the call's deadline
	choice   *choice.Choice
	turn     choice.Turn
	values   []uint64
	epilogue epilogue

	memo *memo
	hash uint64 // tells whether the memo is still this text's

	began     time.Duration
	weight    int  // how many calls this one stands for
	firstUse  bool // the driver prepares the text first
	timed     bool // it is a query, whose time the statistics want
	protected bool
	err       error
}

// Watched reports whether the session needs to hear how the call ends.
func (f *Flight) Watched() bool { return f.timed || f.shape != nil || f.Changed }

func (f *Flight) chooses() bool { return f.choice != nil }

// Send runs the driver's part of a call. That encodes the program's values, which may panic: the connection must outlast it.
func (s *Session) Send(f *Flight, send func()) {
	returned := false
	defer func() {
		if !returned {
			s.forfeit(f)
		}
	}()
	send()
	returned = true
}

// Sent follows the sending of a query. drained is true if it is known to have no rows,
// in which case the program may use the connection again before it closes them.
func (s *Session) Sent(f *Flight, drained bool) {
	if f.protected && drained {
		s.conn.Keep(f.ctx, false)
		f.protected = false
	} else if f.protected {
		s.conn.Sent()
	}
}

// Fail takes an error of the call, before the program sees it. early is true if the program has seen nothing else yet.
// It reports whether the server refused our text before running any of it, and the program's own can be sent instead.
func (s *Session) Fail(f *Flight, err error, early bool) (resend bool) {
	if f.err = err; !f.Changed {
		return false
	}
	refusal := sidequery.RefusalOf(err)
	sidequery.DropPosition(err)
	if refusal != sidequery.NotRefused || sidequery.Class(err) == sidequery.InvalidStatement {
		// The schema may have changed within the lease.
		s.leases.Revoke(f.subject)
	}
	if refusal == sidequery.Invalid && f.plan != nil {
		f.plan.Retire()
	}
	if refusal == sidequery.NotRefused || !early || !sidequery.Reusable(f.Args) {
		return false
	}
	if f.shape != nil {
		f.shape.Account.Note(false)
	}
	if !f.protected {
		return s.conn.Idle()
	}
	f.protected = false
	return s.conn.Undo(f.ctx)
}

// forfeit forgets a call that tells nothing about its form.
func (s *Session) forfeit(f *Flight) {
	if f.protected {
		s.conn.Keep(f.ctx, true)
	}
	if f.chooses() {
		f.choice.Forfeit(f.turn)
	}
	f.shape, f.choice, f.protected, f.timed = nil, nil, false, false
}

// Land ends a call.
func (s *Session) Land(f *Flight) {
	if f.ctx == nil {
		f.SQL, f.Args = "", nil
		return
	}
	if f.protected {
		s.conn.Keep(f.ctx, sidequery.SQLState(f.err) != "")
	}
	took := budget.Now() - f.began
	if f.timed && f.err == nil {
		s.book(f, took)
		s.remember(f, took)
	}
	if f.shape != nil {
		s.pool.purse.Earn(&f.shape.Account, took*time.Duration(f.weight))
		if f.err == nil {
			s.time(f, took)
			s.conclude(f, took)
		} else {
			s.timeFailure(f, took)
		}
	}
	*f = Flight{values: f.values}
}

func (s *Session) time(f *Flight, took time.Duration) {
	s.pool.purse.Answered(&f.shape.Account, took)
	if !f.chooses() {
		return
	}
	if f.firstUse {
		took -= min(s.pool.purse.Trip(), took/2)
	}
	if f.choice.Record(f.turn, f.values, took, f.weight) {
		describeWinner(f.plan)
	}
}

func (s *Session) timeFailure(f *Flight, took time.Duration) {
	timedOut := sidequery.TimedOut(f.err) && !errors.Is(f.ctx.Err(), context.Canceled) || errors.Is(f.ctx.Err(), context.DeadlineExceeded)
	if timedOut {
		f.shape.Account.TimedOut()
		if f.plan != nil && f.turn.Form == choice.Original {
			f.plan.Stats.CutOff(took)
		}
	}
	switch {
	case !f.chooses():
	case timedOut:
		f.choice.TimeOut(f.turn, took)
	case errors.Is(f.err, driver.ErrBadConn) || errors.Is(f.err, driver.ErrSkip) || sidequery.RefusalOf(f.err) != sidequery.NotRefused:
		f.choice.Forfeit(f.turn)
	default:
		f.choice.Abort(f.turn)
	}
}
