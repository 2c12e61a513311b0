// Package pgserver runs a throwaway PostgreSQL on loopback, for tests, benchmarks and the demo.
//
// PGFLAT_TEST_DSN names a running server to use instead, on which only scratch databases are made.
// PGFLAT_PG_BIN names the directory of the binaries to run.
package pgserver

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"sync"
)

// Server is a PostgreSQL server on which databases can be made and thrown away.
type Server struct {
	admin   url.URL
	cluster *cluster // nil when PGFLAT_TEST_DSN names the server

	mu        sync.Mutex
	databases map[string]bool
}

// Option changes how a server starts. Any option makes Start ignore PGFLAT_TEST_DSN, because
// someone else's server cannot be configured or restarted.
type Option func(settings map[string]string)

// Setting sets a parameter of postgresql.conf.
func Setting(name, value string) Option {
	return func(settings map[string]string) { settings[name] = value }
}

// Dedicated asks for a server of our own, as Restart, StartReplica and LogFile need.
func Dedicated() Option { return func(map[string]string) {} }

var errNotOurs = errors.New("PGFLAT_TEST_DSN names this server, so it is not ours to control: start one with pgserver.Dedicated")

// Start starts a server. The context bounds only the start. On Unix, a server that is never stopped
// is removed when this process ends, however it ends.
func Start(ctx context.Context, options ...Option) (*Server, error) {
	if dsn := os.Getenv("PGFLAT_TEST_DSN"); dsn != "" && len(options) == 0 {
		return attach(ctx, dsn)
	}
	settings := defaultSettings()
	for _, option := range options {
		option(settings)
	}
	c, err := startCluster(ctx, settings)
	if err != nil {
		return nil, fmt.Errorf("starting a throwaway PostgreSQL: %w", err)
	}
	return &Server{admin: c.url(), cluster: c}, nil
}

func attach(ctx context.Context, dsn string) (*Server, error) {
	admin, err := parseDSN(dsn)
	if err != nil {
		return nil, fmt.Errorf("PGFLAT_TEST_DSN: %w", err)
	}
	s := &Server{admin: admin}
	if err := s.exec(ctx, "SELECT 1"); err != nil {
		return nil, fmt.Errorf("PGFLAT_TEST_DSN: %w", err)
	}
	return s, nil
}

// DSN returns the URL of a database. It always has a query part, so "&name=value" can be appended.
func (s *Server) DSN(database string) string {
	u := s.admin
	u.Path = "/" + database
	return u.String()
}

// DataDir returns the data directory, against which log_directory is resolved.
// It is "" for a server that is not ours.
func (s *Server) DataDir() string {
	if s.cluster == nil {
		return ""
	}
	return s.cluster.path("data")
}

// LogFile returns the file that takes the server's stderr. It is "" for a server that is not ours.
func (s *Server) LogFile() string {
	if s.cluster == nil {
		return ""
	}
	return s.cluster.path("server.log")
}

// Restart ends every session, and brings the server back on the same port with the same data.
func (s *Server) Restart(ctx context.Context) error {
	if s.cluster == nil {
		return errNotOurs
	}
	return s.cluster.control(ctx, "restart", "--mode=fast")
}

// Stop removes the server and its files. On a server that is not ours, it drops the databases that
// we made. Calling it again does nothing.
func (s *Server) Stop() error {
	if s.cluster != nil {
		return s.cluster.remove()
	}
	return s.dropAll()
}
