package batch_test

import (
	"database/sql"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"
)

var (
	programs  = flag.Int("programs", 12, "how many random programs to play on each face")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first program")
)

// author makes a program up as it runs. Its choices depend only on the seed, and on what the program has seen.
type author struct {
	*rand.Rand
	inTransaction bool
	// locks is true in a transaction that may write. The others leave that to the pool, so nothing waits for a lock.
	locks bool
}

func pick[T any](a *author, choices ...T) T { return choices[a.IntN(len(choices))] }

func (a *author) program(r run) {
	transaction := func(r run) {
		a.inTransaction, a.locks = true, a.IntN(3) > 0
		r.transaction(pick(a, sql.LevelDefault, sql.LevelRepeatableRead, sql.LevelSerializable), a.IntN(2) == 0, func(r run) {
			r.exec("SAVEPOINT s")
			a.loop(r)
			a.loop(r)
		})
		a.inTransaction, a.locks = false, false
	}
	pick(a, transaction, inRequest(transaction), inRequest(func(r run) {
		a.loop(r)
		pick(a, a.loop, transaction)(r)
		a.loop(r)
	}))(r)
}

func (a *author) loop(r run) {
	var body []func(run, []any)
	for range 1 + a.IntN(2) {
		body = append(body, pick(a, lookups[a.IntN(len(lookups))].body, a.readOfWhatChanges()))
	}
	skips, events, rows := pick(a, 0, 0, 0.3), pick(a, 0, 0.05, 0.15), 5+a.IntN(25)
	visit := func(c []any) bool {
		for _, step := range body {
			if a.Float64() >= skips {
				step(r, c)
			}
		}
		if a.Float64() < events {
			a.event(r, c)
		}
		return a.IntN(60) > 0
	}
	if !a.inTransaction && a.IntN(2) == 0 {
		r.each(customers, []any{rows}, visit)
		return
	}
	for _, c := range r.query(customers, rows) {
		if !visit(c) {
			break
		}
	}
}

func (a *author) readOfWhatChanges() func(run, []any) {
	poisoned := fmt.Sprintf("SELECT credit / (id - %d) FROM customers WHERE id = $1", 4+a.IntN(40))
	return pick(a, lookUp("SELECT credit FROM mine WHERE id = $1"), lookUp(ordersOf), lookUp(poisoned), func(r run, c []any) {
		for _, order := range r.query(ordersOf, c[0]) {
			r.query("SELECT * FROM items WHERE order_id = $1 ORDER BY line", order[0])
		}
	})
}

// event changes something for the customers that come next.
func (a *author) event(r run, c []any) {
	write := fmt.Sprintf(pick(a,
		"UPDATE customers SET credit = credit + 1 WHERE id > %d AND id < 32",
		"UPDATE orders SET total = total + 1 WHERE customer_id > %d AND customer_id < 32",
		"DELETE FROM items WHERE order_id = 5000000021 + 10 * %d::bigint",
		"SELECT spend(%d + 2)", "SELECT *, %d FROM spending"), c[0])
	events := []func(){func() { r.query("SELECT count(*) FROM orders") }, func() { r.query("SELECT 1 / (id - id) FROM customers") }}
	if a.locks || !a.inTransaction {
		events = append(events, func() { r.exec(write) }, func() { r.query(write) })
	}
	if !a.locks {
		events = append(events, func() { r.outside().exec(write) })
	}
	if a.inTransaction {
		events = append(events, func() { r.exec("SAVEPOINT s") }, func() { r.exec("ROLLBACK TO s") }, func() { r.exec("ROLLBACK TO s") },
			func() { r.exec(fmt.Sprint("SET LOCAL app.tenant = ", c[0])) })
	}
	pick(a, events...)()
}

func TestRandomProgramsSeeTheSame(t *testing.T) {
	forFaces(t, mainFaces, batching, func(t *testing.T, w twins) {
		for seed := *firstSeed; seed < *firstSeed+uint64(*programs); seed++ {
			t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
				w.play(t, func(r run) { (&author{Rand: rand.New(rand.NewPCG(seed, 0))}).program(r) })
			})
		}
		if did := w.flat.stats().Batching; did.Served == 0 {
			t.Errorf("no call was served: %+v", did)
		} else {
			t.Logf("%+v", did)
		}
	})
}
