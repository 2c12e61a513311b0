package faults

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"go.uber.org/goleak"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/stats"
)

const (
	goroutines  = 64
	connections = 6
	// maxTurns bounds what one goroutine does while a fault takes its time.
	maxTurns = 25

	// always sends every rewrite. Add a lease.
	always = "pgflat_cost=off pgflat_lease="
	// verifyAll compares the two forms on every call. It goes before other settings.
	verifyAll = "pgflat=verify pgflat_sample=1 "
)

// rig is a database, a pool that reaches it through pgflat as the role program, and the checker of its answers.
type rig struct {
	testing.TB
	checker
	db    *sql.DB
	admin *sql.DB // the other program
	wires wires
	// verifying is set in verify mode, in which a rewrite gives no answer but is compared with the original.
	verifying bool

	wants    []compare.Answer // by question
	prepared []*sql.Stmt      // by question
	marks    sync.Map         // those whose commit was acknowledged
}

func forEach(t *testing.T, clients []client, test func(*testing.T, client)) {
	for _, c := range clients {
		t.Run(c.name, func(t *testing.T) { test(t, c) })
	}
}

// inBothModes runs a test on a pool that sends rewrites, and on one that verifies them.
func inBothModes(t *testing.T, clients []client, settings string, test func(*rig)) {
	forEach(t, clients, func(t *testing.T, via client) {
		for name, mode := range map[string]string{"on": "", "verify": verifyAll} {
			t.Run(name, func(t *testing.T) { test(newRig(t, newDatabase(t, ""), via, mode+settings)) })
		}
	})
}

func newDatabase(t testing.TB, setup string) (dsn string) {
	check(t, startServer())
	dsn, err := server.CreateDatabase(t.Context(), witnesses+tables+setup)
	check(t, err)
	t.Cleanup(func() { check(t, server.DropDatabase(context.Background(), dsn)) })
	return dsn
}

// newRig returns a rig whose checker has been seen to work, and which looks for leaks when the test ends.
func newRig(t testing.TB, dsn string, via client, settings string, options ...pgflat.Option) *rig {
	r := &rig{TB: t, admin: pgtest.Open(t, "pgx", dsn), verifying: strings.HasPrefix(settings, verifyAll)}
	for _, q := range questions {
		r.wants = append(r.wants, r.truth(r.admin, q.text("sent")))
	}
	before := goleak.IgnoreCurrent()
	r.proveChecker(r.open(dsn, via, pgflat.WithSettings(always+"0"), pgflat.WithFacts(promises)))
	r.db = r.open(dsn, via, append(options, pgflat.WithSettings(settings))...)
	t.Cleanup(func() { r.finish(before) })
	for i := range questions {
		stmt, err := r.db.Prepare(r.call(i, "sent").text)
		check(t, err)
		r.prepared = append(r.prepared, stmt)
	}
	return r
}

func (r *rig) open(dsn string, via client, options ...pgflat.Option) *sql.DB {
	address, err := url.Parse(dsn)
	check(r, err)
	address.User = url.User("program")
	inner, err := via.connect(address.String(), &r.wires)
	check(r, err)
	connector, err := pgflat.NewConnector(inner, options...)
	check(r, err)
	db := sql.OpenDB(connector)
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	return db
}

// proveChecker takes each fact away from a pool that was promised it, and expects the checker to object.
func (r *rig) proveChecker(db *sql.DB) {
	conn, err := db.Conn(r.Context())
	check(r, err)
	defer func() { check(r, errors.Join(conn.Close(), db.Close())) }()
	for i, q := range questions {
		var control checker
		ask := func() { control.ask(r.Context(), call{q.text("sent"), r.wants[i]}, through(conn)) }
		ask()
		if len(control.complaints) > 0 || control.rewritten.Load() != 1 {
			r.Fatalf("%s: with the fact: %v %q", q.fact, &control.counts, control.complaints)
		}
		r.exec(q.spoil)
		if ask(); len(control.complaints) != 1 || control.wrong.Load() != 1 {
			r.Fatalf("%s: the checker missed a false promise: %v", q.fact, &control.counts)
		}
		if difference := compare.Diff(r.wants[i], r.truth(r.admin, q.text("sent")), compare.AnyOrder); difference != "" {
			r.Fatalf("%s: the right answer changed with the schema: %s", q.fact, difference)
		}
		r.exec(q.mend)
	}
}

// truth returns the answer of a connection that does not go through pgflat.
func (r *rig) truth(bare compare.Querier, text string) compare.Answer {
	answer, _ := split(compare.Query(r.Context(), bare, text, 0))
	if answer.Err != nil && answer.SQLState() == "" {
		r.Fatal(answer.Err)
	}
	return answer
}

func (r *rig) call(question int, alias string) call {
	question %= len(questions)
	text := questions[question].text(alias)
	if r.verifying {
		text = strings.Replace(text, witness, "'"+unwitnessed+"'::text", 1)
	}
	return call{text, r.wants[question]}
}

func (r *rig) exec(statements string) {
	r.Helper()
	_, err := r.admin.ExecContext(r.Context(), statements)
	check(r, err)
}

func (r *rig) stats() stats.Snapshot {
	recorder, err := stats.Of(r.db)
	check(r, err)
	return recorder.Snapshot()
}

// crowd has every goroutine work for as long as fault runs, and once more after it.
// Each turn has a number, by which to vary the work.
func (r *rig) crowd(work func(ctx context.Context, turn int), fault func()) {
	ctx, cancel := context.WithTimeout(r.Context(), patience)
	defer cancel()
	var group sync.WaitGroup
	var over atomic.Bool
	var turns atomic.Int64
	over.Store(fault == nil)
	for range goroutines {
		group.Go(func() {
			for range maxTurns {
				last := over.Load()
				if work(ctx, int(turns.Add(1))); last {
					return
				}
			}
		})
	}
	defer group.Wait()
	defer over.Store(true)
	if fault != nil {
		fault()
	}
}

// rewrites has every goroutine work until some of that has reached the server rewritten.
func (r *rig) rewrites(work func(ctx context.Context, turn int)) {
	r.Helper()
	before := r.rewritesRun()
	await(r, func() error {
		if r.crowd(work, nil); r.rewritesRun() == before {
			return fmt.Errorf("nothing was rewritten; passed through: %v", r.stats().PassedThrough)
		}
		return nil
	})
}

func (r *rig) rewritesRun() uint64 {
	if r.verifying {
		return r.stats().Verified
	}
	return uint64(r.rewritten.Load())
}

// passed expects that some calls were sent as written for this reason.
func (r *rig) passed(reason string) {
	r.Helper()
	if passed := r.stats().PassedThrough; passed[reason] == 0 {
		r.Errorf("no call passed through as %q: %v", reason, passed)
	}
}

// migrate commits a change from the other connection.
func (r *rig) migrate(statements string) {
	r.exec(statements)
	r.faults.Add(1)
}

func (r *rig) finish(before goleak.Option) {
	if !r.Failed() {
		r.findLeftovers()
		r.findLostMarks()
	}
	check(r, r.db.Close())
	for _, complaint := range r.complaints[:min(len(r.complaints), 5)] {
		r.Error(complaint)
	}
	if s := r.stats(); s.Caught.PrintGate+s.Caught.DescribeGate+s.Mismatches > 0 {
		r.Errorf("a fault was taken for a bad rewrite: %+v, %d mismatches", s.Caught, s.Mismatches)
	}
	await(r, r.findOpenConnections)
	// After a slow write pgx may leave a reader waiting, and the other connection is still open.
	idleReader := goleak.IgnoreAnyFunction("github.com/jackc/pgx/v5/pgconn/internal/bgreader.(*BGReader).bgRead")
	await(r, func() error { return goleak.Find(before, idleReader) })
	if r.Failed() {
		r.faults.Store(0)
	}
	r.Log(&r.counts)
	total.add(&r.counts)
}

// count returns the one number that a query of the other connection yields.
func (r *rig) count(query string, args ...any) (n int) {
	r.Helper()
	check(r, r.admin.QueryRowContext(context.Background(), query, args...).Scan(&n))
	return n
}

func expect(what string, got, want int) error {
	if got != want {
		return fmt.Errorf("%s: %d, want %d", what, got, want)
	}
	return nil
}
