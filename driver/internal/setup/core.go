package setup

import (
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"sync/atomic"

	"github.com/pgflat/pgflat/driver/internal/router"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/stats"
)

// Core is the part of a pool that is the same under every driver.
type Core struct {
	*router.Pool
	Recorder *stats.Recorder

	unannounced atomic.Bool
}

// Announce logs, once, that the pool is off for lack of a mode. It is for the first
// connection, because wrappers open a pool with an empty string just to get at its driver.
func (c *Core) Announce() {
	if c.unannounced.Swap(false) && c.Mode() == settings.Off {
		slog.Info("pgflat is off, because no mode is set: add pgflat=on to the connection string, or pgflat=off to silence this line")
	}
}

// Switch changes a live pool.
type Switch func(*router.Pool)

// ModeSwitch returns the switch to the mode of that name.
func ModeSwitch(name string) (Switch, error) {
	mode, err := settings.ParseMode(name)
	if err != nil {
		return nil, fmt.Errorf("pgflat: bad mode: %w", err)
	}
	return func(p *router.Pool) { p.SetMode(mode) }, nil
}

var shapeID = regexp.MustCompile(`^[0-9a-f]{16}$`)

// ShapeSwitch returns the switch that turns one shape's rewrites on or off.
func ShapeSwitch(id string, on bool) (Switch, error) {
	if !shapeID.MatchString(id) {
		return nil, errors.New("pgflat: the id of a shape is 16 hexadecimal digits, as the statistics show it")
	}
	return func(p *router.Pool) { p.SetShapeEnabled(id, on) }, nil
}
