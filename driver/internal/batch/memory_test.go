package batch

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pgflat/pgflat/internal/engine/settings"
)

// fill has a unit remember as many keys as it may.
func fill(u *unit, shapes ...string) {
	u.mu.Lock()
	defer u.mu.Unlock()
	row := make([]Cell, maxColumns)
	for _, shape := range shapes {
		for source := &u.lookupOf(&statement{shape: shape}).source; source.add(u, row); {
			row[0] = Integer(int64(source.rows))
		}
	}
}

func TestMemoryIsBoundedAndGivenBack(t *testing.T) {
	pool := NewPool(settings.Settings{Batch: true})
	synctest.Test(t, func(t *testing.T) {
		marked, cancel := context.WithCancel(t.Context())
		defer cancel()
		fill(new(request).unit(marked, pool), "a", "b", "c")
		if held := pool.bytes.Load(); held < unitBytes/2 || held > unitBytes {
			t.Errorf("one unit holds %d bytes", held)
		}
		cancel()
		if synctest.Wait(); pool.bytes.Load() != 0 {
			t.Errorf("%d bytes are held after the request", pool.bytes.Load())
		}

		for range poolBytes/unitBytes + 2 {
			fill(&unit{pool: pool}, "a", "b")
		}
		if held := pool.bytes.Load(); held < poolBytes/2 || held > poolBytes {
			t.Errorf("the pool holds %d bytes", held)
		}
		time.Sleep((idleSweeps + 1) * freshness)
		if synctest.Wait(); pool.bytes.Load() != 0 {
			t.Errorf("%d bytes are held by abandoned units", pool.bytes.Load())
		}
	})
}
