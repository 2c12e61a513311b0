package driver_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

func TestNothingToMatchTouchesNothing(t *testing.T) {
	f := newFixture(t, always)
	f.runsAlone(func() { f.asWritten(f.db, "SELECT name FROM authors WHERE id = $1", 1) })
	if stats := f.stats(); stats.CacheHits+stats.CacheMisses != 0 {
		t.Errorf("the cache was asked: %+v", stats)
	}
}

func TestKnownShapeNeedsNoRoundTrip(t *testing.T) {
	f := newFixture(t, always)
	conn := f.conn()
	call := func(id int, name string) {
		comment := fmt.Sprintf("/* request='%d' */", id)
		f.rewritten(conn, fmt.Sprintf("%s WHERE id > %d AND name <> '%s' %s", authors, id, name, comment))
		if !strings.Contains(f.lastRun(), comment) {
			t.Fatalf("sent %q without its comment", f.lastRun())
		}
	}
	call(0, "Bo")
	for range 3 {
		f.runsAlone(func() { call(1, "Ann") })
		f.runsAlone(func() { call(2, "O''Hara") })
	}
	if stats := f.stats(); stats.CacheMisses != 1 || stats.CacheHits != 6 {
		t.Errorf("%d misses and %d hits", stats.CacheMisses, stats.CacheHits)
	}
}

func TestPinnedValuesGetPlansOfTheirOwn(t *testing.T) {
	f := newFixture(t, always)
	const limited = "SELECT id FROM authors WHERE id IN (SELECT author_id FROM books WHERE id = 1 LIMIT %v)"
	for range 3 {
		for _, limit := range []int{1, 0, 5} {
			f.same(f.db, fmt.Sprintf(limited, limit))
			f.same(f.db, fmt.Sprintf(limited, "$1"), limit)
			if kept := strings.Contains(f.lastRun(), "LIMIT"); kept != (limit == 0) {
				t.Errorf("LIMIT %d: sent %q", limit, f.lastRun())
			}
		}
	}
	if misses := f.stats().CacheMisses; misses != 4 {
		t.Errorf("%d misses, want one for each kind of limit", misses)
	}
}

func TestHotTextFollowsEveryChange(t *testing.T) {
	const limited = "SELECT DISTINCT id, name FROM (SELECT id, name FROM tags LIMIT $1) t WHERE id = 1"
	f := newFixture(t, "pgflat=on pgflat_cost=off pgflat_lease=200ms")
	conn := f.conn()
	heat := func(query string, args ...any) {
		for range 41 {
			f.exec(conn, query, args...)
		}
	}
	heat(limited, 1)
	f.same(conn, limited, 0)
	heat(tags)
	check(t, compare.Query(pgflat.AsWritten(t.Context()), conn, tags).Err)
	f.wasRewritten(false)

	heat(tags)
	f.exec(conn, spoilTags)
	f.asWritten(conn, tags)
	heat(tags)
	f.exec(conn, "DELETE FROM tags; ALTER TABLE tags ADD PRIMARY KEY (id); INSERT INTO tags VALUES (1, 'a')")
	f.rewritten(conn, tags)

	heat(tags)
	f.exec(f.bare, spoilTags)
	time.Sleep(200 * time.Millisecond)
	f.asWritten(conn, tags)
}

func TestConcurrentFirstCallersPlanOnce(t *testing.T) {
	const callers = 8
	f := newFixture(t, "pgflat=on pgflat_lease=1h")
	f.db.SetMaxOpenConns(callers)
	var group sync.WaitGroup
	start := make(chan struct{})
	for range callers {
		conn := f.conn()
		group.Go(func() {
			<-start
			if answer := compare.Query(t.Context(), conn, authors); len(answer.Rows) != 3 {
				t.Errorf("%+v", answer)
			}
		})
	}
	close(start)
	group.Wait()
	if explained, stats := f.sent("EXPLAIN"), f.stats(); explained != 2 || stats.Rewritten == 0 {
		t.Errorf("%d estimates, want 2; passed through: %v", explained, stats.PassedThrough)
	}
}
