package driver

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/internal/probe"
	"github.com/pgflat/pgflat/internal/record"
	"github.com/pgflat/pgflat/internal/router"
	"github.com/pgflat/pgflat/internal/settings"
	"github.com/pgflat/pgflat/stats"
)

type connector struct {
	inner    driver.Connector
	pool     *router.Pool
	recorder *stats.Recorder
	// foreign is true when the program made inner, and may have given it hooks.
	foreign bool
}

var _ io.Closer = (*connector)(nil)

// NewConnector wraps any PostgreSQL connector, for [database/sql.OpenDB].
// It is on, unless [WithSettings] names another mode. Closing the pool closes inner.
func NewConnector(inner driver.Connector, options ...Option) (driver.Connector, error) {
	if inner == nil {
		return nil, errors.New("pgflat: NewConnector needs a connector to wrap, and got nil")
	}
	config, err := newConfig(settings.On, options)
	if err != nil {
		return nil, err
	}
	c := config.wrap(inner)
	c.foreign = true
	return c, nil
}

func openConnector(dsn string, options []Option) (driver.Connector, error) {
	config, err := newConfig(settings.Off, options)
	if err != nil {
		return nil, err
	}
	if dsn, err = config.settings.Take(dsn, config.ruleNames); err != nil {
		return nil, err
	}
	inner, err := stdlib.GetDefaultDriver().(driver.DriverContext).OpenConnector(dsn)
	if err != nil {
		return nil, err
	}
	return config.wrap(inner), nil
}

func (c *config) wrap(inner driver.Connector) *connector {
	pool := router.NewPool(c.settings, c.rules, c.declared, (*record.Ledger)(c.recorder))
	return &connector{inner: inner, pool: pool, recorder: c.recorder}
}

func (c *connector) Connect(ctx context.Context) (driver.Conn, error) {
	inner, err := c.inner.Connect(ctx)
	if err != nil {
		return nil, explainStraySetting(err)
	}
	return newConn(inner, c)
}

// explainStraySetting helps with a setting that was parsed into the inner driver's configuration, out of our reach.
func explainStraySetting(err error) error {
	const unknownParameter = "42704"
	if probe.SQLState(err) != unknownParameter || !strings.Contains(err.Error(), `"pgflat`) {
		return err
	}
	return fmt.Errorf("pgflat: settings go to WithSettings, or after the name that RegisterConnConfig returns, "+
		"and not into the wrapped driver's connection string: %w", err)
}

func (c *connector) Driver() driver.Driver { return pgflat{c.recorder} }

func (c *connector) Close() error {
	if closer, ok := c.inner.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}
