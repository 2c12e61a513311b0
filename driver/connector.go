package driver

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/driver/internal/setup"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

type connector struct {
	inner  driver.Connector
	core   *setup.Core
	driver *pgflat
}

var _ io.Closer = (*connector)(nil)

// NewConnector wraps any PostgreSQL connector, for [database/sql.OpenDB].
// It is on, unless [WithSettings] names another mode. Closing the pool closes inner.
func NewConnector(inner driver.Connector, options ...Option) (driver.Connector, error) {
	if inner == nil {
		return nil, errors.New("pgflat: NewConnector needs a connector to wrap, and got nil")
	}
	var config setup.Config
	for _, option := range options {
		config.Apply(setup.Option(option))
	}
	core, err := config.Core(inner.Connect)
	if err != nil {
		return nil, err
	}
	return &connector{inner, core, &pgflat{core: core, opener: config.Opener}}, nil
}

func openConnector(dsn string, opener setup.Opener, options ...Option) (driver.Connector, error) {
	inner, err := opener(settings.Without(dsn))
	if err != nil {
		return nil, err
	}
	return NewConnector(inner, append(slices.Clip(options), Option(setup.From(dsn, opener)))...)
}

func (c *connector) Connect(ctx context.Context) (driver.Conn, error) {
	inner, err := c.inner.Connect(ctx)
	if err != nil {
		return nil, explainStraySetting(err)
	}
	c.core.Announce()
	return newConn(inner, c)
}

// explainStraySetting helps with a setting that was parsed into the inner driver's configuration, out of our reach.
func explainStraySetting(err error) error {
	const unknownParameter = "42704"
	if sidequery.SQLState(err) != unknownParameter || !strings.Contains(err.Error(), `"pgflat`) {
		return err
	}
	return fmt.Errorf("pgflat: settings go to WithSettings, or after the name that RegisterConnConfig returns, "+
		"and not into the wrapped driver's connection string: %w", err)
}

func (c *connector) Driver() driver.Driver { return c.driver }

func (c *connector) Close() error {
	if closer, ok := c.inner.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}
