package sidequery

import (
	"context"
	"database/sql/driver"
	"regexp"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
)

const (
	oldestVersion = 14
	newestVersion = 18

	// A test of transactions that failed may have met an outage, and is made again after this long.
	retestAfter = 10 * time.Minute
	testWait    = 250 * time.Millisecond
)

var (
	postgres = regexp.MustCompile(`^PostgreSQL (\d+).*compiled by`)
	// These servers call themselves PostgreSQL, but plan or enforce constraints in their own ways.
	lookalike = regexp.MustCompile(`-YB-|Greenplum|Cloudberry|Redshift|Materialize|RisingWave|QuestDB|openGauss`)
	leading   = regexp.MustCompile(`^\d+`)
)

// Server is what the connections of a pool know of the other end. Its zero value is ready to use.
type Server struct {
	// Connect, if set, opens a connection on which to try whether transactions are allowed.
	Connect func(context.Context) (driver.Conn, error)

	genuine, foreign   atomic.Bool
	allowsTransactions atomic.Bool

	mu     sync.Mutex
	tested time.Time
	done   chan struct{}
}

// Approachable reports whether the server may be asked about its catalog. Only without pgx does that take a round trip, once.
func (c *Conn) Approachable(ctx context.Context) (bool, error) {
	if c.pgx != nil {
		status := c.pgx.PgConn().ParameterStatus
		return !c.server.foreign.Load() && status("crdb_version") == "" && c.reportedMajor() >= oldestVersion && c.ReadsPlainly(), nil
	}
	if !c.server.genuine.Load() && !c.server.foreign.Load() {
		if err := c.ready(ctx); err != nil {
			return false, err
		}
		version, err := c.value(ctx, "SELECT pg_catalog.version()")
		if err != nil && Transient(err) {
			return false, err
		}
		c.server.note(version)
	}
	return !c.server.foreign.Load(), nil
}

func (s *Server) note(version string) {
	if majorOf(version) >= oldestVersion {
		s.genuine.Store(true)
	} else {
		s.foreign.Store(true)
	}
}

// ReadsPlainly is false if the driver has been told that the session does not read text as the scanner does.
func (c *Conn) ReadsPlainly() bool {
	return c.pgx == nil || readsPlainly(c.pgx.PgConn().ParameterStatus("standard_conforming_strings"), c.pgx.PgConn().ParameterStatus("client_encoding"))
}

// Support says which rewrites a session may get.
type Support uint8

// The levels of support.
const (
	Unsupported Support = iota
	Untested            // a major version newer than those that the rules were tested on
	Supported
)

// SupportOf judges a session by what a stamp tells of it.
func (c *Conn) SupportOf(session pgcatalog.Session) Support {
	c.server.note(session.Version)
	major := majorOf(session.Version)
	switch {
	case major < oldestVersion || !readsPlainly(session.ConformingStrings, session.Encoding):
		return Unsupported
	case max(major, c.reportedMajor()) > newestVersion:
		return Untested
	}
	return Supported
}

// In other encodings, a byte within a character may look like a quote or a backslash.
func readsPlainly(conformingStrings, encoding string) bool {
	return conformingStrings == "on" && (encoding == "UTF8" || encoding == "SQL_ASCII")
}

// majorOf takes what version() says. It returns zero for a server that is not PostgreSQL.
func majorOf(version string) int {
	match := postgres.FindStringSubmatch(version)
	if match == nil || lookalike.MatchString(version) {
		return 0
	}
	major, _ := strconv.Atoi(match[1])
	return major
}

func (c *Conn) reportedMajor() int {
	if c.pgx == nil {
		return 0
	}
	major, _ := strconv.Atoi(leading.FindString(c.pgx.PgConn().ParameterStatus("server_version")))
	return major
}

// mayBegin reports whether a transaction may be begun. PgBouncer in statement mode hangs up on
// one, so unless the program has begun any, the first is tried on a connection of our own.
func (c *Conn) mayBegin(ctx context.Context) bool {
	s := c.server
	if s.allowsTransactions.Load() || s.Connect == nil {
		return true
	}
	if c.pgx != nil {
		// A pooler hands out process numbers of its own.
		pid, err := c.Text(ctx, "SELECT pg_catalog.pg_backend_pid() || $1::pg_catalog.text", "")
		if err == nil && pid == strconv.Itoa(int(c.pgx.PgConn().PID())) {
			s.allowsTransactions.Store(true)
			return true
		}
	}
	wait := testWait
	if deadline, ok := ctx.Deadline(); ok {
		wait = min(wait, time.Until(deadline)/100)
	}
	select {
	case <-s.testTransactions():
	case <-ctx.Done():
	case <-time.After(wait):
	}
	return s.allowsTransactions.Load()
}

func (s *Server) testTransactions() (done <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.done != nil && time.Since(s.tested) < retestAfter {
		return s.done
	}
	finished := make(chan struct{})
	s.done, s.tested = finished, time.Now()
	go func() {
		defer close(finished)
		ctx, cancel := context.WithTimeout(context.Background(), cleanUpTimeout)
		defer cancel()
		if conn, err := s.Connect(ctx); err == nil {
			if execOn(ctx, conn, "BEGIN") == nil && execOn(ctx, conn, "ROLLBACK") == nil {
				s.allowsTransactions.Store(true)
			}
			_ = conn.Close() // the pooler may have hung up
		}
	}()
	return finished
}
