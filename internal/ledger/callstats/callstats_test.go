package callstats

import (
	"database/sql/driver"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgtype"
)

func TestValuesAndListLengthsMakeNoNewShape(t *testing.T) {
	l := New(Config{})
	a := l.Shape("SELECT 1 FROM t WHERE a IN (1, 2) AND b = 'x' /* trace 1 */")
	b := l.Shape("SELECT 1 FROM t WHERE a IN (3, -4, 5) AND b = $$y$$")
	if want := "SELECT ? FROM t WHERE a IN (?, ...) AND b = ?"; a != b || a.sql != want {
		t.Errorf("got %q and %q, want one shape %q", a.sql, b.sql, want)
	}
}

func TestCountsFromManyConnectionsAddUp(t *testing.T) {
	const conns, calls = 64, 500
	l := New(Config{})
	var group sync.WaitGroup
	for range conns {
		group.Go(func() {
			c, s := l.Conn(), l.Shape("SELECT 1")
			for range calls {
				c.Rewritten(s)
				c.Passed(s, NotFaster)
				c.Timed(s, Rewritten, time.Millisecond)
			}
			l.Shapes()
		})
	}
	group.Wait()
	want := Usage{Calls: conns * calls, Timed: conns * calls, Latency: time.Millisecond}
	if got := l.Shapes()[0].Rewritten; got.Calls != want.Calls || got.Timed != want.Timed || got.Latency != want.Latency {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := l.Totals(); got.Rewritten != want.Calls || got.Passed[NotFaster] != want.Calls {
		t.Errorf("got %+v", got)
	}
}

func TestSampleCountsForItsWeight(t *testing.T) {
	l := New(Config{})
	c, s := l.Conn(), l.Shape("SELECT 1")
	c.Sampled(s, Original, time.Millisecond, 9)
	c.Timed(s, Original, 11*time.Millisecond)
	if got := s.usage(Original); got.Latency != 2*time.Millisecond || got.Timed != 2 {
		t.Errorf("got %+v", got)
	}
}

func TestShapesAreBoundedAndTheBusyOnesStay(t *testing.T) {
	l := New(Config{MaxShapes: 20})
	c, busy, late := l.Conn(), l.Shape("SELECT busy"), l.Shape("SELECT late")
	for range 100 {
		c.Rewritten(busy)
	}
	for i := range 1000 {
		c.Passed(l.Shape(fmt.Sprintf("SELECT c%d, %s", i, strings.Repeat("x", maxText*(i%100/99)))), NoGain)
	}
	if !late.evicted.Load() {
		t.Fatal("an unused shape stayed")
	}
	for range 50 {
		c.Rewritten(late)
	}
	calls := map[string]uint64{}
	for _, f := range l.Shapes() {
		calls[f.SQL] = f.Rewritten.Calls
		if len(f.SQL) > maxText+len(Ellipsis) {
			t.Errorf("kept a text of %d bytes", len(f.SQL))
		}
	}
	if len(calls) > 20 || calls["SELECT busy"] != 100 || calls["SELECT late"] != 50 {
		t.Errorf("%d shapes, with %d busy and %d late calls", len(calls), calls["SELECT busy"], calls["SELECT late"])
	}
}

func TestFindingsAreBounded(t *testing.T) {
	l := New(Config{})
	for i := range 2 * maxFindings {
		l.recur(findingKey{shape: uint64(i)}, &finding{Finding: Finding{Batched: "SELECT"}})
	}
	if got := len(l.Findings()); got != maxFindings {
		t.Errorf("kept %d findings", got)
	}
}

const pointQuery = "SELECT id, contact_name, email FROM customers WHERE id = $1"

func TestHotPathDoesNotAllocate(t *testing.T) {
	l := New(Config{})
	c, s := l.Conn(), l.Shape(pointQuery)
	args := []driver.NamedValue{{Value: 1000}, {Value: "a"}, {Value: pgtype.UUID{}}}
	allocations := testing.AllocsPerRun(100, func() {
		c.Begin()
		c.Watch(t.Context(), pointQuery, args)
		c.CacheHit()
		c.Rewritten(s)
		c.Passed(s, NoGain)
		c.Timed(s, Original, time.Millisecond)
		c.End()
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestKeysOfAnyTypeAreToldApart(t *testing.T) {
	type id int32
	one, two := "1", "2"
	for _, pair := range [][2]any{
		{id(1), id(2)}, {&one, &two}, {[]byte{1}, []byte{2}}, {[16]byte{15: 1}, [16]byte{15: 2}}, {1.5, 2.5},
		{&pgtype.UUID{Bytes: [16]byte{1}}, &pgtype.UUID{Bytes: [16]byte{2}}}, {time.Unix(1, 0), time.Unix(2, 0)}, {(*string)(nil), &one},
	} {
		if hashValue(pair[0]) == hashValue(pair[1]) {
			t.Errorf("%#v hash alike", pair)
		}
	}
}

func TestCallerLiesPastLibrariesAndGeneratedCode(t *testing.T) {
	below := []Caller{
		{Function: "github.com/XSAM/otelsql.(*otConn).QueryContext", File: "/src/otelsql/conn.go"},
		{Function: "database/sql.(*Tx).QueryContext", File: "/go/src/database/sql/sql.go"},
	}
	user := Caller{Function: "shop/web.listOrders", File: "/src/shop/web/orders.go", Line: 7}
	for name, between := range map[string][]Caller{
		"GORM":           {{Function: "gorm.io/gorm.(*DB).First", File: "/src/gorm/finisher_api.go"}},
		"any dependency": {{Function: "example.com/orm.Get[...]", File: "/go/pkg/mod/example.com/orm@v1.2.0/get.go"}},
		"sqlc":           {{Function: "shop/db.(*Queries).GetOrder", File: "/src/shop/db/orders.sql.go"}},
		"ent": {
			{Function: "entgo.io/ent/dialect/sql/sqlgraph.QueryNodes", File: "/src/ent/graph.go"},
			{Function: "shop/model.(*OrderQuery).sqlAll", File: "/src/shop/model/order_query.go"},
			{Function: "shop/model.withInterceptors[...]", File: "/src/shop/model/ent.go"},
			{Function: "shop/model.(*OrderClient).Get", File: "/src/shop/model/client.go"},
		},
	} {
		stack := append(append(below[:2:2], between...), user, Caller{Function: "main.main", File: "/src/shop/main.go"})
		if got := firstUserFrame(stack); got != user {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func BenchmarkCountKnownText(b *testing.B) {
	l := New(Config{})
	s := l.Shape(pointQuery)
	b.RunParallel(func(pb *testing.PB) {
		c, ctx := l.Conn(), b.Context()
		for pb.Next() {
			c.Watch(ctx, pointQuery, nil)
			c.CacheHit()
			c.Rewritten(s)
		}
	})
}

func BenchmarkWatchInTransaction(b *testing.B) {
	c, ctx, args := New(Config{}).Conn(), b.Context(), []driver.NamedValue{{Value: 1000}}
	c.Begin()
	for b.Loop() {
		c.Watch(ctx, pointQuery, args)
	}
}
