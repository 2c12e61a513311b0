package router

import (
	"database/sql/driver"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/internal/lease"
	"github.com/pgflat/pgflat/internal/probe"
	"github.com/pgflat/pgflat/internal/record"
	"github.com/pgflat/pgflat/internal/scan"
	"github.com/pgflat/pgflat/internal/settings"
)

// Session is the state of one connection. Like the connection, it serves one goroutine at a time.
type Session struct {
	pool   *Pool
	mode   settings.Mode
	conn   *probe.Conn
	leases *lease.Table
	stats  *record.Conn

	scanned scan.Shape // its buffers serve every call
	memos   [memoSlots]memo

	parameterizes bool
	supported     bool
	// vetted is one more than the leases' epoch at which supported was learnt.
	vetted uint64
}

// NewSession returns the session of a new connection.
func (p *Pool) NewSession(inner driver.Conn) *Session {
	s := &Session{pool: p, mode: p.settings.Mode, conn: probe.New(inner), leases: lease.NewTable(p.settings.Lease), stats: p.ledger.Conn()}
	s.parameterizes = p.settings.Params && cachesStatements(s.conn.ExecMode())
	return s
}

// Off reports whether the session neither reads nor changes statements.
func (s *Session) Off() bool { return s.mode == settings.Off }

// Broken reports whether the connection must not be used again.
func (s *Session) Broken() bool { return s.conn.Broken() }

// SetEnabled turns the session on or off until Reset.
func (s *Session) SetEnabled(on bool) {
	if on {
		s.pool.startParser()
		s.setMode(max(s.pool.settings.Mode, settings.On))
	} else {
		s.setMode(settings.Off)
	}
}

// Reset readies the session for the pool's next user.
func (s *Session) Reset() { s.setMode(s.pool.settings.Mode) }

func (s *Session) setMode(mode settings.Mode) {
	if s.Off() && mode != settings.Off {
		s.Unobserved()
	}
	s.mode = mode
}

// Unobserved notes that statements which the session does not see have run on the connection, or are about to.
func (s *Session) Unobserved() {
	s.leases.Boundary(s.conn.Idle())
	s.leases.End()
	s.conn.SetIdle(false)
}

// EndLeases notes that the session's state may have changed, outside any transaction.
func (s *Session) EndLeases() { s.leases.End() }

// Pgx returns the pgx connection, or nil.
func (s *Session) Pgx() *pgx.Conn { return s.conn.Pgx() }

// Begin comes before the driver's BeginTx.
func (s *Session) Begin() {
	s.leases.Boundary(s.conn.Idle())
	s.conn.SetIdle(false)
	s.stats.Begin()
}

// End runs the driver's Commit or Rollback.
func (s *Session) End(commitOrRollback func() error) error {
	s.leases.Boundary(false)
	s.stats.End()
	err := commitOrRollback()
	s.conn.SetIdle(err == nil)
	return err
}

// note takes account of a statement that is about to be sent.
func (s *Session) note(summary scan.Summary) {
	controlsTransaction := summary.Verb == scan.VerbTransactionControl || summary.Features&scan.Several != 0
	if controlsTransaction {
		idle := s.conn.Idle()
		s.leases.Boundary(idle)
		s.conn.SetIdle(false)
		// Only pgx will tell when this transaction is over.
		if idle && s.conn.Pgx() != nil {
			s.stats.Begin()
		}
	}
	if summary.MayChangeState {
		s.leases.End()
	}
}

// costed reports whether plans need estimates. Observing is all about them.
func (s *Session) costed() bool { return s.pool.settings.Cost || s.mode == settings.Observe }
