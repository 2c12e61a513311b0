package clients_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func BenchmarkGORM(b *testing.B) { gormProgram(false).benchmark(b) }
func BenchmarkEnt(b *testing.B)  { entProgram.benchmark(b) }
func BenchmarkBun(b *testing.B)  { bunProgram.benchmark(b) }
func BenchmarkSqlx(b *testing.B) { sqlxProgram.benchmark(b) }
func BenchmarkXorm(b *testing.B) { xormProgram.benchmark(b) }
func BenchmarkSqlc(b *testing.B) { sqlcProgram.benchmark(b) }

// BenchmarkBunParams fetches another book on each call, so that bare pgx seldom meets a text that it has cached.
func BenchmarkBunParams(b *testing.B) {
	dsn := bunProgram.library(b, benchmarkAuthors)
	fetch := func(driverName, settings string, relations ...string) func() error {
		db := bunProgram.open(pgtest.Open(b, driverName, dsn+settings))
		return func() error {
			query := db.NewSelect().Model(&bunBook{ID: 1 + rand.Int64N(10*benchmarkAuthors)}).WherePK()
			for _, relation := range relations {
				query.Relation(relation)
			}
			return query.Scan(b.Context())
		}
	}
	const params = "&pgflat=on&pgflat_params=on"
	b.Run("by key", func(b *testing.B) { race(b, fetch("pgx", ""), fetch("pgflat", params)) })
	b.Run("by key with its author", func(b *testing.B) { race(b, fetch("pgx", "", "Author"), fetch("pgflat", params, "Author")) })
}

func (o orm[Client]) benchmark(b *testing.B) {
	dsn := o.library(b, benchmarkAuthors)
	for _, read := range o.reads {
		b.Run(read.name, func(b *testing.B) {
			call := func(settings string) func() error {
				client := o.open(o.pool(b, dsn, settings))
				return func() error {
					_, err := read.run(b.Context(), client)
					return err
				}
			}
			race(b, call(""), call("pgflat=on"))
		})
	}
}

// race times two calls by turns, once they have settled, and reports their medians and the ratio.
func race(b *testing.B, bare, flat func() error) {
	timed := func(call func() error) float64 {
		start := time.Now()
		check(b, call())
		return float64(time.Since(start)) / float64(time.Microsecond)
	}
	const settling = 20
	for range settling {
		timed(bare)
		timed(flat)
	}
	var bareTimes, flatTimes []float64
	for b.Loop() {
		// A fixed order would favour one side, through the scheduler and the caches.
		if rand.IntN(2) == 0 {
			bareTimes, flatTimes = append(bareTimes, timed(bare)), append(flatTimes, timed(flat))
		} else {
			flatTimes, bareTimes = append(flatTimes, timed(flat)), append(bareTimes, timed(bare))
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(bareTimes), "bare-µs")
	b.ReportMetric(median(flatTimes), "pgflat-µs")
	b.ReportMetric(median(bareTimes)/median(flatTimes), "speedup")
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}
