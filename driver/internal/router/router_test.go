package router

import (
	"context"
	"database/sql/driver"
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/engine/settings"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
)

func TestMain(m *testing.M) {
	pgtest.Main(m)
}

const (
	pointQuery  = "SELECT id, name FROM items WHERE id = $1"
	nothingToDo = "SELECT DISTINCT name FROM items WHERE id > $1"
	rewritable  = "SELECT count(*) FROM (SELECT DISTINCT id, name FROM items WHERE id > $1 ORDER BY name) AS page"
)

var oneArgument = []driver.NamedValue{{Ordinal: 1, Value: int64(1)}}

// rig routes calls on real connections, and sends none of them.
type rig struct {
	testing.TB
	pool *Pool
	dsn  string
}

func newRig(t testing.TB, configure func(*settings.Settings)) rig {
	s := settings.Default()
	s.Mode, s.Lease = settings.On, time.Hour
	if configure != nil {
		configure(&s)
	}
	dsn := pgtest.Database(t, "CREATE TABLE items (id int PRIMARY KEY, name text)")
	return rig{t, NewPool(Config{Settings: s, Ceiling: settings.On, Rules: rules.All(), Ledger: callstats.New(callstats.Config{})}), dsn}
}

func (r rig) session() *Session {
	inner, err := stdlib.GetDefaultDriver().Open(r.dsn)
	if err != nil {
		r.Fatal(err)
	}
	r.Cleanup(func() { _ = inner.Close() })
	return r.pool.NewSession(inner)
}

func (r rig) call(s *Session, f *Flight, sql string, args []driver.NamedValue) (changed bool) {
	if err := s.Route(context.Background(), f, sql, args, Query); err != nil {
		r.Error(err)
	}
	changed = f.Changed
	s.Land(f)
	return changed
}

// wide returns a rewritable statement of about this size, whose literals and comment depend on n.
func wide(size, n int) string {
	var sql strings.Builder
	sql.WriteString("SELECT page.id FROM (SELECT DISTINCT id, name FROM items WHERE id > 0")
	for i := 0; sql.Len() < size-50; i++ {
		fmt.Fprintf(&sql, ` AND "items"."name" <> 'name %d' AND "items"."id" <> %d`, n+i, n+i)
	}
	fmt.Fprintf(&sql, ") AS page /* request='%d' */", n)
	return sql.String()
}

func TestKnownTextAllocatesNothing(t *testing.T) {
	r := newRig(t, nil)
	s, f := r.session(), &Flight{}
	for sql, want := range map[string]bool{pointQuery: false, nothingToDo: false, rewritable: true} {
		if changed := r.call(s, f, sql, oneArgument); changed != want {
			t.Errorf("%s: changed = %t", sql, changed)
		}
		if allocations := testing.AllocsPerRun(1000, func() { r.call(s, f, sql, oneArgument) }); allocations != 0 {
			t.Errorf("%s: %v allocations", sql, allocations)
		}
	}
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC()
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return int64(memory.HeapAlloc)
}

// flood routes distinct statements, and returns by how much that grew the heap. Most
// are new texts of one shape, sent twice so that they are kept; the others are new shapes.
func flood(r rig, statements, shapeEvery int) int64 {
	s, f := r.session(), &Flight{}
	r.call(s, f, wide(200, 0), nil)
	before := liveHeap()
	for n := range statements {
		sql := wide(200, n)
		if n%shapeEvery == 0 {
			sql = fmt.Sprintf("SELECT a.name AS n%d FROM items a JOIN items b ON a.name < b.name WHERE a.id = 5", n)
		}
		r.call(s, f, sql, nil)
		r.call(s, f, sql, nil)
	}
	defer runtime.KeepAlive(s)
	return liveHeap() - before
}

func TestMemoryStaysWithinTheBound(t *testing.T) {
	const bound = 1 << 20
	r := newRig(t, func(s *settings.Settings) { s.CacheBytes, s.Params = bound, true })
	if grown := flood(r, 20_000, 10); grown > bound {
		t.Errorf("the heap grew by %d bytes", grown)
	}
}

func BenchmarkMillionStatements(b *testing.B) {
	for b.Loop() {
		b.ReportMetric(float64(flood(newRig(b, nil), 1_000_000, 50))/(1<<20), "MB-kept")
	}
}

func BenchmarkKnownText(b *testing.B) {
	r := newRig(b, nil)
	for _, c := range [][2]string{{"nothing-to-match", pointQuery}, {"nothing-to-do", nothingToDo}, {"rewritten", rewritable}} {
		sessions := make([]*Session, runtime.GOMAXPROCS(0))
		for i := range sessions {
			sessions[i] = r.session()
			r.call(sessions[i], &Flight{}, c[1], oneArgument)
		}
		b.Run(c[0], func(b *testing.B) {
			b.ReportAllocs()
			for f := (&Flight{}); b.Loop(); {
				r.call(sessions[0], f, c[1], oneArgument)
			}
		})
		b.Run(c[0]+"-parallel", func(b *testing.B) {
			var taken atomic.Int32
			b.RunParallel(func(pb *testing.PB) {
				for s, f := sessions[taken.Add(1)-1], (&Flight{}); pb.Next(); {
					r.call(s, f, c[1], oneArgument)
				}
			})
		})
	}
}

func perKB(b *testing.B, size int) {
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N)/(float64(size)/1024), "µs/KB")
}

func BenchmarkKnownShape(b *testing.B) {
	r := newRig(b, func(s *settings.Settings) { s.Cost = false }) // no call is sent, so a trial would be decided by chance
	s, f := r.session(), &Flight{}
	for _, size := range []int{1 << 10, 10 << 10} {
		b.Run(fmt.Sprint(size>>10, "KB"), func(b *testing.B) {
			sql := wide(size, 1000)
			r.call(s, f, sql, nil)
			text := []byte(sql)
			for n := 0; b.Loop(); n++ {
				text = fmt.Appendf(text[:len(sql)], "/* %d */", n)
				if !r.call(s, f, string(text), nil) {
					b.Fatal("not rewritten")
				}
			}
			perKB(b, len(sql))
		})
	}
}

// BenchmarkNewShape includes the wait for the server's descriptions and estimates.
func BenchmarkNewShape(b *testing.B) {
	r := newRig(b, nil)
	s, f := r.session(), &Flight{}
	shapes := 0
	for _, size := range []int{1 << 10, 10 << 10} {
		b.Run(fmt.Sprint(size>>10, "KB"), func(b *testing.B) {
			sql := wide(size, 1000)
			for b.Loop() {
				shapes++
				if !r.call(s, f, strings.Replace(sql, "page.id", fmt.Sprint("page.id AS n", shapes), 1), nil) {
					b.Fatal("not rewritten")
				}
			}
			perKB(b, len(sql))
		})
	}
}
