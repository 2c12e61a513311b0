// Package router decides, for each call on a connection, which text to send.
package router

import (
	"context"
	"database/sql/driver"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/driver/internal/batch"
	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/driver/internal/plancache"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/rewrite"
)

// Config is what a pool is made with.
type Config struct {
	Settings settings.Settings
	// Ceiling is the most that any mode may come to.
	Ceiling  settings.Mode
	Rules    []rewrite.Rule
	Declared catalog.Declared
	Ledger   *callstats.Ledger
	// Connect, if set, opens a connection that the program never sees.
	Connect func(context.Context) (driver.Conn, error)
	// Alike is true if no hook of the program's can give a connection a role or settings of its own.
	Alike bool
}

// Pool is what the connections of one connector share.
type Pool struct {
	Config
	mode      atomic.Uint32
	turnedOff atomic.Pointer[map[string]bool] // by the ids of shapes

	triggers      scan.Feature
	alwaysTrigger bool

	cache  *plancache.Cache
	board  *lease.Board
	server sidequery.Server
	purse  budget.Purse

	batching *batch.Pool
}

// NewPool returns a pool that runs those of the rules that the settings do not disable.
func NewPool(config Config) *Pool {
	s := config.Settings
	p := &Pool{Config: config, cache: plancache.New(s.CacheBytes / 4 * 3), board: lease.NewBoard(s.Lease, s.CacheBytes/4)}
	p.Rules = slices.DeleteFunc(slices.Clone(p.Rules), func(r rewrite.Rule) bool { return slices.Contains(s.Disabled, r.Name) })
	p.triggers, p.alwaysTrigger = rewriter.Triggers(p.Rules)
	p.server.Connect = config.Connect
	p.batching = batch.NewPool(s)
	p.mode.Store(uint32(s.Mode.Under(p.Ceiling)))
	p.Ledger.ModeChanged("", p.Mode().String())
	for _, rule := range p.Rules {
		p.Ledger.ExplainRule(rule.Name, rule.Doc)
	}
	return p
}

// Mode returns what the pool does now.
func (p *Pool) Mode() settings.Mode { return settings.Mode(p.mode.Load()) } //nolint:gosec // only modes are stored

// SetMode changes that for every call that begins afterwards.
func (p *Pool) SetMode(mode settings.Mode) {
	mode = mode.Under(p.Ceiling)
	p.Ledger.ModeChanged(settings.Mode(p.mode.Swap(uint32(mode))).String(), mode.String()) //nolint:gosec // only modes are stored
}

// SetShapeEnabled turns the rewrites of one shape, by its id in the statistics, off or on again.
func (p *Pool) SetShapeEnabled(id string, on bool) {
	for {
		old, off := p.turnedOff.Load(), map[string]bool{}
		if old != nil {
			maps.Copy(off, *old)
		}
		if off[id] = true; on {
			delete(off, id)
		}
		if p.turnedOff.CompareAndSwap(old, &off) {
			return
		}
	}
}

func (p *Pool) isTurnedOff(stats *callstats.Shape) bool {
	off := p.turnedOff.Load()
	return off != nil && (*off)[stats.ID()]
}

func isQueryOrChange(verb scan.Verb) bool {
	return verb == scan.VerbSelect || verb == scan.VerbInsert || verb == scan.VerbUpdate || verb == scan.VerbDelete
}

// screen reports whether a statement is a candidate for the rules, and if not, why.
func (p *Pool) screen(summary scan.Summary) (reason callstats.Reason, candidate bool) {
	switch features := summary.Features; {
	case features&scan.OptOut != 0:
		return callstats.OptedOut, false
	case !isQueryOrChange(summary.Verb) || !p.alwaysTrigger && features&p.triggers == 0:
		return callstats.NoCandidate, false
	case features&scan.Hint != 0:
		return reasonHint, false
	case features&scan.Several != 0:
		return reasonSeveral, false
	}
	return callstats.Other, true
}

type asWrittenKey struct{}

// anyAsWritten spares programs that never opt out the walk up the context.
var anyAsWritten atomic.Bool

// AsWritten returns a context whose statements are sent as written.
func AsWritten(ctx context.Context) context.Context {
	if !anyAsWritten.Load() {
		anyAsWritten.Store(true)
	}
	return context.WithValue(ctx, asWrittenKey{}, asWrittenKey{})
}

func wantsAsWritten(ctx context.Context) bool {
	return anyAsWritten.Load() && ctx.Value(asWrittenKey{}) != nil
}
