package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

type interval struct{ from, to time.Time }

func (i interval) overlaps(other interval) bool {
	return i.from.Before(other.to) && other.from.Before(i.to)
}

// underLoad runs the tags query from 64 goroutines during disturb. Half of them
// are a tenant without a key. It returns the calls that got a duplicate row.
func (f *fixture) underLoad(mayFail bool, disturb func()) (wrong []interval) {
	f.db.SetMaxOpenConns(8)
	f.db.SetMaxIdleConns(8)
	ctx, stop := context.WithCancel(f.Context())
	var group sync.WaitGroup
	var mu sync.Mutex
	for worker := range 64 {
		group.Go(func() {
			for ctx.Err() == nil {
				answer, during := askAs(f.db, []string{"public", "twin"}[worker%2])
				mu.Lock()
				switch {
				case answer.Err != nil && !mayFail:
					f.Error(answer.Err)
				case answer.Err == nil && len(answer.Rows) != 1:
					wrong = append(wrong, during)
				}
				mu.Unlock()
			}
		})
	}
	defer group.Wait()
	defer stop()
	disturb()
	return // the workers add to wrong until the deferred Wait
}

func askAs(db *sql.DB, tenant string) (answer compare.Answer, during interval) {
	conn, err := db.Conn(context.Background())
	if err != nil {
		return compare.Answer{Err: err}, during
	}
	defer func() { _ = conn.Close() }()
	if _, err := conn.ExecContext(context.Background(), "SET search_path = "+tenant); err != nil {
		return compare.Answer{Err: err}, during
	}
	// The first call takes the lease that the others rest on.
	for range 4 {
		during.from = time.Now()
		answer = compare.Query(context.Background(), conn, tags)
		if during.to = time.Now(); len(answer.Rows) != 1 {
			break
		}
	}
	return answer, during
}

// awaitRewrites returns once some more calls have been rewritten.
func (f *fixture) awaitRewrites() {
	deadline := time.Now().Add(time.Minute)
	for want := f.stats().Rewritten + 20; f.stats().Rewritten < want; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			f.Fatalf("passed through: %v", f.stats().PassedThrough)
		}
	}
}

func TestKeysComeAndGoUnderLoad(t *testing.T) {
	for _, lease := range []time.Duration{0, 20 * time.Millisecond} {
		f := newDatabase(t, library+twinTags)
		f.open(fmt.Sprint("pgflat=on pgflat_cost=off pgflat_lease=", lease))
		var excused []interval
		wrong := f.underLoad(false, func() {
			for range 3 {
				f.awaitRewrites()
				began := time.Now()
				f.exec(f.bare, spoilTags)
				excused = append(excused, interval{began, time.Now().Add(lease)})
				time.Sleep(100 * time.Millisecond)
				f.exec(f.bare, "TRUNCATE tags; ALTER TABLE tags ADD PRIMARY KEY (id); INSERT INTO tags VALUES (1, 'a')")
			}
		})
		for _, call := range wrong {
			if !slices.ContainsFunc(excused, call.overlaps) {
				t.Errorf("lease %v: a wrong answer from %v to %v", lease, call.from, call.to)
			}
		}
	}
}

func TestKilledBackendsAndARestartUnderLoad(t *testing.T) {
	server := pgtest.Dedicated(t)
	dsn, err := server.CreateDatabase(t.Context(), library+twinTags)
	check(t, err)
	goroutines := runtime.NumGoroutine()
	f := &fixture{T: t, dsn: dsn, bare: pgtest.Open(t, "pgx", dsn)}
	f.open(always)
	wrong := f.underLoad(true, func() {
		f.awaitRewrites()
		f.exec(f.bare, "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()")
		f.awaitRewrites()
		check(t, server.Restart(t.Context()))
		f.awaitRewrites()
	})
	if caught := f.stats().Caught; len(wrong) > 0 || caught.DescribeGate+caught.Panic > 0 {
		t.Errorf("%d wrong answers, caught %+v", len(wrong), caught)
	}
	check(t, errors.Join(f.db.Close(), f.bare.Close()))
	for deadline := time.Now().Add(30 * time.Second); runtime.NumGoroutine() > goroutines; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%d goroutines, where there were %d", runtime.NumGoroutine(), goroutines)
		}
	}
}
