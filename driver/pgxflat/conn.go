package pgxflat

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// Conn takes the place of a [pgxpool.Conn].
type Conn struct {
	link *link // nil once released
}

// Release is [pgxpool.Conn.Release].
func (c *Conn) Release() {
	if l := c.link; l != nil {
		c.link = nil
		l.release()
	}
}

// Hijack is [pgxpool.Conn.Hijack]. pgflat has no part in the connection afterwards.
func (c *Conn) Hijack() *pgx.Conn {
	l := c.link
	if c.link = nil; l == nil {
		panic("cannot hijack already released or hijacked connection")
	}
	return l.pooled.Hijack()
}

// Conn returns the pgx connection. What runs on it is sent as written. pgflat does not
// see that, so it checks the schema before each rewrite until the connection is released.
func (c *Conn) Conn() *pgx.Conn { return c.link.expose() }

// SetEnabled is [driver.SetEnabled] for this connection.
func (c *Conn) SetEnabled(on bool) { c.link.session.SetEnabled(on) }

// Exec is [pgxpool.Conn.Exec].
func (c *Conn) Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error) {
	return c.link.exec(ctx, sql, args)
}

// Query is [pgxpool.Conn.Query].
func (c *Conn) Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error) {
	return c.link.query(ctx, sql, args)
}

// QueryRow is [pgxpool.Conn.QueryRow].
func (c *Conn) QueryRow(ctx context.Context, sql string, args ...any) pgx.Row {
	return c.link.queryRow(ctx, sql, args)
}

// SendBatch is [pgxpool.Conn.SendBatch].
func (c *Conn) SendBatch(ctx context.Context, b *pgx.Batch) pgx.BatchResults {
	return c.link.sendBatch(ctx, b, c.link.conn, false)
}

// CopyFrom is [pgxpool.Conn.CopyFrom].
func (c *Conn) CopyFrom(ctx context.Context, table pgx.Identifier, columns []string, source pgx.CopyFromSource) (int64, error) {
	return c.link.copyFrom(ctx, table, columns, source)
}

// Begin is [pgxpool.Conn.Begin].
func (c *Conn) Begin(ctx context.Context) (pgx.Tx, error) { return c.BeginTx(ctx, pgx.TxOptions{}) }

// BeginTx is [pgxpool.Conn.BeginTx].
func (c *Conn) BeginTx(ctx context.Context, options pgx.TxOptions) (pgx.Tx, error) {
	return c.link.begin(ctx, options, false)
}

// Ping is [pgxpool.Conn.Ping].
func (c *Conn) Ping(ctx context.Context) error { return c.link.conn.Ping(ctx) }
