package pgserver

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/internal/text/script"
)

const cleanupTimeout = time.Minute

// CreateDatabase makes a new database, runs the statements of setupSQL in it, and returns its DSN.
func (s *Server) CreateDatabase(ctx context.Context, setupSQL string) (dsn string, err error) {
	statements, err := script.SplitSetup(setupSQL)
	if err != nil {
		return "", fmt.Errorf("setup: %w", err)
	}
	if dsn, err = s.createFrom(ctx, "template0"); err != nil {
		return "", err
	}
	if err := run(ctx, dsn, statements); err != nil {
		return "", errors.Join(fmt.Errorf("setup: %w", err), s.DropDatabase(ctx, dsn))
	}
	return dsn, nil
}

// CopyDatabase makes a copy of a database to which nobody is connected, and returns the copy's DSN.
func (s *Server) CopyDatabase(ctx context.Context, dsn string) (string, error) {
	name, err := databaseName(dsn)
	if err != nil {
		return "", err
	}
	return s.createFrom(ctx, name)
}

// DropDatabase drops a database that this Server made, ending its sessions.
// It is clean-up, so it goes ahead when ctx is cancelled.
func (s *Server) DropDatabase(ctx context.Context, dsn string) error {
	name, err := databaseName(dsn)
	if err != nil {
		return err
	}
	s.mu.Lock()
	ours := s.databases[name]
	delete(s.databases, name)
	s.mu.Unlock()
	if !ours {
		return fmt.Errorf("database %q is not one of this server's scratch databases", name)
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanupTimeout)
	defer cancel()
	return s.exec(ctx, "DROP DATABASE IF EXISTS "+pgx.Identifier{name}.Sanitize()+" WITH (FORCE)")
}

// Version returns the server's version number, such as "15.18".
func (s *Server) Version(ctx context.Context) (string, error) {
	conn, err := pgconn.Connect(ctx, s.admin.String())
	if err != nil {
		return "", err
	}
	version, _, _ := strings.Cut(conn.ParameterStatus("server_version"), " ")
	return version, conn.Close(ctx)
}

func (s *Server) createFrom(ctx context.Context, template string) (string, error) {
	name := "pgflat_" + strings.ToLower(rand.Text()[:12])
	s.mu.Lock()
	if s.databases == nil {
		s.databases = map[string]bool{}
	}
	s.databases[name] = true // first, so that Stop finds it after a cancelled CREATE
	s.mu.Unlock()
	if err := s.exec(ctx, "CREATE DATABASE "+name+" TEMPLATE "+pgx.Identifier{template}.Sanitize()+s.copyStrategy()); err != nil {
		return "", fmt.Errorf("creating a scratch database: %w", err)
	}
	return s.DSN(name), nil
}

// copyStrategy keeps to copying files, as every server did before version 15. It is the cheaper way where
// checkpoints cost nothing, which cannot be said of someone else's server.
func (s *Server) copyStrategy() string {
	if s.cluster == nil {
		return ""
	}
	if version, err := os.ReadFile(s.cluster.path("data", "PG_VERSION")); err != nil || strings.TrimSpace(string(version)) < "15" {
		return ""
	}
	return " STRATEGY FILE_COPY"
}

func (s *Server) dropAll() (err error) {
	s.mu.Lock()
	names := slices.Collect(maps.Keys(s.databases))
	s.mu.Unlock()
	for _, name := range names {
		err = errors.Join(err, s.DropDatabase(context.Background(), s.DSN(name)))
	}
	return err
}

func (s *Server) exec(ctx context.Context, sql string) error {
	conn, err := pgconn.Connect(ctx, s.admin.String())
	if err != nil {
		return err
	}
	return errors.Join(conn.Exec(ctx, sql).Close(), conn.Close(ctx))
}

// run sends the statements one by one, because some (VACUUM) refuse to share a transaction.
func run(ctx context.Context, dsn string, statements []script.Step) error {
	if len(statements) == 0 {
		return nil
	}
	conn, err := pgconn.Connect(ctx, dsn)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close(ctx) }()
	for _, statement := range statements {
		if statement.Copies {
			_, err = conn.CopyFrom(ctx, strings.NewReader(statement.Rows), statement.SQL)
		} else {
			err = conn.Exec(ctx, statement.SQL).Close()
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", statement.Line, err)
		}
	}
	return nil
}

// AskICU asks whether the server was built with ICU, without which no collation is nondeterministic.
const AskICU = "SELECT EXISTS (SELECT FROM pg_collation WHERE collprovider = 'i' AND collname = 'und-x-icu')"
