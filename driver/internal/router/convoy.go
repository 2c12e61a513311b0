package router

import (
	"context"
	"database/sql/driver"
	"slices"
	"strings"
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/internal/text/scan"
)

var reasonConvoy = callstats.ReasonFor("not safe in this batch")

// Statement is one of a pgx batch.
type Statement struct {
	SQL  string
	Args []driver.NamedValue
}

// Convoy is the flights of one pgx batch. They succeed or fail together, so after a refusal all are sent again.
type Convoy struct {
	// Flights are those of the first statements. The others go as written.
	Flights []Flight
	// Paced is true if ReadAhead must follow the sending.
	Paced bool

	size      int
	began     time.Duration
	took      []time.Duration
	err       error
	protected bool
}

// RouteConvoy is Route for a batch. LandConvoy must follow, also if it fails.
func (s *Session) RouteConvoy(ctx context.Context, statements []Statement) (*Convoy, error) {
	summaries := make([]scan.Summary, len(statements))
	for i, statement := range statements {
		if i > 0 && statement.SQL == statements[i-1].SQL {
			summaries[i] = summaries[i-1]
		} else {
			summaries[i] = scan.Survey(statement.SQL)
		}
	}
	writes := slices.ContainsFunc(summaries, func(summary scan.Summary) bool { return summary.Writes || summary.MayChangeState })
	v := &Convoy{size: len(statements), Flights: make([]Flight, s.routable(statements, summaries, writes))}
	changed, savepoints := false, s.writeSavepoints
	for i := range v.Flights {
		f := &v.Flights[i]
		if err := s.Route(ctx, f, statements[i].SQL, statements[i].Args, 0); err != nil {
			return v, err
		}
		s.Sent(f, true) // one savepoint serves them all
		changed, v.Paced = changed || f.Changed, v.Paced || f.Changed || f.chooses()
	}
	for _, summary := range summaries[len(v.Flights):] {
		s.note(summary)
		reason, candidate := s.pool.screen(summary)
		if candidate {
			reason = reasonConvoy
		}
		s.stats.Passed(nil, reason)
	}
	if v.Paced {
		s.conn.Pace()
	}
	var err error
	if changed && !s.conn.Idle() {
		if v.protected, err = s.conn.Protect(ctx); writes {
			s.writeSavepoints = savepoints + 1
		}
	}
	v.began = budget.Now()
	return v, err
}

// routable returns how many of the first statements may be rewritten. All are decided before any
// has run, so it ends with the first that may change what the later ones would find.
func (s *Session) routable(statements []Statement, summaries []scan.Summary, writes bool) (n int) {
	if !s.conn.CanPace() || !s.conn.Available() || writes && !s.conn.Idle() && s.thrifty() && s.writeSavepoints >= maxWriteSavepoints {
		return 0
	}
	candidates, open := false, true
	for i, summary := range summaries {
		// A statement that goes by its prepared name may be a COMMIT too.
		if !isQueryOrChange(summary.Verb) || summary.Features&scan.Several != 0 || refusesSavepoint(statements[i].SQL) {
			return 0
		}
		if _, candidate := s.pool.screen(summary); open {
			n, candidates, open = i+1, candidates || candidate, !summary.Writes && !summary.MayChangeState
		}
	}
	if !candidates || slices.ContainsFunc(statements, func(statement Statement) bool { return !sidequery.Reusable(statement.Args) }) {
		return 0
	}
	for i, statement := range statements[:n] {
		if (i == 0 || statement.SQL != statements[i-1].SQL) && outlastsRollback(statement.SQL) {
			return i + 1
		}
	}
	return n
}

// outlastsRollback finds the built-in functions that the scanner calls harmless, but that must not run twice.
func outlastsRollback(sql string) bool {
	sql = strings.ToLower(sql)
	return strings.Contains(sql, "advisory_") || strings.Contains(sql, "nextval") || strings.Contains(sql, "setval")
}

// ReadAhead waits for all answers to a paced convoy, and reports whether the server refused a rewrite.
// Then the caller closes the batch unread, and asks FailConvoy.
func (s *Session) ReadAhead(v *Convoy) (refused bool) {
	v.took, v.err = s.conn.ReadAhead()
	last := len(v.took) - 1
	return v.err != nil && last < len(v.Flights) && v.Flights[last].Changed && sidequery.RefusalOf(v.err) != sidequery.NotRefused
}

// FailConvoy takes the error of a closed batch, of which the program has seen nothing, and reports whether it can be sent as written.
func (s *Session) FailConvoy(ctx context.Context, v *Convoy, err error) (resend bool) {
	s.conn.Sent()
	if !slices.ContainsFunc(v.Flights, func(f Flight) bool { return f.Changed }) || sidequery.RefusalOf(err) == sidequery.NotRefused {
		return false
	}
	for i := range v.Flights {
		// The server does not tell which statement it could not prepare.
		if f := &v.Flights[i]; f.Changed && v.took == nil {
			s.leases.Revoke(f.subject)
		}
	}
	if v.protected {
		return s.conn.Undo(ctx)
	}
	return s.conn.Idle()
}

// LandConvoy ends a batch that has been closed with err.
func (s *Session) LandConvoy(v *Convoy, err error) {
	s.conn.Sent()
	share, concluded := (budget.Now()-v.began)/time.Duration(max(v.size, 1)), false
	for i := range v.Flights {
		f, took := &v.Flights[i], max(share, s.pool.purse.Trip())
		switch {
		case i < len(v.took):
			if took = v.took[i]; i > 0 {
				took += s.pool.purse.Trip() // as it would have taken alone
			}
			if v.err != nil && i == len(v.took)-1 {
				s.Fail(f, v.err, false)
			}
		case v.Paced || err != nil:
			s.forfeit(f)
		}
		if concluded || err != nil {
			f.epilogue = nothing
		}
		concluded = concluded || f.epilogue != nothing
		f.began, f.firstUse = budget.Now()-took, false
		s.Land(f)
	}
}
