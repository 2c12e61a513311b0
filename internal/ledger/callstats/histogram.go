package callstats

import (
	"math"
	"sync/atomic"
	"time"
)

const (
	// Four buckets to each doubling keep a percentile within 10%, from 4 µs to some minutes.
	bucketsPerDoubling = 4
	shortest           = 4 * time.Microsecond
	buckets            = 26 * bucketsPerDoubling
)

type histogram [buckets]atomic.Uint64

func (h *histogram) add(took time.Duration, weight uint64) {
	bucket := int(bucketsPerDoubling * math.Log2(float64(max(took, shortest))/float64(shortest)))
	h[min(bucket, buckets-1)].Add(weight)
}

// quantile returns the time within which this share of the calls ended, or 0 if there were none.
func (h *histogram) quantile(share float64) time.Duration {
	var all, seen uint64
	for i := range h {
		all += h[i].Load()
	}
	for i := range h {
		if seen += h[i].Load(); seen > 0 && float64(seen) >= share*float64(all) {
			return time.Duration(float64(shortest) * math.Exp2((float64(i)+0.5)/bucketsPerDoubling))
		}
	}
	return 0
}
