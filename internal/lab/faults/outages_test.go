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
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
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
	inBothModes(t, []client{overPgx, overPq}, always+"1h", func(r *rig) {
		kill := func() {
			r.exec("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'program'")
		}
		restart := func() {
			check(r, server.Restart(r.Context()))
			await(r, r.admin.Ping)
		}
		for _, outage := range []func(){kill, restart} {
			r.rewrites(r.work)
			r.tolerating(lostOrCancelled, func() { r.crowd(r.work, outage) })
			r.faults.Add(1)
			r.recovers()
		}
		if r.failed.Load() == 0 {
			r.Error("no call met the outages")
		}
	})
}

// stage is something that pgflat sends for a new shape, known by a part of the message.
type stage struct{ name, bait string }

var (
	stages    = []stage{{"catalog read", "lock_timeout"}, {"check of the rewrite", "pgflat_guard"}, {"end of a savepoint", "RELEASE"}}
	estimates = stage{"estimates", "EXPLAIN"}
)

func TestContextsEndInTheMiddleOfAProbe(t *testing.T) {
	inBothModes(t, []client{overPgx, overCancellingPgx, overPq}, always+"0", func(r *rig) {
		r.interruptProbes(func(_ *wire, cancel func()) { cancel() })
	})
}

func TestBackendsDieInTheMiddleOfAProbe(t *testing.T) {
	inBothModes(t, []client{overPgx, overPq}, always+"0", func(r *rig) {
		r.interruptProbes(func(w *wire, _ func()) {
			const kill = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE client_port = $1"
			if _, err := r.admin.Exec(kill, w.port); err != nil {
				r.Error(err)
			}
		})
	})
}

// Estimates are asked for only as time allows, so here one shape is called until it gets them.
func TestContextEndsInTheMiddleOfTheEstimates(t *testing.T) {
	forEach(t, []client{overPgx, overCancellingPgx, overPq}, func(t *testing.T, via client) {
		r := newRig(t, newDatabase(t, ""), via, "")
		r.tolerating(lostOrCancelled, func() {
			for turn := range 2 {
				call := r.call(turn, newAlias())
				await(t, func() error {
					if !r.interrupt(t.Context(), turn, call, estimates, func(_ *wire, cancel func()) { cancel() }) {
						return errors.New("no estimates were asked for")
					}
					return nil
				})
			}
		})
		r.recovers()
	})
}

// interruptProbes has each goroutine ask a new shape, and strikes as one of the stages goes out.
func (r *rig) interruptProbes(strike func(w *wire, cancel func())) {
	var struck sync.Map
	r.tolerating(lostOrCancelled, func() {
		r.crowd(func(ctx context.Context, turn int) {
			stage, call := stages[turn/2%len(stages)], r.call(turn/2/len(stages), newAlias())
			if r.interrupt(ctx, turn, call, stage, strike) {
				struck.Store(stage.name, true)
			}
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

// interrupt makes a call, in a transaction on odd turns, and reports whether it came to the stage and was struck there.
func (r *rig) interrupt(ctx context.Context, turn int, call call, at stage, strike func(w *wire, cancel func())) bool {
	var struck atomic.Bool
	r.holding(ctx, func(conn *sql.Conn) {
		w := r.wireOf(ctx, conn)
		if w == nil {
			return
		}
		r.inOrOutOfTransaction(ctx, conn, turn, func(on compare.Querier) bool {
			callCtx, cancel := context.WithCancel(ctx)
			defer cancel()
			w.trap.Store(&trap{at.bait, func() {
				struck.Store(true)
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
	return struck.Load()
}
