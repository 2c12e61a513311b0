// Package driver is a database/sql driver for PostgreSQL that simplifies
// queries in flight, and gives the same answers. It wraps pgx.
//
//	import _ "github.com/pgflat/pgflat/driver"
//
//	db, err := sql.Open("pgflat", "postgres://localhost/shop?pgflat=on")
//
// Without pgflat=on, every statement passes through as written.
// docs/settings.md describes each setting.
package driver

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"

	"github.com/pgflat/pgflat/internal/probe"
	"github.com/pgflat/pgflat/internal/router"
	"github.com/pgflat/pgflat/stats"
)

func init() {
	sql.Register("pgflat", pgflat{})
}

// pgflat is the registered driver and, with its recorder, the driver of one pool.
type pgflat struct{ recorder *stats.Recorder }

var _ driver.DriverContext = pgflat{}

func (d pgflat) OpenConnector(dsn string) (driver.Connector, error) {
	return openConnector(dsn, []Option{WithStats(d.recorder)})
}

func (d pgflat) Open(dsn string) (driver.Conn, error) {
	c, err := d.OpenConnector(dsn)
	if err != nil {
		return nil, err
	}
	return c.Connect(context.Background())
}

// Stats is how stats.Of finds a pool's recorder.
func (d pgflat) Stats() *stats.Recorder { return d.recorder }

// Open is sql.Open("pgflat", dsn) with options. Settings in dsn override those of [WithSettings].
func Open(dsn string, options ...Option) (*sql.DB, error) {
	c, err := openConnector(dsn, options)
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(c), nil
}

// AsWritten returns a context whose statements reach the server byte for byte.
// The comment /* pgflat:off */ does the same for one statement.
func AsWritten(ctx context.Context) context.Context { return router.AsWritten(ctx) }

// SetEnabled turns pgflat on or off for one connection, until it goes back to
// its pool. In a pool that observes or verifies, on means that mode.
func SetEnabled(conn *sql.Conn, on bool) error {
	return conn.Raw(func(raw any) error {
		outer, _ := raw.(driver.Conn)
		ours, found := probe.Find[*Conn](outer)
		if !found {
			return fmt.Errorf("pgflat: the connection is a %T, which was not opened through pgflat", raw)
		}
		ours.session.SetEnabled(on)
		return nil
	})
}
