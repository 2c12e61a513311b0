//go:build unix

package faults

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast"
)

const (
	// confinedDSN tells the confined process its database. The server must not inherit the limits.
	confinedDSN = "PGFLAT_FAULTS_CONFINED_DSN"
	stackKB     = 512
)

// monster is a condition that is true of every row, and more than the parser may be given.
type monster struct{ name, condition string }

func nest(before, after string, times int) string {
	return strings.Repeat(before, times) + "1" + strings.Repeat(after, times)
}

var monsters = []monster{
	{"long literal", "'" + strings.Repeat("x", scan.MaxSize) + "' <> ''"},
	{"long list", "1 IN (" + strings.Repeat("1000000000000000, ", scan.MaxSize/18+1) + "1)"},
	{"long sum", nest("1+", "", 1_500) + " > 0"},
	{"sum too long for the server", nest("1+", "", 30_000) + " > 0"},
	{"nested calls", nest("abs(", ")", 1_100) + " > 0"},
	{"nested subqueries", nest("(SELECT ", ")", 250) + " > 0"},
	{"nesting too deep for the server", nest("(SELECT ", ")", 20_000) + " > 0"},
}

func (r *rig) callWith(condition string) call {
	text := questions[0].text("sent") + " AND " + condition
	return call{text, r.truth(r.admin, text)}
}

func TestOversizedStatementsPassThrough(t *testing.T) {
	dsn := os.Getenv(confinedDSN)
	if dsn == "" {
		runConfined(t)
		return
	}
	// The first deep statement starts a thread that stays, and is no leak.
	_, err := pgast.Parse("SELECT " + nest("1+", "", 900))
	check(t, err)

	r := newRig(t, dsn, overPgx, always+"1h")
	var calls []call
	for _, m := range monsters {
		calls = append(calls, r.callWith(m.condition))
	}
	// This one is within the limits, but printing it takes more than the stack.
	deep := r.callWith(nest("1+", "", 280) + " > 0")
	r.rewrites(func(ctx context.Context, turn int) {
		r.inOrOutOfTransaction(ctx, r.db, turn, func(on compare.Querier) bool {
			r.ask(ctx, deep, through(on))
			answered, rewritten := r.ask(ctx, calls[turn%len(calls)], through(on))
			if r.faults.Add(1); rewritten {
				t.Errorf("%s: not sent byte for byte", monsters[turn%len(calls)].name)
			}
			return answered
		})
		r.work(ctx, turn)
	})
	r.passed("too large")
	r.passed("too deep")
}

// runConfined runs the calling test again in a process with a small stack and little memory, and takes over its counts.
func runConfined(t *testing.T) {
	limits := fmt.Sprintf(`ulimit -s %d && ulimit -d %d && exec "$0" -test.run "^$1$"`, stackKB, memoryMB<<10)
	child := exec.CommandContext(t.Context(), "sh", "-c", limits, os.Args[0], t.Name())
	// Each thread of a larger machine would bring its own stack and heap.
	child.Env = append(os.Environ(), confinedDSN+"="+newDatabase(t, ""), "GOMAXPROCS=2")
	out, err := child.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%.4000s", err, out)
	}
	_, summary, _ := strings.Cut(string(out), summaryLabel)
	var confined counts
	check(t, confined.scan(summary))
	t.Log(&confined)
	total.add(&confined)
}

// BenchmarkOversized reports the time from the program's call to the first byte on the wire, at its worst.
func BenchmarkOversized(b *testing.B) {
	r := newRig(b, newDatabase(b, ""), overUncachedPgx, "")
	for _, m := range monsters {
		call := r.callWith(m.condition)
		b.Run(m.name, func(b *testing.B) {
			conn, err := r.db.Conn(b.Context())
			check(b, err)
			defer func() { check(b, conn.Close()) }()
			w := r.wireOf(b.Context(), conn)
			var worst time.Duration
			for b.Loop() {
				began := time.Now()
				w.trap.Store(&trap{spring: func() { worst = max(worst, time.Since(began)) }})
				r.ask(b.Context(), call, through(conn))
			}
			b.ReportMetric(worst.Seconds()*1000, "worst-ms-to-send")
		})
	}
}
