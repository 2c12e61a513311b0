package driver_test

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/stats"
)

const people = `CREATE TABLE people (id int PRIMARY KEY, name text NOT NULL);
INSERT INTO people SELECT i, md5(i::text) FROM generate_series(0, 99999) i; ANALYZE`

// rivals opens a pool of the bare driver, and one of pgflat on top of it.
func rivals(b *testing.B, inner innerDriver, dsn, settings string) [2]*sql.DB {
	flat, err := pgflat.NewConnector(inner(b, dsn), pgflat.WithSettings(settings))
	check(b, err)
	pools := [2]*sql.DB{sql.OpenDB(inner(b, dsn)), sql.OpenDB(flat)}
	for _, db := range pools {
		b.Cleanup(func() { check(b, db.Close()) })
	}
	return pools
}

func median(times []time.Duration) float64 {
	slices.Sort(times)
	return float64(times[len(times)/2]) / float64(time.Microsecond)
}

// besideBare has the bare driver and pgflat take turns at one query, and reports the median of each.
func besideBare(b *testing.B, inner innerDriver, settings string, pause time.Duration, query func(db *sql.DB, id int) *sql.Row) {
	pools := rivals(b, inner, pgtest.Database(b, people), settings)
	var times [2][]time.Duration
	for n := 0; b.Loop(); n++ {
		for _, which := range rand.Perm(2) {
			// A backend that shares the client's core answers much faster, so each side gets many.
			if n%500 == 499 {
				pools[which].SetMaxIdleConns(0)
				pools[which].SetMaxIdleConns(1)
			}
			time.Sleep(pause)
			var name string
			began := time.Now()
			check(b, query(pools[which], n%100_000).Scan(&name))
			times[which] = append(times[which], time.Since(began))
		}
	}
	recorder, err := stats.Of(pools[1])
	check(b, err)
	b.ReportMetric(float64(recorder.Snapshot().Rewritten)/float64(len(times[1])), "rewritten/op")
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(times[0]), "bare-µs")
	b.ReportMetric(median(times[1]), "pgflat-µs")
	b.ReportMetric(median(times[1])/median(times[0]), "time-ratio")
}

func bound(query string) func(*sql.DB, int) *sql.Row {
	return func(db *sql.DB, id int) *sql.Row { return db.QueryRow(query, id) }
}

func inlined(db *sql.DB, id int) *sql.Row {
	return db.QueryRow(fmt.Sprintf(`SELECT "p"."name" FROM "people" AS "p" WHERE ("p"."id" = %d)`, id))
}

const pointQuery = "SELECT name FROM people WHERE id = $1"

var nothingToGainFrom = [][2]string{
	{"point", pointQuery},
	{"needed-join", "SELECT b.name FROM people a JOIN people b ON b.id = a.id / 2 WHERE a.id = $1"},
	{"idle-rewrite", "SELECT name FROM (SELECT DISTINCT id, name FROM people) p WHERE id = $1"},
}

func BenchmarkNothingToGain(b *testing.B) {
	b.Run("pgx/off", func(b *testing.B) { besideBare(b, overPgx, "pgflat=off", 0, bound(pointQuery)) })
	for _, name := range []string{"pgx", "pq"} {
		for _, query := range nothingToGainFrom {
			b.Run(name+"/"+query[0], func(b *testing.B) { besideBare(b, innerDrivers[name], "", 0, bound(query[1])) })
		}
	}
}

// BenchmarkRareCalls has each call outlast the lease, as calls that are seconds apart do.
func BenchmarkRareCalls(b *testing.B) {
	for _, name := range []string{"pgx", "pq"} {
		for _, query := range nothingToGainFrom[1:] {
			b.Run(name+"/"+query[0], func(b *testing.B) {
				besideBare(b, innerDrivers[name], "pgflat_lease=1ms", time.Millisecond, bound(query[1]))
			})
		}
	}
}

func BenchmarkInlinedValues(b *testing.B) {
	b.Run("as-written", func(b *testing.B) { besideBare(b, overPgx, "", 0, inlined) })
	b.Run("as-parameters", func(b *testing.B) { besideBare(b, overPgx, "pgflat_params=on", 0, inlined) })
}
