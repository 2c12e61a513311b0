package faults

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/internal/compare"
)

// lostOrCancelled reports whether err tells of a lost connection or a cancelled call.
func lostOrCancelled(err error) bool {
	if state := (compare.Answer{Err: err}).SQLState(); state != "" {
		return strings.HasPrefix(state, "57")
	}
	for _, known := range []error{context.Canceled, driver.ErrBadConn, sql.ErrConnDone, pgconn.ErrConnClosed, io.EOF, io.ErrUnexpectedEOF} {
		if errors.Is(err, known) {
			return true
		}
	}
	var network *net.OpError
	return errors.As(err, &network)
}

// recovers expects full service again, once each connection has had the chance to find that it is dead.
func (r *rig) recovers() {
	r.Helper()
	r.tolerating(lostOrCancelled, func() {
		var all sync.WaitGroup
		all.Add(connections)
		var done sync.WaitGroup
		for range connections {
			done.Go(func() {
				conn, err := r.db.Conn(r.Context())
				all.Done()
				if all.Wait(); r.succeeded(err) {
					r.succeeded(conn.PingContext(r.Context()))
					_ = conn.Close()
				}
			})
		}
		done.Wait()
	})
	r.rewrites(r.work)
}

func TestServerRestartsAndBackendsAreKilled(t *testing.T) {
	forEach(t, []client{overPgx, overPq}, func(t *testing.T, via client) {
		r := newRig(t, newDatabase(t, ""), via, always+"1h")
		kill := func() {
			r.exec("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'program'")
		}
		restart := func() {
			check(t, server.Restart(t.Context()))
			await(t, r.admin.Ping)
		}
		for _, outage := range []func(){kill, restart} {
			r.rewrites(r.work)
			r.tolerating(lostOrCancelled, func() { r.crowd(r.work, outage) })
			r.faults.Add(1)
			r.recovers()
		}
		if r.failed.Load() == 0 {
			t.Error("no call met the outages")
		}
	})
}

// stages names what pgflat sends before a new shape, by a part of the message.
var stages = []struct{ name, bait string }{
	{"catalog read", `"relations"`},
	{"describe gate", "shape_"},
	{"cost gate", "EXPLAIN"},
	{"rollback of the probes", "ROLLBACK"},
}

func TestContextsEndInTheMiddleOfAProbe(t *testing.T) {
	forEach(t, []client{overPgx, overCancellingPgx, overPq}, func(t *testing.T, via client) {
		r := newRig(t, newDatabase(t, ""), via, "pgflat_lease=0")
		r.interruptProbes(func(_ *wire, cancel func()) { cancel() })
	})
}

func TestBackendsDieInTheMiddleOfAProbe(t *testing.T) {
	forEach(t, []client{overPgx, overPq}, func(t *testing.T, via client) {
		r := newRig(t, newDatabase(t, ""), via, "pgflat_lease=0")
		r.interruptProbes(func(w *wire, _ func()) {
			const kill = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE client_port = $1"
			if _, err := r.admin.Exec(kill, w.port); err != nil {
				t.Error(err)
			}
		})
	})
}

// interruptProbes has each goroutine ask a new shape, and strikes as one of the stages goes out.
func (r *rig) interruptProbes(strike func(w *wire, cancel func())) {
	var struck sync.Map
	r.tolerating(lostOrCancelled, func() {
		r.crowd(func(ctx context.Context, turn int) {
			stage, call := stages[turn/2%len(stages)], r.call(turn, newAlias())
			r.holding(ctx, func(conn *sql.Conn) {
				w := r.wireOf(ctx, conn)
				if w == nil {
					return
				}
				r.inOrOutOfTransaction(ctx, conn, turn, func(on compare.Querier) bool {
					callCtx, cancel := context.WithCancel(ctx)
					defer cancel()
					w.trap.Store(&trap{stage.bait, func() {
						struck.Store(stage.name, true)
						r.faults.Add(1)
						strike(w, cancel)
					}})
					answered, _ := r.ask(callCtx, call, through(on))
					w.trap.Store(nil)
					r.findProbeLeftOpen(ctx, on)
					return answered
				})
				// A connection that lives on must commit what it acknowledges.
				if mark, written := r.mark(ctx, conn); written {
					r.marks.Store(mark, true)
				}
			})
			r.ask(ctx, call, through(r.db))
		}, nil)
	})
	for _, stage := range stages {
		if _, hit := struck.Load(stage.name); !hit {
			r.Errorf("no call was interrupted at the %s", stage.name)
		}
	}
	r.passed("check interrupted")
	r.recovers()
}
