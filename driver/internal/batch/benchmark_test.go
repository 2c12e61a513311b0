package batch_test

import (
	"context"
	"database/sql"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/timing"
	"github.com/pgflat/pgflat/stats"
)

// drain reads a result as cheaply as a program can, and returns its first column.
func drain(ctx context.Context, b *testing.B, on client, query string, arg int64) (firsts []int64) {
	var first int64
	var second string
	var rows interface {
		Next() bool
		Scan(dest ...any) error
		Err() error
	}
	var err error
	switch on := on.(type) {
	case nativeClient:
		rows, err = on.Query(ctx, query, arg) //nolint:sqlclosecheck // the last Next closes them
	case sqlClient:
		rows, err = on.QueryContext(ctx, query, arg) //nolint:sqlclosecheck,rowserrcheck // the last Next closes them
	}
	for err == nil && rows.Next() {
		err = rows.Scan(&first, &second)
		firsts = append(firsts, first)
	}
	if err != nil || rows.Err() != nil {
		b.Fatal(err, rows)
	}
	return firsts
}

const (
	someCustomers = "SELECT id, name FROM customers WHERE id <= $1 ORDER BY id"
	someOrders    = "SELECT id, total::text FROM orders WHERE customer_id = $1"
)

func transact(ctx context.Context, b *testing.B, p pool, body func(tx client)) {
	tx, end := p.begin(ctx, sql.LevelDefault)
	body(tx)
	check(b, end(true))
}

// race runs a program on the bare driver and with batching by turns, and returns the lower quartile of each one's times.
// Each side has several pools, since one backend can be lucky in its core for a whole run.
func race(b *testing.B, f face, dsn string, program func(pool)) (bare, flat float64) {
	const poolsPerSide = 4
	var pools [2][]pool
	var times [2][]float64
	for range poolsPerSide {
		for side, settings := range []string{"", "&pgflat=on&pgflat_batch=on"} {
			p := f.open(b, dsn, settings)
			program(p)
			pools[side] = append(pools[side], p)
		}
	}
	for round := 0; b.Loop(); round++ {
		for first, i := rand.IntN(2), 0; i < 2; i++ {
			side, began := i^first, time.Now()
			program(pools[side][round%poolsPerSide])
			times[side] = append(times[side], time.Since(began).Seconds())
		}
	}
	b.ReportMetric(0, "ns/op")
	slices.Sort(times[0])
	slices.Sort(times[1])
	return times[0][len(times[0])/4], times[1][len(times[1])/4]
}

// BenchmarkLoop is a transaction with a list and 200 lookups, at a round trip of 1 ms.
func BenchmarkLoop(b *testing.B) {
	dsn, wire := pgtest.Distant(b, pgtest.Database(b, shop), time.Millisecond)
	for _, f := range mainFaces {
		b.Run(f.name, func(b *testing.B) {
			var trips int
			bare, flat := race(b, f, dsn, func(p pool) {
				transact(b.Context(), b, p, func(tx client) {
					ids := drain(b.Context(), b, tx, someCustomers, 200)
					wire.Reset()
					for _, id := range ids {
						drain(b.Context(), b, tx, someOrders, id)
					}
					if made := wire.RoundTrips(); made < len(ids) {
						trips = made
					}
				})
			})
			b.ReportMetric(float64(trips), "round-trips")
			b.ReportMetric(1000*bare, "bare-ms")
			b.ReportMetric(1000*flat, "pgflat-ms")
			b.ReportMetric(bare/flat, "speedup")
		})
	}
}

// onOneBackend is pgx with both sides on the same connection, which leaves the least noise.
func onOneBackend(b *testing.B, dsn string) face {
	config, err := pgx.ParseConfig(dsn)
	check(b, err)
	session, err := timing.Connect(b.Context(), config, pgflat.WithSettings("pgflat_batch=on"))
	check(b, err)
	b.Cleanup(func() { check(b, session.Close()) })
	return face{"pgx on one backend", func(t testing.TB, _, settings string) pool {
		if settings == "" {
			return heldConn{t: t, conn: session.Bare}
		}
		return heldConn{t: t, conn: session.Flat}
	}}
}

// heldConn is a pool that can only begin.
type heldConn struct {
	pool
	t    testing.TB
	conn *sql.Conn
}

func (h heldConn) begin(ctx context.Context, _ sql.IsolationLevel) (client, func(bool) error) {
	tx, err := h.conn.BeginTx(ctx, nil)
	check(h.t, err)
	return newSQLClient(tx, false), func(bool) error { return tx.Commit() }
}

// BenchmarkNothingToBatch reports the cost beside the bare driver, with no delay to hide it.
func BenchmarkNothingToBatch(b *testing.B) {
	dsn, shuffled := pgtest.Database(b, shop), rand.New(rand.NewPCG(1, 1)).Perm(400)
	for _, f := range append(slices.Clone(mainFaces), onOneBackend(b, dsn)) {
		for _, workload := range []struct {
			name string
			body func(ctx context.Context, tx client)
		}{
			{"no loop", func(ctx context.Context, tx client) {
				drain(ctx, b, tx, someCustomers, 200)
				drain(ctx, b, tx, someOrders, 7)
				check(b, tx.exec(ctx, "UPDATE customers SET credit = 0 WHERE id = $1", -1))
			}},
			{"keys that follow nothing", func(ctx context.Context, tx client) {
				drain(ctx, b, tx, someCustomers, 200)
				for _, id := range shuffled[:100] {
					drain(ctx, b, tx, someOrders, int64(id))
				}
			}},
		} {
			b.Run(f.name+"/"+workload.name, func(b *testing.B) {
				bare, flat := race(b, f, dsn, func(p pool) {
					ctx := stats.MarkRequest(context.Background())
					transact(ctx, b, p, func(tx client) { workload.body(ctx, tx) })
				})
				b.ReportMetric(1e6*bare, "bare-µs")
				b.ReportMetric(flat/bare, "cost")
			})
		}
	}
}
