// Package bounded is a concurrent map that holds at most so many bytes.
package bounded

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/maypok86/otter/v2"
)

const (
	// entryOverhead is what the map spends on one entry, beside its key and value.
	entryOverhead = 192
	// touchEvery is the share of hits that the eviction policy hears of. The others write to no shared memory.
	touchEvery = 16
)

// Map forgets the entries that are used least. It is an interface because the compiler
// would otherwise build the whole generic cache again for every package that imports a holder of one.
type Map[K comparable, V any] interface {
	// Find returns the value of key, or the zero value.
	Find(key K) V
	// Claim returns the value of key, which becomes value if there was none.
	Claim(key K, value V) V
	Set(key K, value V)
	GetIfPresent(key K) (V, bool)
	// Load returns the value of key. If there is none, one of the concurrent callers makes it. A failure is not kept.
	Load(ctx context.Context, key K, create func() (V, error)) V
}

type cache[K comparable, V any] struct{ *otter.Cache[K, V] }

// New returns a map of about this many bytes, whose entries take what size says.
func New[K comparable, V any](bytes uint64, size func(K, V) int) Map[K, V] {
	return cache[K, V]{otter.Must(&otter.Options[K, V]{
		MaximumWeight: bytes,
		Weigher: func(key K, value V) uint32 {
			// The allocator rounds each block up, by an eighth at most.
			return uint32(min(uint64(entryOverhead+size(key, value))*9/8, math.MaxUint32))
		},
		// Evicting on the caller's goroutine keeps the bound tight, and leaves nothing to stop.
		Executor: func(maintain func()) { maintain() },
	})}
}

func (m cache[K, V]) Find(key K) V {
	if rand.Uint32()%touchEvery == 0 {
		value, _ := m.GetIfPresent(key)
		return value
	}
	entry, _ := m.GetEntryQuietly(key)
	return entry.Value
}

func (m cache[K, V]) Claim(key K, value V) V {
	value, _ = m.SetIfAbsent(key, value)
	return value
}

func (m cache[K, V]) Set(key K, value V) { m.Cache.Set(key, value) }

func (m cache[K, V]) Load(ctx context.Context, key K, create func() (V, error)) V {
	value, _ := m.Get(ctx, key, otter.LoaderFunc[K, V](func(context.Context, K) (V, error) { return create() }))
	return value
}
