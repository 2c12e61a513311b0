// Package plancache remembers what was decided about statements, for all the
// connections of a pool, in bounded memory.
//
// A statement is looked up by its text, then by its shape. A shape has plans
// for each basis of facts, and among those one for each set of pinned values.
package plancache

import (
	"context"
	"database/sql/driver"
	"hash/maphash"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/maypok86/otter/v2"

	"github.com/pgflat/pgflat/internal/lease"
	"github.com/pgflat/pgflat/internal/parameterize"
	"github.com/pgflat/pgflat/internal/scan"
)

const (
	// entryOverhead is what the cache spends on one entry, beside its key and value.
	entryOverhead = 192
	maxVariants   = 8
	// touchEvery is the share of hits that the eviction policy hears of. The others write to no shared memory.
	touchEvery = 16
)

type planKey struct {
	shape uint64
	basis lease.Basis
}

// Cache is safe for concurrent use.
type Cache struct {
	texts  *otter.Cache[string, *Text]
	shapes *otter.Cache[string, *Shape]
	plans  *otter.Cache[planKey, []*Plan]
	// parameters is for pgflat_params, by shape. It holds nil where there is nothing to do.
	parameters *otter.Cache[string, *parameterize.Plan]

	seed      maphash.Seed
	seenOnce  [4096]atomic.Uint32
	lastShape atomic.Uint64
}

// New returns a cache that holds about this many bytes at most.
func New(bytes uint64) *Cache {
	// An entry is also charged for all that it points to, which may outlive its own entry.
	return &Cache{
		texts:  bounded(bytes/8*3, func(_ string, t *Text) int { return t.size() }),
		shapes: bounded(bytes/8, func(key string, s *Shape) int { return len(key) + s.size() }),
		plans: bounded(bytes/8*3, func(_ planKey, plans []*Plan) (size int) {
			for _, p := range plans {
				size += p.size
			}
			return size
		}),
		parameters: bounded(bytes/8, func(key string, p *parameterize.Plan) int {
			if p == nil {
				return len(key)
			}
			return len(key) + p.Size()
		}),
		seed: maphash.MakeSeed(),
	}
}

func bounded[K comparable, V any](bytes uint64, size func(K, V) int) *otter.Cache[K, V] {
	return otter.Must(&otter.Options[K, V]{
		MaximumWeight: bytes,
		Weigher: func(key K, value V) uint32 {
			// The allocator rounds each block up, by an eighth at most.
			return uint32(min(uint64(entryOverhead+size(key, value))*9/8, math.MaxUint32))
		},
		// Evicting on the caller's goroutine keeps the bound tight, and leaves nothing to stop.
		Executor: func(maintain func()) { maintain() },
	})
}

func get[K comparable, V any](c *otter.Cache[K, V], key K) V {
	if rand.Uint32()%touchEvery == 0 {
		value, _ := c.GetIfPresent(key)
		return value
	}
	entry, _ := c.GetEntryQuietly(key)
	return entry.Value
}

// borrow returns key as a string for a look-up, which does not keep it.
func borrow(key []byte) string { return unsafe.String(unsafe.SliceData(key), len(key)) }

// Text returns what is known of this very text, or nil.
func (c *Cache) Text(sql string) *Text { return get(c.texts, sql) }

// Recurs reports whether sql was probably asked about lately. A program that
// inlines its values sends most texts only once, and they are not worth keeping.
func (c *Cache) Recurs(sql string) bool {
	hash := maphash.String(c.seed, sql)
	mark := uint32(hash>>32) | 1
	return c.seenOnce[hash%uint64(len(c.seenOnce))].Swap(mark) == mark
}

// KeepText remembers t.
func (c *Cache) KeepText(t *Text) { c.texts.Set(t.SQL, t) }

// Shape returns the shape with this key, or nil.
func (c *Cache) Shape(key []byte) *Shape { return get(c.shapes, borrow(key)) }

// LoadShape returns the shape with this key. If it is new, one of the concurrent callers makes it.
func (c *Cache) LoadShape(ctx context.Context, key []byte, load func() (*Shape, error)) (*Shape, error) {
	return c.shapes.Get(ctx, string(key), otter.LoaderFunc[string, *Shape](func(context.Context, string) (*Shape, error) {
		// Another caller's load may have ended between this one's miss and its turn.
		if entry, found := c.shapes.GetEntryQuietly(borrow(key)); found {
			return entry.Value, nil
		}
		shape, err := load()
		if err == nil {
			shape.id, shape.planning = c.lastShape.Add(1), make(chan struct{}, 1)
		}
		return shape, err
	}))
}

// Plan returns the plan of shape, on basis, that applies to this call, or nil.
func (c *Cache) Plan(shape *Shape, basis lease.Basis, sql string, scanned *scan.Shape, args []driver.NamedValue) *Plan {
	for _, p := range get(c.plans, planKey{shape.id, basis}) {
		if p.applies(sql, scanned, args) {
			return p
		}
	}
	return nil
}

// KeepPlan remembers a new plan of shape. The caller holds the shape's turn to plan.
func (c *Cache) KeepPlan(shape *Shape, plan *Plan) {
	key := planKey{shape.id, plan.Basis}
	others := slices.DeleteFunc(slices.Clone(get(c.plans, key)), func(p *Plan) bool { return p.retired.Load() })
	c.plans.Set(key, append([]*Plan{plan}, others[:min(len(others), maxVariants-1)]...))
	basis := plan.Basis
	shape.latest.Store(&basis)
}

// Parameters returns which literals become parameters in the shape with this key, or nil.
// If the shape is new, one of the concurrent callers decides. A failure is not kept.
func (c *Cache) Parameters(ctx context.Context, key []byte, decide func() (*parameterize.Plan, error)) *parameterize.Plan {
	plan, known := c.parameters.GetIfPresent(borrow(key))
	if !known {
		plan, _ = c.parameters.Get(ctx, string(key), otter.LoaderFunc[string, *parameterize.Plan](
			func(context.Context, string) (*parameterize.Plan, error) { return decide() }))
	}
	return plan
}
