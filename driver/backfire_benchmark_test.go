package driver_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// backfire is a statement on which a rewrite with a good estimate is far slower.
type backfire struct {
	name, setup, query string
	// argument gives each call's $1, and its kind: the figures are reported for each kind.
	argument func(call int) (value int, kind string)
}

func constant(value int) func(int) (int, string) {
	return func(int) (int, string) { return value, "all" }
}

const (
	jobs = `CREATE TABLE jobs (id int PRIMARY KEY, a int NOT NULL, b int NOT NULL, c int NOT NULL, d int NOT NULL);
INSERT INTO jobs SELECT i, k, k, k, k FROM generate_series(1, 100000) i, LATERAL (SELECT CASE WHEN i <= 5000 THEN 1 WHEN i <= 5060 THEN 2 ELSE 3 + i % 20 END k) k;
CREATE TABLE done AS SELECT i AS job_id FROM generate_series(200001, 300000) i; ALTER TABLE done ALTER job_id SET NOT NULL; ANALYZE`
	openJobs = "SELECT count(*) FROM jobs j WHERE j.a = $1 AND j.b = $1 AND j.c = $1 AND j.d = $1 AND j.id NOT IN (SELECT job_id FROM done)"
)

var backfires = []backfire{
	{
		"distinct-picks-the-index",
		`CREATE TABLE tickets (id int PRIMARY KEY, tenant int NOT NULL, title text, created_at timestamptz NOT NULL);
INSERT INTO tickets SELECT i, CASE WHEN i <= 1500 THEN 0 ELSE 1 + i % 199 END, 't' || i, '2020-01-01'::timestamptz + i * interval '1 min' FROM generate_series(1, 300000) i;
CREATE INDEX ON tickets (tenant); CREATE INDEX ON tickets (created_at); ANALYZE`,
		"SELECT DISTINCT id, title, created_at FROM tickets WHERE tenant = $1 ORDER BY created_at DESC LIMIT 20", constant(0),
	},
	{"correlated-columns", jobs, openJobs, constant(1)},
	{"few-correlated-rows", jobs, openJobs, constant(2)},
	{
		"large-tenant",
		`CREATE TABLE customers (id int PRIMARY KEY, tenant int NOT NULL);
INSERT INTO customers SELECT i, CASE WHEN i % 5 < 3 THEN 0 ELSE 1 + i / 5 % 200 END FROM generate_series(0, 19999) i;
CREATE TABLE orders (id int PRIMARY KEY, buyer_id int REFERENCES customers, referrer_id int REFERENCES customers);
INSERT INTO orders SELECT i, i * 7919 % 20000, i * 613 % 19997 FROM generate_series(1, 100000) i;
CREATE INDEX ON customers (tenant); CREATE INDEX ON orders (buyer_id); CREATE INDEX ON orders (referrer_id); ANALYZE`,
		`SELECT o.id FROM orders o LEFT JOIN customers buyer ON buyer.id = o.buyer_id LEFT JOIN customers referrer ON referrer.id = o.referrer_id
WHERE buyer.tenant = $1 OR referrer.tenant = $1 ORDER BY o.id LIMIT 20`,
		func(call int) (int, string) {
			if call%10 == 3 {
				return 0, "large"
			}
			return 1 + call*37%200, "small"
		},
	},
}

// BenchmarkBackfire reports the worst of the first 20 calls but the very first, and the mean of the 200 after
// them, each as a ratio to bare pgx's mean. The fourth call is cancelled, which must decide nothing.
func BenchmarkBackfire(b *testing.B) {
	const settling, settled = 20, 200
	for _, c := range backfires {
		b.Run(c.name, func(b *testing.B) {
			dsn := pgtest.Database(b, c.setup)
			for b.Loop() {
				pools, times := rivals(b, overPgx, dsn, ""), map[string]*[2][]time.Duration{}
				for call := range settling + settled {
					value, kind := c.argument(call)
					if times[kind] == nil {
						times[kind] = &[2][]time.Duration{}
					}
					for side, db := range pools {
						times[kind][side] = append(times[kind][side], timeCall(b, db, c.query, value, call == 4))
					}
				}
				for kind, sides := range times {
					early := max(len(sides[0])*settling/(settling+settled), 4)
					bare := mean(sides[0][early:])
					b.ReportMetric(float64(slices.Max(sides[1][1:early]))/bare, kind+"-worst-early")
					b.ReportMetric(mean(sides[1][early:])/bare, kind+"-settled")
				}
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

func timeCall(b *testing.B, db compare.Querier, query string, value int, cancelled bool) time.Duration {
	ctx, cancel := context.WithCancel(b.Context())
	defer cancel()
	if cancelled {
		time.AfterFunc(100*time.Microsecond, cancel)
	}
	began := time.Now()
	if err := compare.Query(ctx, db, query, value).Err; !cancelled {
		check(b, err)
	}
	return time.Since(began)
}

func mean(times []time.Duration) (mean float64) {
	for _, took := range times {
		mean += float64(took) / float64(len(times))
	}
	return mean
}
