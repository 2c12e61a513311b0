package router

import (
	"database/sql/driver"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/driver/internal/batch"
	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/internal/text/scan"
)

// Session is the state of one connection. Like the connection, it serves one goroutine at a time.
type Session struct {
	pool     *Pool
	conn     *sidequery.Conn
	leases   *lease.Holder
	stats    *callstats.Conn
	batching *batch.Conn

	mode     settings.Mode // of the current call
	override override
	// writeSavepoints counts those of the open transaction.
	writeSavepoints int

	scanned scan.Shape // its buffers serve every call
	memos   [memoSlots]memo
}

type override uint8

const (
	asThePool override = iota
	turnedOn
	turnedOff
)

// NewSession returns the session of a new connection.
func (p *Pool) NewSession(inner driver.Conn) *Session {
	s := &Session{pool: p, mode: p.Mode(), conn: sidequery.New(inner, &p.server), leases: p.board.Holder(), stats: p.Ledger.Conn()}
	s.batching = p.batching.Conn(s.conn, s.stats, p.Alike)
	return s
}

// Off reports whether the session neither reads nor changes the next statement.
func (s *Session) Off() bool {
	mode := s.pool.Mode()
	switch {
	case s.override == turnedOff:
		mode = settings.Off
	case s.override == turnedOn && mode == settings.Off:
		mode = settings.On.Under(s.pool.Ceiling)
	}
	if s.mode == settings.Off && mode != settings.Off {
		s.Unobserved()
	}
	s.mode = mode
	return mode == settings.Off
}

// Pool returns the pool that the session belongs to.
func (s *Session) Pool() *Pool { return s.pool }

// Conn returns the session's side channel.
func (s *Session) Conn() *sidequery.Conn { return s.conn }

// SetEnabled turns the session on or off until Reset.
func (s *Session) SetEnabled(on bool) {
	if s.override = turnedOff; on {
		s.override = turnedOn
	}
}

// Reset readies the session for the pool's next user.
func (s *Session) Reset() {
	s.override = asThePool
	s.batching.Regained()
}

// Unobserved notes that statements which the session does not see have run on the connection, or are about to.
func (s *Session) Unobserved() {
	s.leases.Boundary(s.conn.Idle())
	s.leases.Change()
	s.conn.LoseTrack()
	s.batching.Unobserved()
}

// Doubt notes that the session's settings may have changed, outside any transaction.
func (s *Session) Doubt() {
	s.leases.Doubt()
	s.batching.Doubt()
}

// Pgx returns the pgx connection, or nil.
func (s *Session) Pgx() *pgx.Conn { return s.conn.Pgx() }

// Begin runs the driver's BeginTx, at a level or else the session's default.
func (s *Session) Begin(level lease.Isolation, begin func() error) error {
	s.leases.Boundary(s.conn.Idle())
	s.leases.Begin(level)
	s.writeSavepoints = 0
	if err := begin(); err != nil {
		s.conn.LoseTrack()
		return err
	}
	s.conn.Began()
	s.batching.Began(s.leases.Isolation() == lease.RepeatableRead || s.leases.Isolation() == lease.Serializable)
	s.stats.Begin()
	return nil
}

// End runs the driver's Commit or Rollback.
func (s *Session) End(commitOrRollback func() error) error {
	s.leases.Boundary(false)
	s.stats.End()
	err := commitOrRollback()
	if s.conn.Ended(); err != nil {
		s.conn.LoseTrack()
	}
	s.batching.Ended()
	return err
}

// note takes account of a statement that is about to be sent.
func (s *Session) note(summary scan.Summary) {
	if summary.Verb == scan.VerbTransactionControl || summary.Features&scan.Several != 0 {
		idle := s.conn.Idle()
		s.leases.Boundary(idle)
		s.conn.LoseTrack()
		// Only pgx will tell when this transaction is over.
		if idle && s.conn.Pgx() != nil {
			s.stats.Begin()
		}
	}
	if summary.Writes {
		s.leases.Write()
	}
	if summary.MayChangeState {
		s.leases.Change()
	}
}

// costed reports whether plans need estimates. Observing is all about them.
func (s *Session) costed() bool { return s.pool.Settings.Cost || s.mode == settings.Observe }

// thrifty is false if every valid rewrite is to be sent, whatever it takes.
func (s *Session) thrifty() bool { return s.pool.Settings.Cost }
