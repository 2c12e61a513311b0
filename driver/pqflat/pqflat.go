// Package pqflat is pgflat for programs on lib/pq. Importing it registers the
// driver "pgflat-pq", whose conversions, errors and COPY are lib/pq's own.
//
//	import _ "github.com/pgflat/pgflat/driver/pqflat"
//
//	db, err := sql.Open("pgflat-pq", "postgres://localhost/shop?pgflat=on")
//
// The settings, options and switches are those of package driver.
package pqflat

import (
	"database/sql"
	"database/sql/driver"
	"slices"

	"github.com/lib/pq"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/driver/internal/setup"
	"github.com/pgflat/pgflat/internal/engine/settings"
)

func init() {
	sql.Register("pgflat-pq", &registered{})
}

type registered struct{ latest setup.Latest }

var _ driver.DriverContext = (*registered)(nil)

func (*registered) OpenConnector(dsn string) (driver.Connector, error) {
	return openConnector(dsn, nil)
}

func (d *registered) Open(dsn string) (driver.Conn, error) {
	return d.latest.Open(dsn, d.OpenConnector)
}

// Open is sql.Open("pgflat-pq", dsn) with options. Settings in dsn override those of [pgflat.WithSettings].
func Open(dsn string, options ...pgflat.Option) (*sql.DB, error) {
	connector, err := openConnector(dsn, options)
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(connector), nil
}

func openConnector(dsn string, options []pgflat.Option) (driver.Connector, error) {
	inner, err := openPq(settings.Without(dsn))
	if err != nil {
		return nil, err
	}
	return pgflat.NewConnector(inner, append(slices.Clip(options), pgflat.Option(setup.From(dsn, openPq)))...)
}

func openPq(dsn string) (driver.Connector, error) { return pq.NewConnector(dsn) }
