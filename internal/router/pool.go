// Package router decides, for each call on a connection, which text to send.
package router

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/pipeline"
	"github.com/pgflat/pgflat/internal/plancache"
	"github.com/pgflat/pgflat/internal/record"
	"github.com/pgflat/pgflat/internal/scan"
	"github.com/pgflat/pgflat/internal/settings"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
)

// Pool is what the connections of one connector share.
type Pool struct {
	settings settings.Settings
	rules    []rewrite.Rule
	declared catalog.Declared
	ledger   *record.Ledger
	cache    *plancache.Cache
	warm     sync.Once

	triggers      scan.Feature
	alwaysTrigger bool
}

// NewPool returns a pool that runs those of rules that s does not disable.
func NewPool(s settings.Settings, rules []rewrite.Rule, declared catalog.Declared, ledger *record.Ledger) *Pool {
	p := &Pool{settings: s, declared: declared, ledger: ledger, cache: plancache.New(s.CacheBytes)}
	p.rules = slices.DeleteFunc(slices.Clone(rules), func(r rewrite.Rule) bool { return slices.Contains(s.Disabled, r.Name) })
	p.triggers, p.alwaysTrigger = pipeline.Triggers(p.rules)
	if s.Mode != settings.Off {
		p.startParser()
	}
	return p
}

// startParser lets a build without cgo compile its parser before a statement needs it.
func (p *Pool) startParser() { p.warm.Do(func() { go pgast.WaitReady() }) }

func isQueryOrChange(verb scan.Verb) bool {
	return verb == scan.VerbSelect || verb == scan.VerbInsert || verb == scan.VerbUpdate || verb == scan.VerbDelete
}

// screen reports whether a statement is a candidate for the rules, and if not, why.
func (p *Pool) screen(summary scan.Summary) (reason record.Reason, candidate bool) {
	switch features := summary.Features; {
	case features&scan.OptOut != 0:
		return record.OptedOut, false
	case !isQueryOrChange(summary.Verb) || !p.alwaysTrigger && features&p.triggers == 0:
		return record.NoCandidate, false
	case features&scan.Hint != 0:
		return reasonHint, false
	case features&scan.Several != 0:
		return reasonSeveral, false
	}
	return record.Other, true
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
