package batch

import (
	"context"
	"database/sql/driver"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/pgflat/pgflat/driver/internal/budget"
)

// verify compares a sample of the answers with what their calls get. A statement's first always counts.
func (t *turn) verify(ctx context.Context, a *Answer) {
	b := a.batch
	if t.pool.sample == 0 || b.template.verified.Load() && rand.Float64() >= t.pool.sample || budget.Room(ctx) < 4*b.query.Limit {
		return
	}
	t.asked = true
	t.unlocked(func() {
		want, err := t.runAlone(ctx, b)
		if err != nil {
			return
		}
		if b.template.verified.Store(true); differ(want, a.Rows) == "" {
			t.stats.BatchVerified()
			return
		}
		// Another program may have written since. So the batch runs again, between two runs of the call that agree.
		bytes, again := 0, make([]Answer, b.calls)
		if _, err := fetchInto(ctx, t.Fetcher, b.query, again, func(more int) bool { bytes += more; return bytes < unitBytes }); err != nil {
			return
		}
		still, err := t.runAlone(ctx, b)
		if difference := differ(want, again[a.index].Rows); err == nil && differ(want, still) == "" && difference != "" && !t.pool.refuses(t.shape) {
			t.pool.refuse(t.shape, budget.Unlimited/2)
			t.stats.BatchMismatched(t.SQL, difference)
		}
	})
}

func (t *turn) runAlone(ctx context.Context, b *batch) (rows [][]driver.Value, err error) {
	bytes := 0
	_, _, err = t.Fetcher.Fetch(ctx, Query{t.SQL, t.Args, b.query.Limit}, func(row []driver.Value) bool {
		rows, bytes = append(rows, row), bytes+sizeOf(row)
		return bytes < unitBytes
	})
	if bytes >= unitBytes {
		return nil, errTooLarge
	}
	return rows, err
}

// differ returns how got differs from want, without any of their values, or "" if it does not.
func differ(want, got [][]driver.Value) string {
	a, b := spell(want), spell(got)
	switch {
	case slices.Equal(a, b):
		return ""
	case len(a) != len(b):
		return fmt.Sprintf("%d rows became %d", len(a), len(b))
	case slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b))):
		return "the rows came in another order"
	}
	return "as many rows came, with other values"
}

func spell(rows [][]driver.Value) []string {
	spelled := make([]string, len(rows))
	for i, row := range rows {
		spelled[i] = fmt.Sprintf("%#v", row)
	}
	return spelled
}
