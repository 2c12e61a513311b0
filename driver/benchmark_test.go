package driver_test

import (
	"database/sql"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/pgtest"
)

const people = `CREATE TABLE people (id int PRIMARY KEY, name text NOT NULL);
INSERT INTO people SELECT i, md5(i::text) FROM generate_series(0, 99999) i; ANALYZE`

// besidePgx alternates one query between bare pgx and pgflat, and reports the median of each.
func besidePgx(b *testing.B, settings string, query func(db *sql.DB, id int) *sql.Row) {
	dsn := pgtest.Database(b, people)
	pools := []*sql.DB{pgtest.Open(b, "pgx", dsn), pgtest.Open(b, "pgflat", dsn+"&"+settings)}
	var times [2][]time.Duration
	for n := 0; b.Loop(); n++ {
		for turn := range pools {
			which := (n + turn) % 2
			var name string
			began := time.Now()
			check(b, query(pools[which], n%100_000).Scan(&name))
			times[which] = append(times[which], time.Since(began))
		}
	}
	median := func(times []time.Duration) float64 {
		slices.Sort(times)
		return float64(times[len(times)/2]) / float64(time.Microsecond)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(times[0]), "pgx-µs")
	b.ReportMetric(median(times[1]), "pgflat-µs")
	b.ReportMetric(median(times[1])/median(times[0]), "time-ratio")
}

func bound(query string) func(*sql.DB, int) *sql.Row {
	return func(db *sql.DB, id int) *sql.Row { return db.QueryRow(query, id) }
}

func inlined(db *sql.DB, id int) *sql.Row {
	return db.QueryRow(fmt.Sprintf(`SELECT "p"."name" FROM "people" AS "p" WHERE ("p"."id" = %d)`, id))
}

func BenchmarkPointQuery(b *testing.B) {
	const point = "SELECT name FROM people WHERE id = $1"
	b.Run("off", func(b *testing.B) { besidePgx(b, "pgflat=off", bound(point)) })
	b.Run("on", func(b *testing.B) { besidePgx(b, "pgflat=on", bound(point)) })
	b.Run("rewritten", func(b *testing.B) { besidePgx(b, "pgflat=on", bound(point+" ORDER BY id, name LIMIT 1")) })
	b.Run("inlined", func(b *testing.B) { besidePgx(b, "pgflat=on", inlined) })
	b.Run("inlined-params", func(b *testing.B) { besidePgx(b, "pgflat=on&pgflat_params=on", inlined) })
}
