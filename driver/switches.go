package driver

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/pgflat/pgflat/driver/internal/router"
	"github.com/pgflat/pgflat/driver/internal/setup"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

// AsWritten returns a context whose statements reach the server byte for byte.
// The comment /* pgflat:off */ does the same for one statement.
func AsWritten(ctx context.Context) context.Context { return router.AsWritten(ctx) }

// SetEnabled turns pgflat on or off for one connection, until it goes back to
// its pool. In a pool that observes or verifies, on means that mode.
func SetEnabled(conn *sql.Conn, on bool) error {
	return withSession(conn, func(s *router.Session) { s.SetEnabled(on) })
}

// SetMode changes the mode of a live pool to "off", "on", "observe" or "verify", for every call
// that begins afterwards. The environment variable PGFLAT still caps it.
func SetMode(ctx context.Context, db *sql.DB, mode string) error {
	flip, err := setup.ModeSwitch(mode)
	if err != nil {
		return err
	}
	return withPool(ctx, db, flip)
}

// SetShapeEnabled turns the rewrites of one statement off in a live pool, or on again.
// id is the shape's, as the statistics show it. The pool need not have met the statement yet.
func SetShapeEnabled(ctx context.Context, db *sql.DB, id string, on bool) error {
	flip, err := setup.ShapeSwitch(id, on)
	if err != nil {
		return err
	}
	return withPool(ctx, db, flip)
}

// withPool needs a free connection only if another driver wraps ours.
func withPool(ctx context.Context, db *sql.DB, use setup.Switch) error {
	if ours, ok := db.Driver().(*pgflat); ok && ours.core != nil {
		use(ours.core.Pool)
		return nil
	}
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	return errors.Join(withSession(conn, func(s *router.Session) { use(s.Pool()) }), conn.Close())
}

func withSession(conn *sql.Conn, use func(*router.Session)) error {
	return conn.Raw(func(raw any) error {
		outer, _ := raw.(driver.Conn)
		ours, found := sidequery.Find[*Conn](outer)
		if !found {
			return fmt.Errorf("pgflat: the connection is a %T, which was not opened through pgflat", raw)
		}
		use(ours.session)
		return nil
	})
}
