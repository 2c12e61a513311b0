package batch_test

import (
	"database/sql"
	"fmt"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/pgflat/pgflat/stats"
)

// lookups are loop bodies that can be batched. Each takes a row of customers.
var lookups = []struct {
	name string
	body func(r run, c []any)
}{
	{"rows", lookUp(ordersOf)},
	{"no order", lookUp("SELECT line, amount FROM items WHERE order_id = 5000000001 + 10 * line AND line = $1")},
	{"limit", func(r run, c []any) {
		r.query("SELECT id, total FROM orders WHERE customer_id = $2 ORDER BY total DESC, id LIMIT $1 OFFSET 1", 1, c[0])
	}},
	{"aggregate", lookUp("SELECT count(*), sum(total), max(placed) FROM orders WHERE customer_id = $1")},
	{"no rows", func(r run, c []any) {
		r.one("SELECT id FROM orders WHERE customer_id IN ($1) ORDER BY id; -- first", c[0])
	}},
	{"exists", lookUp("SELECT EXISTS (SELECT FROM orders WHERE $1 = customer_id), 1, 'a', NULL, 2 AS a, 3 AS a")},
	{"with and union", lookUp("WITH o AS (SELECT id FROM orders WHERE customer_id = $1) SELECT id FROM o UNION SELECT id FROM customers WHERE id = $1 ORDER BY 1")},
	{"view", lookUp("SELECT credit FROM mine WHERE id = $1")},
	{"inlined number", func(r run, c []any) {
		r.query(fmt.Sprintf("SELECT id, note FROM orders WHERE customer_id=%d AND total > 1.5 ORDER BY 1", c[0]))
	}},
	{"inlined text", func(r run, c []any) { r.query("/* app */ SELECT id FROM customers WHERE name = " + quoted(c[2])) }},
	{"inlined uuid", func(r run, c []any) {
		r.query("SELECT id FROM customers WHERE token = "+quoted(c[1])+"::uuid AND id > $1", 0)
	}},
	{"text", func(r run, c []any) { r.query("SELECT id FROM customers WHERE name = $1", str(c[2])) }},
	{"uuid", func(r run, c []any) { r.query("SELECT id FROM customers WHERE token = $1", uuidOf(c[1])) }},
	{"number as text", func(r run, c []any) { r.query(ordersOf, str(c[0])) }},
	{"valuer", func(r run, c []any) {
		id, _ := strconv.ParseInt(str(c[0]), 10, 64)
		r.query(ordersOf, sql.NullInt64{Int64: id, Valid: true})
	}},
	{"repeated keys", func(r run, c []any) { r.query("SELECT name FROM countries WHERE code = $1", str(c[3])) }},
	{"two columns", func(r run, c []any) {
		r.query("SELECT id FROM orders WHERE (region, customer_id) = ($1, $2) ORDER BY id", c[4], c[0])
	}},
	{"other values", func(r run, c []any) {
		r.query("SELECT id FROM orders WHERE customer_id = $1 AND placed > $2 AND total >= $3 AND $4 ORDER BY id", c[0], time.Unix(1577970000, 0).UTC(), 2.5, true)
	}},
}

func TestEachCallGetsItsOwnAnswer(t *testing.T) {
	forFaces(t, allFaces, batching, func(t *testing.T, w twins) {
		for i, lookup := range lookups {
			t.Run(lookup.name, func(t *testing.T) {
				within := []func(func(run)) func(run){inTransaction, inRequest}[i%2]
				w.serves(t, 50, within(loop(56, lookup.body)))
			})
		}
	})
}

func TestTwoHundredLookupsTakeTwelveRoundTrips(t *testing.T) {
	forFaces(t, mainFaces, batching, func(t *testing.T, w twins) {
		for _, within := range []func(func(run)) func(run){inTransaction, inRequest} {
			eventually(t, func() error {
				var trips int
				did, _ := w.play(t, within(func(r run) {
					list := r.query(customers, 200)
					before := w.wire.RoundTrips()
					for _, c := range list {
						r.query(ordersOf, c[0])
					}
					trips = w.wire.RoundTrips() - before
				}))
				if trips > 12 || did.Served != 198 || did.Unused != 0 {
					return fmt.Errorf("%d round trips, and batching did %+v", trips, did)
				}
				return nil
			})
		}
	})
}

func TestLoopsOfOtherBuilds(t *testing.T) {
	items := func(r run, c []any) {
		for _, order := range r.query(ordersOf, c[0]) {
			r.query("SELECT * FROM items WHERE order_id = $1 ORDER BY line", order[0])
		}
	}
	forFaces(t, mainFaces, batching, func(t *testing.T, w twins) {
		t.Run("several lookups", func(t *testing.T) {
			w.serves(t, 290, inTransaction(loop(100, func(r run, c []any) {
				r.query(ordersOf, c[0])
				r.one(creditOf, c[0])
				r.query("SELECT name FROM countries WHERE code = $1", str(c[3]))
			})))
		})
		t.Run("nested", func(t *testing.T) { w.serves(t, 240, inTransaction(loop(100, items))) })
		t.Run("every other row", func(t *testing.T) {
			w.serves(t, 60, inTransaction(loop(200, func(r run, c []any) {
				if str(c[3])[0]%2 == 0 {
					r.query(ordersOf, c[0])
				}
			})))
		})
		t.Run("while the rows are open", func(t *testing.T) {
			w.serves(t, 480, inRequest(func(r run) {
				r.each(customers, []any{200}, func(c []any) bool { items(r, c); return true })
			}))
		})
		t.Run("open rows that fail", func(t *testing.T) {
			w.serves(t, 20, inRequest(func(r run) {
				r.each("SELECT i, 1 / (30 - i) FROM generate_series(1, 40) i", nil, func(c []any) bool { r.one(creditOf, c[0]); return true })
			}))
		})
		t.Run("parent outside the transaction", func(t *testing.T) {
			w.serves(t, 45, inRequest(func(r run) {
				list := r.query(customers, 50)
				r.transaction(sql.LevelSerializable, true, func(r run) {
					for _, c := range list {
						r.one(creditOf, c[0])
					}
				})
			}))
		})
	})
}

func TestNamedArguments(t *testing.T) {
	forFaces(t, []face{overPgx, overNative}, batching, func(t *testing.T, w twins) {
		w.serves(t, 25, inTransaction(loop(30, func(r run, c []any) {
			r.query("SELECT id FROM orders WHERE customer_id = @id ORDER BY id LIMIT @most", pgx.NamedArgs{"id": c[0], "most": 2})
		})))
	})
}

func TestALoopThatStopsWastesNoMoreThanItUsed(t *testing.T) {
	w := newTwins(t, overPgx, batching)
	for _, used := range []int{1, 2, 3, 4, 7, 8, 15, 63, 64} {
		did, _ := w.play(t, inTransaction(func(r run) {
			for _, c := range r.query(customers, 400)[:used] {
				r.one(creditOf, c[0])
			}
		}))
		if did.Unused > uint64(used) {
			t.Errorf("after %d calls, %d answers were not used", used, did.Unused)
		}
	}
}

func TestGoroutinesShareARequest(t *testing.T) {
	for _, f := range mainFaces {
		t.Run(f.name, func(t *testing.T) {
			p := newTwins(t, f, batching).flat
			ctx := stats.MarkRequest(t.Context())
			var workers sync.WaitGroup
			for range 3 {
				workers.Go(func() {
					for _, c := range newRun(ctx, p).query(customers, 120) {
						if id, err := p.one(ctx, "SELECT id FROM customers WHERE id = $1", c[0]); err != nil || str(id) != str(c[0]) {
							t.Errorf("customer %v: got %d, %v", c[0], id, err)
						}
					}
				})
			}
			workers.Wait()
		})
	}
}

// uuidOf keeps pgx's own sixteen bytes.
func uuidOf(value any) any {
	if bytes, ok := value.([16]byte); ok {
		return pgtype.UUID{Bytes: bytes, Valid: true}
	}
	return str(value)
}
