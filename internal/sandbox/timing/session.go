package timing

import (
	"context"
	"database/sql"
	sqldriver "database/sql/driver"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/stats"
)

// Session is one connection to the server, seen through bare pgx and through pgflat. Use one at a time.
//
// Two connections would not do for a comparison: a backend that happens to share the client's core
// answers a short query twice as fast as one that does not, and can stay there for a whole measurement.
type Session struct {
	Bare, Flat *sql.Conn
	Recorder   *stats.Recorder

	closers []func() error
}

// Connect opens a session.
func Connect(ctx context.Context, config *pgx.ConnConfig, options ...driver.Option) (*Session, error) {
	connector := stdlib.GetConnector(*config)
	conn, err := connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	s := &Session{Recorder: stats.New(), closers: []func() error{conn.Close}}
	bare := sharedConnector{connector, conn}
	flat, err := driver.NewConnector(bare, append(options, driver.WithStats(s.Recorder))...)
	if err == nil {
		s.Flat, err = s.open(ctx, flat)
	}
	if err == nil {
		s.Bare, err = s.open(ctx, bare)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Session) open(ctx context.Context, connector sqldriver.Connector) (*sql.Conn, error) {
	db := sql.OpenDB(connector)
	s.closers = append(s.closers, db.Close)
	conn, err := db.Conn(ctx)
	if err == nil {
		s.closers = append(s.closers, conn.Close)
	}
	return conn, err
}

// Close ends the session.
func (s *Session) Close() (err error) {
	for _, closer := range slices.Backward(s.closers) {
		if closeErr := closer(); !errors.Is(closeErr, sql.ErrConnDone) { // a cancelled call closes it first
			err = errors.Join(err, closeErr)
		}
	}
	return err
}

// sharedConnector hands out a connection that is open already.
type sharedConnector struct {
	sqldriver.Connector
	conn sqldriver.Conn
}

func (c sharedConnector) Connect(context.Context) (sqldriver.Conn, error) { return c.conn, nil }
