package driver

import (
	"context"
	"database/sql/driver"
	"reflect"
	"runtime"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/ngrok/sqlmw"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/driver/internal/router"
)

// Conn is what [database/sql.Conn.Raw] yields. It takes the place of pgx's *stdlib.Conn:
//
//	pgxConn := driverConn.(*driver.Conn).Conn()
type Conn struct {
	middleware
	inner       driver.Conn
	interceptor *interceptor
	session     *router.Session
	// hooked is true if resetting the session may run the program's code.
	hooked bool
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
	session := from.core.NewSession(inner)
	intercept := &interceptor{inner: inner, session: session, prepared: preparedTexts{}}
	wrapped, err := sqlmw.Driver(opened{inner}, intercept).Open("")
	if err != nil {
		return nil, err
	}
	return &Conn{middleware: wrapped.(middleware), inner: inner, interceptor: intercept, session: session, hooked: from.driver.opener == nil && mayHaveResetHook(inner, session)}, nil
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
		c.session.Batching().Failed()
		return nil, err
	}
	c.interceptor.prepared.add(query)
	return &stmt{wrapped.(middlewareStmt), query, c.interceptor}, nil
}

// QueryContext implements [driver.QueryerContext].
func (c *Conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if c.session.Batching() != nil {
		return c.interceptor.queryBatched(ctx, query, args, func() (driver.Rows, error) { return c.middleware.QueryContext(ctx, query, args) })
	}
	return c.interceptor.collect(c.middleware.QueryContext(ctx, query, args))
}

// Begin implements [driver.Conn].
func (c *Conn) Begin() (driver.Tx, error) {
	return c.BeginTx(context.Background(), driver.TxOptions{})
}

// ResetSession implements [driver.SessionResetter].
func (c *Conn) ResetSession(ctx context.Context) error {
	if c.session.Conn().Broken() {
		return driver.ErrBadConn
	}
	c.session.Reset()
	if !c.hooked || c.session.Off() {
		return c.middleware.ResetSession(ctx)
	}
	defer c.session.AfterHook(budget.Now())
	return c.middleware.ResetSession(ctx)
}

// mayHaveResetHook tells pgx's own hook, which does nothing, from a program's. Otherwise the ping
// that pgx sends on an idle connection would be taken for a change of tenant.
func mayHaveResetHook(inner driver.Conn, session *router.Session) bool {
	conn, isPgx := inner.(*stdlib.Conn)
	if !isPgx {
		return !session.Conn().IsPq()
	}
	hook := reflect.ValueOf(conn).Elem().FieldByName("resetSessionFunc")
	if hook.Kind() != reflect.Func || hook.IsNil() {
		return true
	}
	file, _ := runtime.FuncForPC(hook.Pointer()).FileLine(hook.Pointer())
	return !strings.HasSuffix(file, "/stdlib/sql.go")
}

// IsValid implements [driver.Validator].
func (c *Conn) IsValid() bool {
	c.session.Batching().Regained()
	validator, validates := c.inner.(driver.Validator)
	return !c.session.Conn().Broken() && (!validates || validator.IsValid())
}
