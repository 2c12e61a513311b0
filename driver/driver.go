// Package driver is a database/sql driver for PostgreSQL that simplifies
// queries in flight, and gives the same answers. It wraps pgx. The packages
// pqflat and pgxflat do the same for lib/pq and for pgxpool.
//
//	import _ "github.com/pgflat/pgflat/driver"
//
//	db, err := sql.Open("pgflat", "postgres://localhost/shop?pgflat=on")
//
// Without pgflat=on, every statement passes through as written.
// docs/settings.md describes each setting.
package driver

import (
	"database/sql"
	"database/sql/driver"

	"github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/driver/internal/setup"
	"github.com/pgflat/pgflat/stats"
)

func init() {
	sql.Register("pgflat", &pgflat{})
}

// pgflat is the registered driver and, with its fields set, the driver of one pool.
type pgflat struct {
	core *setup.Core
	// opener is nil when the program made the pool's connector, and may have given it hooks.
	opener setup.Opener
	latest setup.Latest
}

var _ driver.DriverContext = (*pgflat)(nil)

func openPgx(dsn string) (driver.Connector, error) {
	return stdlib.GetDefaultDriver().(driver.DriverContext).OpenConnector(dsn)
}

func (d *pgflat) OpenConnector(dsn string) (driver.Connector, error) {
	if d.opener == nil {
		return openConnector(dsn, openPgx, WithStats(d.Stats()))
	}
	return openConnector(dsn, d.opener, WithStats(d.Stats()))
}

func (d *pgflat) Open(dsn string) (driver.Conn, error) { return d.latest.Open(dsn, d.OpenConnector) }

// Stats is how stats.Of finds a pool's recorder.
func (d *pgflat) Stats() *stats.Recorder {
	if d.core == nil {
		return nil
	}
	return d.core.Recorder
}

// Open is sql.Open("pgflat", dsn) with options. Settings in dsn override those of [WithSettings].
func Open(dsn string, options ...Option) (*sql.DB, error) {
	c, err := openConnector(dsn, openPgx, options...)
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(c), nil
}
