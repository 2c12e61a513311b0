// Package plancache remembers what was decided about statements, for all the
// connections of a pool, in bounded memory.
//
// A statement is looked up by its text, then by its shape. A shape has plans for each basis of
// facts, and among those one for each set of pinned values. Shapes that differ only in the
// lengths of their IN lists are one family, and learn from each other.
package plancache

import (
	"context"
	"database/sql/driver"
	"hash/maphash"
	"slices"
	"sync/atomic"
	"unsafe"
	"weak"

	"github.com/pgflat/pgflat/driver/internal/bounded"
	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/driver/internal/parameterize"
	"github.com/pgflat/pgflat/internal/text/scan"
)

const maxVariants = 8

var seed = maphash.MakeSeed()

type planKey struct {
	shape uint64
	basis lease.Basis
}

// Cache is safe for concurrent use.
type Cache struct {
	texts    bounded.Map[string, *Text]
	shapes   bounded.Map[string, *Shape]
	families bounded.Map[string, *Family]
	plans    bounded.Map[planKey, []*Plan]
	// parameters is for pgflat_params, by shape. It holds nil where there is nothing to do.
	parameters bounded.Map[string, *parameterize.Plan]

	seenOnce  [4096]atomic.Uint32
	lastShape atomic.Uint64
}

// New returns a cache that holds about this many bytes at most.
func New(bytes uint64) *Cache {
	// An entry is also charged for all that it points to, which may outlive its own entry.
	return &Cache{
		texts:    bounded.New(bytes/16*5, func(_ string, t *Text) int { return t.size() }),
		shapes:   bounded.New(bytes/8, func(key string, s *Shape) int { return len(key) + s.size() }),
		families: bounded.New(bytes/8, func(key string, f *Family) int { return len(key) + f.size }),
		plans: bounded.New(bytes/16*5, func(_ planKey, plans []*Plan) (size int) {
			for _, p := range plans {
				size += p.size
			}
			return size
		}),
		parameters: bounded.New(bytes/8, func(key string, p *parameterize.Plan) int {
			if p == nil {
				return len(key)
			}
			return len(key) + p.Size()
		}),
	}
}

// borrow returns key as a string for a look-up, which does not keep it.
func borrow(key []byte) string { return unsafe.String(unsafe.SliceData(key), len(key)) }

// Text returns what is known of this very text, or nil.
func (c *Cache) Text(sql string) *Text { return c.texts.Find(sql) }

// Recurs reports whether sql was probably asked about lately. A program that
// inlines its values sends most texts only once, and they are not worth keeping.
func (c *Cache) Recurs(sql string) bool {
	hash := maphash.String(seed, sql)
	mark := uint32(hash>>32) | 1
	return c.seenOnce[hash%uint64(len(c.seenOnce))].Swap(mark) == mark
}

// KeepText remembers t.
func (c *Cache) KeepText(t *Text) { c.texts.Set(t.SQL, t) }

// Shape returns the entry for a shape, which it makes if need be.
func (c *Cache) Shape(scanned *scan.Shape) *Shape {
	if shape := c.shapes.Find(borrow(scanned.Key)); shape != nil {
		return shape
	}
	kin := scanned.Family()
	family := c.families.Find(kin.Key)
	if family == nil {
		family = c.families.Claim(kin.Key, newFamily(len(kin.Key)))
	}
	return c.shapes.Claim(string(scanned.Key), &Shape{Family: family, id: c.lastShape.Add(1), slots: kin.Slots})
}

// Plan returns the plan of shape, on basis, that applies to this call, or nil.
func (c *Cache) Plan(shape *Shape, basis lease.Basis, sql string, scanned *scan.Shape, args []driver.NamedValue) *Plan {
	for _, p := range c.plans.Find(planKey{shape.id, basis}) {
		if p.applies(sql, scanned, args) {
			return p
		}
	}
	return nil
}

// KeepPlan remembers a new plan of shape. The caller holds the family's turn.
func (c *Cache) KeepPlan(shape *Shape, plan *Plan) {
	key := planKey{shape.id, plan.Basis}
	plan.shape = shape.id
	others := slices.DeleteFunc(slices.Clone(c.plans.Find(key)), func(p *Plan) bool { return p.retired.Load() })
	c.plans.Set(key, append([]*Plan{plan}, others[:min(len(others), maxVariants-1)]...))
	if plan.Vetted {
		latest := weak.Make(plan)
		shape.latest.Store(&latest)
	}
}

// Parameters returns which literals become parameters in the shape with this key, or nil.
// If the shape is new, one of the concurrent callers decides. A failure is not kept.
func (c *Cache) Parameters(ctx context.Context, key []byte, decide func() (*parameterize.Plan, error)) *parameterize.Plan {
	plan, known := c.parameters.GetIfPresent(borrow(key))
	if !known {
		plan = c.parameters.Load(ctx, string(key), decide)
	}
	return plan
}
