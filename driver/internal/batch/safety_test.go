package batch_test

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/stats"
)

const raise = "UPDATE customers SET credit = credit + 1 WHERE id = 20"

// interrupted is a loop in which something happens once the answer for customer 20 has been fetched.
func interrupted(by func(run)) func(run) {
	return loop(32, func(r run, c []any) {
		if r.one("SELECT credit FROM mine WHERE id = $1", c[0]); str(c[0]) == "17" {
			by(r)
		}
	})
}

func TestAnswersStayRight(t *testing.T) {
	everywhere := map[string]func(run){
		"write":                  func(r run) { r.exec(raise) },
		"write with rows":        func(r run) { r.query(raise + " RETURNING id") },
		"write within WITH":      func(r run) { r.query("WITH w AS (" + raise + ") SELECT 1") },
		"write by a function":    func(r run) { r.query("SELECT spend(20)") },
		"write by a view":        func(r run) { r.query("SELECT * FROM spending") },
		"write as written":       func(r run) { r.ctx = pgflat.AsWritten(r.ctx); r.query("SELECT * FROM spending") },
		"write through the pool": func(r run) { r.outside().exec(raise) },
		"commit in the pool": func(r run) {
			r.outside().transaction(sql.LevelDefault, true, func(r run) { r.exec(raise) })
		},
		"error": func(r run) { r.query("SELECT 1 / (credit - credit) FROM customers") },
	}
	withinTransactions := map[string]func(run){
		"setting":          func(r run) { r.exec("SET LOCAL app.tenant = 5") },
		"set_config":       func(r run) { r.query("SELECT set_config('app.tenant', '7', true)") },
		"error in prepare": func(r run) { r.query("SELECT nonsense FROM customers WHERE id = $1", 1) },
	}
	forFaces(t, mainFaces, batching, func(t *testing.T, w twins) {
		for name, by := range everywhere {
			t.Run(name, func(t *testing.T) {
				w.serves(t, 15, inTransaction(interrupted(by)))
				w.serves(t, 15, inRequest(interrupted(by)))
			})
		}
		for name, by := range withinTransactions {
			t.Run(name, func(t *testing.T) { w.serves(t, 15, inTransaction(interrupted(by))) })
		}
		t.Run("rollback to a savepoint", func(t *testing.T) {
			w.serves(t, 15, inTransaction(func(r run) {
				r.exec("SAVEPOINT s")
				r.exec(raise)
				interrupted(func(r run) { r.exec("ROLLBACK TO s") })(r)
			}))
		})
		t.Run("one snapshot needs no dropping", func(t *testing.T) {
			w.serves(t, 30, func(r run) {
				r.transaction(sql.LevelRepeatableRead, true, interrupted(everywhere["write through the pool"]))
			})
		})
		t.Run("error for a key that is not asked for", func(t *testing.T) {
			for _, within := range []func(func(run)) func(run){inTransaction, inRequest} {
				w.serves(t, 10, within(loop(40, func(r run, c []any) {
					if str(c[0]) != "20" {
						r.one("SELECT 100 / (id - 20) FROM customers WHERE id = $1", c[0])
					}
				})))
			}
		})
		t.Run("never batched", func(t *testing.T) {
			for _, query := range []string{
				creditOf + " FOR UPDATE", "SELECT credit FROM locking WHERE id = $1", "SELECT luck FROM lucky WHERE id = $1",
				"SELECT spend(id) FROM customers WHERE id = $1", creditOf + " /* pgflat:off */", "SELECT count(*) FROM orders WHERE customer_id < $1",
				"SELECT $1::int FROM customers WHERE id = $1", "SELECT current_setting('statement_timeout') FROM customers WHERE id = $1",
			} {
				if did, _ := w.play(t, inTransaction(loop(10, lookUp(query)))); did.Batches > 0 {
					t.Errorf("%s: %+v", query, did)
				}
			}
			if did, _ := w.play(t, loop(10, lookUp(creditOf))); did.Batches > 0 {
				t.Errorf("outside any unit: %+v", did)
			}
		})
		t.Run("tenants of one request", func(t *testing.T) {
			w.serves(t, 10, inRequest(func(r run) {
				a, b := r, r
				var releaseA, releaseB func()
				a.on, releaseA = r.pool.hold(r.ctx)
				b.on, releaseB = r.pool.hold(r.ctx)
				defer releaseA()
				defer releaseB()
				b.exec("SET app.tenant = 3")
				defer b.exec("RESET app.tenant")
				interrupted(func(run) { b.one("SELECT credit FROM mine WHERE id = $1", 20) })(a)
			}))
		})
	})
}

func TestWritesOfPgxAlone(t *testing.T) {
	w := newTwins(t, overNative, batching)
	for _, write := range []func(context.Context, nativeQuerier) error{
		func(ctx context.Context, on nativeQuerier) error {
			var b pgx.Batch
			b.Queue("DELETE FROM orders WHERE customer_id = 21")
			return on.SendBatch(ctx, &b).Close()
		},
		func(ctx context.Context, on nativeQuerier) error {
			_, err := on.CopyFrom(ctx, pgx.Identifier{"orders"}, []string{"id", "customer_id"}, pgx.CopyFromRows([][]any{{1, 20}}))
			return err
		},
	} {
		w.serves(t, 15, inTransaction(loop(32, func(r run, c []any) {
			if r.query(ordersOf, c[0]); str(c[0]) == "17" {
				check(t, write(r.ctx, r.on.(nativeClient)))
			}
		})))
	}
}

func TestAWriteByAViewInTheTransactionButNotTheRequest(t *testing.T) {
	forFaces(t, mainFaces, batching, func(t *testing.T, w twins) {
		w.serves(t, 15, inRequest(inTransaction(interrupted(func(r run) {
			r.ctx = context.Background()
			r.query("SELECT * FROM spending")
		}))))
	})
}

func TestAWriteByAViewThatIsCommittedDuringTheLoop(t *testing.T) {
	forFaces(t, mainFaces, batching, func(t *testing.T, w twins) {
		w.serves(t, 15, inRequest(func(r run) {
			tx := r
			var end func(commit bool) error
			tx.on, end = r.pool.begin(r.ctx, sql.LevelDefault)
			tx.query("SELECT * FROM spending")
			interrupted(func(r run) { r.saw(end(true)) })(r)
		}))
	})
}

func TestAServerThatEndsIdleSessions(t *testing.T) {
	forFaces(t, mainFaces, batching, func(t *testing.T, w twins) {
		limited := func(timeout string) func(run) {
			return inTransaction(func(r run) {
				r.exec("SET LOCAL idle_in_transaction_session_timeout = " + quoted(timeout))
				loop(20, lookUp(creditOf))(r)
			})
		}
		if did, _ := w.play(t, limited("4500ms")); did.Batches > 0 {
			t.Errorf("batching did %+v", did)
		}
		w.serves(t, 15, limited("1min"))
	})
}

func TestAWriteOnPgxsOwnConnection(t *testing.T) {
	newTwins(t, overNative, batching).serves(t, 15, inRequest(func(r run) {
		held, release := r.pool.hold(r.ctx)
		defer release()
		interrupted(func(r run) {
			_, err := held.(nativeClient).nativeQuerier.(interface{ Conn() *pgx.Conn }).Conn().Exec(r.ctx, raise)
			check(t, err)
		})(r)
	}))
}

func TestAKeyThatIsReadAsTwoTypes(t *testing.T) {
	forFaces(t, allFaces, batching, func(t *testing.T, w twins) {
		w.play(t, inTransaction(func(r run) {
			for _, c := range r.query("SELECT lpad(id::text, 4, '0'), upper(token::text) FROM customers WHERE id <= 12 ORDER BY id") {
				r.query("SELECT id FROM customers WHERE id + 1000 = $1 OR lpad(id::text, 4, '0') = $1::text", str(c[0]))
				r.query("SELECT id FROM customers WHERE token = $1 AND upper(token::text) = $1::text", str(c[1]))
			}
		}))
	})
}

type tenantKey struct{}

func TestAHookThatSwitchesTheTenant(t *testing.T) {
	config, err := pgx.ParseConfig(pgtest.Database(t, shop))
	check(t, err)
	connector, err := pgflat.NewConnector(stdlib.GetConnector(*config, stdlib.OptionResetSession(func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, fmt.Sprint("SET app.tenant = ", ctx.Value(tenantKey{})))
		return err
	})), pgflat.WithSettings("pgflat_batch=on"))
	check(t, err)
	p, ctx := poolOf(t, connector), stats.MarkRequest(t.Context())
	for i, c := range newRun(ctx, p).query(customers, 12) {
		credit, err := p.one(context.WithValue(ctx, tenantKey{}, i), "SELECT credit FROM mine WHERE id = $1", c[0])
		if err != nil || credit != int64(10+i) {
			t.Errorf("tenant %d saw %d, %v", i, credit, err)
		}
	}
}

func TestNoAnswerIsOlderThanASecond(t *testing.T) {
	t.Parallel()
	dsn := pgtest.Database(t, shop)
	p, other := overPgx.open(t, dsn, batching), overPgx.open(t, dsn, "")
	inRequest(func(r run) {
		interrupted(func(run) {
			check(t, other.exec(r.ctx, raise))
			time.Sleep(time.Second)
		})(r)
		if log := strings.Join(*r.log, ""); !strings.Contains(log, "[20] 11 ok") {
			t.Errorf("the other program's write is missing:\n%s", log)
		}
	})(newRun(t.Context(), p))
}

func TestAnswersTooLargeToKeep(t *testing.T) {
	w := newTwins(t, overPgx, batching)
	did, _ := w.play(t, inTransaction(loop(6, func(r run, c []any) {
		_, err := r.on.each(r.ctx, "SELECT repeat(name, 200000) FROM customers WHERE id = $1", c[:1], func(row []any) bool {
			r.saw(len(str(row[0])))
			return true
		})
		r.saw(outcome(err))
	})))
	if did.Served > 0 {
		t.Errorf("batching did %+v", did)
	}
}

func TestObserveAndVerify(t *testing.T) {
	program := inTransaction(loop(62, lookUp(ordersOf)))
	for _, mode := range []string{"observe", "verify"} {
		t.Run(mode, func(t *testing.T) {
			forFaces(t, mainFaces, batching+"&pgflat_sample=0.2&pgflat="+mode, func(t *testing.T, w twins) {
				w.play(t, program)
				s, batches := w.flat.stats(), strings.Count(strings.Join(w.wire.Executed(), ""), "pgflat_keys")
				if b := s.Batching; b.Served > 0 || b.PotentialRoundTrips < 40 || b.PotentialRoundTrips >= 60 || s.Mismatches > 0 {
					t.Errorf("%+v, with %d mismatches", b, s.Mismatches)
				}
				if verifies := mode == "verify"; verifies != (batches > 0) || verifies != (s.Verified > 0) {
					t.Errorf("%d batches were sent, and %d answers verified", batches, s.Verified)
				}
			})
		})
	}
}

func TestVerifyFindsABatchThatDiffers(t *testing.T) {
	// The function says that it is stable, and is not.
	dsn := pgtest.Database(t, shop+`
CREATE FUNCTION peek() RETURNS bool LANGUAGE plpgsql STABLE AS $$BEGIN RETURN current_query() LIKE '%LATERAL%'; END$$;
CREATE VIEW peeking AS SELECT id, peek() FROM customers;`)
	p := overPgx.open(t, dsn, batching+"&pgflat=verify")
	r := newRun(t.Context(), p)
	for range 2 {
		inTransaction(loop(20, lookUp("SELECT peek FROM peeking WHERE id = $1")))(r)
	}
	if s := p.stats(); s.Mismatches != 1 || strings.Contains(strings.Join(*r.log, ""), "true") {
		t.Errorf("%d mismatches, and the program saw %q", s.Mismatches, *r.log)
	}
}
