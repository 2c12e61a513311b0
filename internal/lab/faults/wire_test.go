package faults

import (
	"bytes"
	"context"
	"database/sql/driver"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/lib/pq"
)

// wires dials a pool's sockets, and knows the open ones by their local port.
type wires struct{ open sync.Map }

// wire is a socket on which a test can act at a chosen message.
type wire struct {
	net.Conn
	of   *wires
	port int
	trap atomic.Pointer[trap]
}

// trap springs once, just before the first message that holds its bait is sent.
type trap struct {
	bait   string
	spring func()
}

func (w *wire) Write(message []byte) (int, error) {
	if t := w.trap.Load(); t != nil && bytes.Contains(message, []byte(t.bait)) && w.trap.CompareAndSwap(t, nil) {
		t.spring()
	}
	return w.Conn.Write(message)
}

func (w *wire) Close() error {
	w.of.open.CompareAndDelete(w.port, w)
	return w.Conn.Close()
}

func (ws *wires) DialContext(ctx context.Context, network, address string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, network, address)
	if err != nil {
		return nil, err
	}
	w := &wire{Conn: conn, of: ws, port: conn.LocalAddr().(*net.TCPAddr).Port}
	ws.open.Store(w.port, w)
	return w, nil
}

func (ws *wires) Dial(network, address string) (net.Conn, error) {
	return ws.DialContext(context.Background(), network, address)
}

func (ws *wires) DialTimeout(network, address string, _ time.Duration) (net.Conn, error) {
	return ws.Dial(network, address)
}

func (ws *wires) count() (open int) {
	for range ws.open.Range {
		open++
	}
	return open
}

// client is a driver for pgflat to wrap.
type client struct {
	name    string
	connect func(dsn string, over *wires) (driver.Connector, error)
}

var (
	overPgx = pgxClient("pgx", func(*pgx.ConnConfig) {})
	// Without a statement cache, the catalog is read through the unnamed statement.
	overUncachedPgx = pgxClient("uncached pgx", func(c *pgx.ConnConfig) { c.DefaultQueryExecMode = pgx.QueryExecModeDescribeExec })
	// A cancelled context leaves this one's connection open, with whatever pgflat has left on it.
	overCancellingPgx = pgxClient("pgx with cancel requests", func(c *pgx.ConnConfig) {
		c.BuildContextWatcherHandler = func(conn *pgconn.PgConn) ctxwatch.Handler {
			return &pgconn.CancelRequestContextWatcherHandler{Conn: conn, DeadlineDelay: patience}
		}
	})
	// pgflat asks any driver but pgx in plain SQL.
	overPq = client{"pq", func(dsn string, over *wires) (driver.Connector, error) {
		connector, err := pq.NewConnector(dsn)
		if err == nil {
			connector.Dialer(over)
		}
		return connector, err
	}}
)

func pgxClient(name string, configure func(*pgx.ConnConfig)) client {
	return client{name, func(dsn string, over *wires) (driver.Connector, error) {
		config, err := pgx.ParseConfig(dsn)
		if err != nil {
			return nil, err
		}
		config.DialFunc = over.DialContext
		configure(config)
		return stdlib.GetConnector(*config), nil
	}}
}
