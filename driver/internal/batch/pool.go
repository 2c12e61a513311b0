package batch

import (
	"sync/atomic"
	"time"

	"github.com/pgflat/pgflat/driver/internal/bounded"
	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/internal/engine/settings"
)

const (
	// freshness is how long an answer may be served, from before its batch was sent.
	freshness = time.Second

	unitBytes  = 8 << 20
	poolBytes  = 64 << 20
	cacheBytes = 1 << 20
)

// Pool is what the connections of a pool share. It is safe for concurrent use.
type Pool struct {
	lease  time.Duration
	sample float64

	// writes moves on when others may come to see a write, and changes when that may be one to the schema.
	writes, changes atomic.Uint64
	bytes           atomic.Int64

	templates bounded.Map[templateKey, *template]
	verdicts  bounded.Map[verdictKey, *verdict]
	// refusals holds the time until which a shape is not batched.
	refusals bounded.Map[string, time.Duration]
	// unfollowed counts a shape's long results since a loop last followed one. Shapes may share a place.
	unfollowed [1024]atomic.Uint32
}

// NewPool returns nil unless the settings ask for batching.
func NewPool(s settings.Settings) *Pool {
	if !s.Batch {
		return nil
	}
	return &Pool{
		lease: s.Lease, sample: s.Sample,
		templates: bounded.New(cacheBytes, func(k templateKey, _ *template) int { return 256 + 2*len(k.sql) }),
		verdicts:  bounded.New(cacheBytes, func(k verdictKey, _ *verdict) int { return 128 + len(k.text) }),
		refusals:  bounded.New(cacheBytes, func(shape string, _ time.Duration) int { return len(shape) }),
	}
}

func (p *Pool) reserve(bytes int) bool {
	if p.bytes.Add(int64(bytes)) > poolBytes {
		p.bytes.Add(-int64(bytes))
		return false
	}
	return true
}

func (p *Pool) refuse(shape string, term time.Duration) { p.refusals.Set(shape, budget.Now()+term) }

func (p *Pool) refuses(shape string) bool { return p.refusals.Find(shape) > budget.Now() }

func (p *Pool) unfollowedOf(l *lookup) *atomic.Uint32 {
	return &p.unfollowed[l.hash%uint64(len(p.unfollowed))]
}
