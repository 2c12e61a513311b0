// Package pgxflat is pgflat for programs on pgxpool. Its pool has pgxpool's
// methods, simplifies queries in flight, and gives the same answers.
//
//	pool, err := pgxflat.New(ctx, "postgres://localhost/shop?pgflat=on")
//
// Without pgflat=on, every statement passes through as written. The options, and
// AsWritten, are those of package driver. docs/drivers.md has the details.
package pgxflat

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/driver/internal/setup"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/stats"
)

// Pool takes the place of a [pgxpool.Pool].
type Pool struct {
	inner  *pgxpool.Pool
	config *pgxpool.Config // with the program's own hooks
	core   *setup.Core
}

// New is [pgxpool.New]. Settings in connString override those of [driver.WithSettings].
func New(ctx context.Context, connString string, options ...driver.Option) (*Pool, error) {
	config, err := pgxpool.ParseConfig(settings.Without(connString))
	if err != nil {
		return nil, err
	}
	return open(ctx, config, connString, options)
}

// NewWithConfig is [pgxpool.NewWithConfig]. It finds the settings of the string that config was parsed from.
func NewWithConfig(ctx context.Context, config *pgxpool.Config, options ...driver.Option) (*Pool, error) {
	if config == nil || config.ConnConfig == nil {
		return nil, errors.New("pgflat: NewWithConfig needs a config that pgxpool.ParseConfig has made")
	}
	config = config.Copy()
	return open(ctx, config, settings.Extract(config.ConnConfig.RuntimeParams), options)
}

func open(ctx context.Context, config *pgxpool.Config, connString string, options []driver.Option) (*Pool, error) {
	var wanted setup.Config
	for _, option := range options {
		wanted.Apply(setup.Option(option))
	}
	wanted.Apply(setup.From(connString, nil))
	wanted.Hookless = config.BeforeConnect == nil && config.AfterConnect == nil && config.PrepareConn == nil &&
		config.BeforeAcquire == nil //nolint:staticcheck // programs still set it
	var aside []stdlib.OptionOpenDB
	if config.BeforeConnect != nil {
		aside = append(aside, stdlib.OptionBeforeConnect(config.BeforeConnect))
	}
	core, err := wanted.Core(stdlib.GetConnector(*config.ConnConfig.Copy(), aside...).Connect)
	if err != nil {
		return nil, err
	}
	inner, err := pgxpool.NewWithConfig(ctx, watched(config))
	if err != nil {
		return nil, err
	}
	return &Pool{inner, config, core}, nil
}

// Unwrap returns the pool underneath, for a library that needs that very type. Its statements are sent as written.
func (p *Pool) Unwrap() *pgxpool.Pool { return p.inner }

// Stats returns the recorder of pgflat's statistics. [Pool.Stat] has pgxpool's.
func (p *Pool) Stats() *stats.Recorder { return p.core.Recorder }

// SetMode is [driver.SetMode] for this pool.
func (p *Pool) SetMode(mode string) error { return p.flip(setup.ModeSwitch(mode)) }

// SetShapeEnabled is [driver.SetShapeEnabled] for this pool.
func (p *Pool) SetShapeEnabled(id string, on bool) error { return p.flip(setup.ShapeSwitch(id, on)) }

func (p *Pool) flip(change setup.Switch, err error) error {
	if err == nil {
		change(p.core.Pool)
	}
	return err
}

// Close is [pgxpool.Pool.Close].
func (p *Pool) Close() { p.inner.Close() }

// Reset is [pgxpool.Pool.Reset].
func (p *Pool) Reset() { p.inner.Reset() }

// Config is [pgxpool.Pool.Config], without pgflat's settings.
func (p *Pool) Config() *pgxpool.Config { return p.config.Copy() }

// Stat is [pgxpool.Pool.Stat].
func (p *Pool) Stat() *pgxpool.Stat { return p.inner.Stat() }

func (p *Pool) acquire(ctx context.Context) (*link, error) {
	pooled, err := p.inner.Acquire(ctx)
	if err != nil {
		return nil, err
	}
	return borrow(pooled, p.core), nil
}

// Acquire is [pgxpool.Pool.Acquire].
func (p *Pool) Acquire(ctx context.Context) (*Conn, error) {
	l, err := p.acquire(ctx)
	if err != nil {
		return nil, err
	}
	return &Conn{l}, nil
}

// AcquireFunc is [pgxpool.Pool.AcquireFunc].
func (p *Pool) AcquireFunc(ctx context.Context, f func(*Conn) error) error {
	conn, err := p.Acquire(ctx)
	if err != nil {
		return err
	}
	defer conn.Release()
	return f(conn)
}

// AcquireAllIdle is [pgxpool.Pool.AcquireAllIdle].
func (p *Pool) AcquireAllIdle(ctx context.Context) []*Conn {
	idle := p.inner.AcquireAllIdle(ctx)
	conns := make([]*Conn, len(idle))
	for i, pooled := range idle {
		conns[i] = &Conn{borrow(pooled, p.core)}
	}
	return conns
}

// Exec is [pgxpool.Pool.Exec].
func (p *Pool) Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error) {
	l, err := p.acquire(ctx)
	if err != nil {
		return pgconn.CommandTag{}, err
	}
	defer l.release()
	return l.exec(ctx, sql, args)
}

// Query is [pgxpool.Pool.Query].
func (p *Pool) Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error) {
	return p.query(ctx, sql, args)
}

// QueryRow is [pgxpool.Pool.QueryRow].
func (p *Pool) QueryRow(ctx context.Context, sql string, args ...any) pgx.Row {
	r, _ := p.query(ctx, sql, args) // the rows hold the error
	return (*row)(r)
}

func (p *Pool) query(ctx context.Context, sql string, args []any) (*rows, error) {
	l, err := p.acquire(ctx)
	if err != nil {
		return failedRows(err), err
	}
	r, err := l.query(ctx, sql, args)
	if err != nil {
		l.release()
		return failedRows(err), err
	}
	r.releases = true
	return r, nil
}

// SendBatch is [pgxpool.Pool.SendBatch].
func (p *Pool) SendBatch(ctx context.Context, b *pgx.Batch) pgx.BatchResults {
	l, err := p.acquire(ctx)
	if err != nil {
		return pgx.FailedBatchResults(b, err)
	}
	return l.sendBatch(ctx, b, l.conn, true)
}

// Begin is [pgxpool.Pool.Begin].
func (p *Pool) Begin(ctx context.Context) (pgx.Tx, error) { return p.BeginTx(ctx, pgx.TxOptions{}) }

// BeginTx is [pgxpool.Pool.BeginTx].
func (p *Pool) BeginTx(ctx context.Context, options pgx.TxOptions) (pgx.Tx, error) {
	l, err := p.acquire(ctx)
	if err != nil {
		return nil, err
	}
	t, err := l.begin(ctx, options, true)
	if err != nil {
		l.release()
	}
	return t, err
}

// CopyFrom is [pgxpool.Pool.CopyFrom].
func (p *Pool) CopyFrom(ctx context.Context, table pgx.Identifier, columns []string, source pgx.CopyFromSource) (int64, error) {
	l, err := p.acquire(ctx)
	if err != nil {
		return 0, err
	}
	defer l.release()
	return l.copyFrom(ctx, table, columns, source)
}

// Ping is [pgxpool.Pool.Ping].
func (p *Pool) Ping(ctx context.Context) error {
	return p.AcquireFunc(ctx, func(c *Conn) error { return c.Ping(ctx) })
}
