package driver_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/lab/differential"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/text/script"
	"github.com/pgflat/pgflat/testdata/workload"
)

// contest has a face's bare driver and its pgflat pool take turns.
type contest struct {
	pools [2]pool
	times [2][]time.Duration
}

func newContest(b *testing.B, face face, dsn string) contest {
	flat, err := face.flat(b, dsn+"&pgflat=on")
	check(b, err)
	return contest{pools: [2]pool{face.bare(b, dsn), flat.pool}}
}

func (c *contest) round(b *testing.B, call func(pool) error) {
	for _, which := range rand.Perm(2) {
		began := time.Now()
		err := call(c.pools[which])
		c.times[which] = append(c.times[which], time.Since(began))
		check(b, err)
	}
}

func (c *contest) ratio() float64 { return median(c.times[1]) / median(c.times[0]) }

func BenchmarkPointQueryOnEveryFace(b *testing.B) {
	dsn := pgtest.Database(b, people)
	for _, face := range faces {
		b.Run(face.name, func(b *testing.B) {
			c, ctx := newContest(b, face, dsn), context.WithoutCancel(b.Context())
			for n := 0; b.Loop(); n++ {
				// A backend that shares the client's core answers much faster, so each side gets many.
				if n%500 == 499 {
					c.pools[0].reconnect()
					c.pools[1].reconnect()
				}
				var name string
				c.round(b, func(p pool) error { return p.scan(ctx, pointQuery, n%100_000, &name) })
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(c.times[0]), "bare-µs")
			b.ReportMetric(median(c.times[1]), "pgflat-µs")
			b.ReportMetric(c.ratio(), "time-ratio")
		})
	}
}

// BenchmarkShopOnEveryFace reports the geometric mean of the speed-ups of the shop's reads, once they have settled.
func BenchmarkShopOnEveryFace(b *testing.B) {
	const settlingCalls = 12
	dsn := pgtest.Database(b, workload.Vacuumed(workload.Shop(1)))
	for _, file := range [][2]string{{"pairs", workload.Pairs}, {"reported-pairs", workload.ReportedPairs}} {
		reads := readsOf(b, file[1])
		for _, face := range faces {
			b.Run(file[0]+"/"+face.name, func(b *testing.B) {
				shared, contests := newContest(b, face, dsn), make([]contest, len(reads))
				for i, read := range reads {
					contests[i] = shared
					for range settlingCalls {
						check(b, read(shared.pools[1]))
					}
				}
				for b.Loop() {
					for i, read := range reads {
						contests[i].round(b, read)
					}
				}
				var logs float64
				for _, c := range contests {
					logs -= math.Log(c.ratio())
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(float64(len(reads)), "queries")
				b.ReportMetric(math.Exp(logs/float64(len(reads))), "speedup")
			})
		}
	}
}

func readsOf(b *testing.B, pairs string) (reads []func(pool) error) {
	statements, err := script.Parse(pairs)
	check(b, err)
	for _, s := range statements {
		if !s.Reference && !differential.Writes(s) {
			reads = append(reads, func(p pool) error { _, err := p.rows(b.Context(), s.SQL, s.Args...); return err })
		}
	}
	return reads
}
