package driver

import (
	"context"
	"database/sql/driver"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/ngrok/sqlmw"

	"github.com/pgflat/pgflat/internal/lease"
	"github.com/pgflat/pgflat/internal/router"
)

// quickestRoundTrip is less than a server takes to run any statement.
const quickestRoundTrip = 10 * time.Microsecond

// Conn is what [database/sql.Conn.Raw] yields. It takes the place of pgx's *stdlib.Conn:
//
//	pgxConn := driverConn.(*driver.Conn).Conn()
type Conn struct {
	middleware
	inner       driver.Conn
	interceptor *interceptor
	session     *router.Session
	foreign     bool
}

// middleware is the part of sqlmw's connection that needs no mending.
type middleware interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.NamedValueChecker
	driver.Pinger
	driver.SessionResetter
}

var (
	_ middleware       = (*Conn)(nil)
	_ driver.Validator = (*Conn)(nil)
)

// opened is a driver with one connection. sqlmw does not tell an interceptor
// which connection calls, so each gets a driver and an interceptor of its own.
type opened struct{ conn driver.Conn }

func (o opened) Open(string) (driver.Conn, error) { return o.conn, nil }

func newConn(inner driver.Conn, from *connector) (driver.Conn, error) {
	session := from.pool.NewSession(inner)
	intercept := &interceptor{inner: inner, session: session, prepared: preparedTexts{}}
	wrapped, err := sqlmw.Driver(opened{inner}, intercept).Open("")
	if err != nil {
		return nil, err
	}
	return &Conn{middleware: wrapped.(middleware), inner: inner, interceptor: intercept, session: session, foreign: from.foreign}, nil
}

// Conn returns the pgx connection, or nil if the wrapped driver is another.
// pgflat does not see what runs on it, and checks its facts again afterwards.
func (c *Conn) Conn() *pgx.Conn {
	c.session.Unobserved()
	return c.session.Pgx()
}

// Unwrap returns the wrapped driver's connection, on the same terms as [Conn.Conn].
func (c *Conn) Unwrap() driver.Conn {
	c.session.Unobserved()
	return c.inner
}

// Prepare implements [driver.Conn].
func (c *Conn) Prepare(query string) (driver.Stmt, error) {
	return c.PrepareContext(context.Background(), query)
}

// PrepareContext implements [driver.ConnPrepareContext].
func (c *Conn) PrepareContext(ctx context.Context, query string) (driver.Stmt, error) {
	wrapped, err := c.middleware.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	c.interceptor.prepared.add(query)
	return &stmt{wrapped.(middlewareStmt), query, c.interceptor}, nil
}

// QueryContext implements [driver.QueryerContext].
func (c *Conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	return c.interceptor.collect(c.middleware.QueryContext(ctx, query, args))
}

// Begin implements [driver.Conn].
func (c *Conn) Begin() (driver.Tx, error) {
	return c.BeginTx(context.Background(), driver.TxOptions{})
}

// ResetSession implements [driver.SessionResetter].
func (c *Conn) ResetSession(ctx context.Context) error {
	if c.session.Broken() {
		return driver.ErrBadConn
	}
	c.session.Reset()
	if !c.foreign || c.session.Off() {
		return c.middleware.ResetSession(ctx)
	}
	// A program's reset hook may switch the tenant. All that shows of it is the time that it takes.
	began := lease.Now()
	err := c.middleware.ResetSession(ctx)
	if lease.Now()-began > quickestRoundTrip {
		c.session.EndLeases()
	}
	return err
}

// IsValid implements [driver.Validator].
func (c *Conn) IsValid() bool {
	validator, validates := c.inner.(driver.Validator)
	return !c.session.Broken() && (!validates || validator.IsValid())
}
