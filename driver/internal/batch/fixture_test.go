package batch_test

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/driver/internal/batch"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/stats"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

const (
	// Customer n has n % 4 orders, and each order has two items.
	shop = `
CREATE TABLE countries (code char(2) PRIMARY KEY, name text);
CREATE TABLE customers (id int PRIMARY KEY, token uuid UNIQUE, name varchar(30) UNIQUE, country char(2), region smallint, credit int);
CREATE TABLE orders (id bigint PRIMARY KEY, customer_id int, region smallint, total numeric(8,2), placed timestamptz, note bytea, tags text[]);
CREATE TABLE items (order_id bigint, line int, amount float8, PRIMARY KEY (order_id, line));
CREATE INDEX ON orders (customer_id);
INSERT INTO countries SELECT chr(65 + i) || 'X', 'Country ' || i FROM generate_series(0, 19) i;
INSERT INTO customers SELECT i, md5(i::text)::uuid, 'O''Name, "' || i || '"', chr(65 + i * 7 % 20) || 'X', i / 50, 10 FROM generate_series(1, 400) i;
INSERT INTO orders SELECT 5000000000 + i * 10 + n, i, i / 50, (i * n * 37 % 1000) / 4.0, '2020-01-01Z'::timestamptz + n * interval '1 day',
  CASE n WHEN 1 THEN '\x00ff'::bytea WHEN 2 THEN '' END, ARRAY['a', n::text] FROM generate_series(1, 400) i, generate_series(1, i % 4) n;
INSERT INTO items SELECT id, n, n * 0.1 FROM orders, generate_series(1, 2) n;
CREATE FUNCTION spend(int) RETURNS int LANGUAGE sql AS 'UPDATE customers SET credit = credit + 1 WHERE id = $1 RETURNING credit';
CREATE VIEW spending AS SELECT spend(20);
CREATE VIEW lucky AS SELECT id, (random() * 0)::int AS luck FROM customers;
CREATE VIEW locking AS SELECT id, credit FROM customers FOR SHARE;
CREATE VIEW mine AS SELECT id, credit + COALESCE(NULLIF(current_setting('app.tenant', true), ''), '0')::int AS credit FROM customers;
ANALYZE;`

	customers = "SELECT id, token, name, country, region FROM customers WHERE id <= $1 ORDER BY id"
	ordersOf  = "SELECT * FROM orders WHERE customer_id = $1 ORDER BY id"
	creditOf  = "SELECT credit FROM customers WHERE id = $1"

	// The lease outlasts a test, and so the round trips do not depend on the machine's load.
	batching = "&pgflat=on&pgflat_batch=on&pgflat_lease=1h"
)

// run is a program at work. It keeps a log of all that it sees.
type run struct {
	ctx  context.Context //nolint:containedctx // it stands for the program's own
	pool pool
	on   client
	log  *[]string
}

func newRun(ctx context.Context, p pool) run { return run{ctx, p, p, new([]string)} }

func (r run) saw(what ...any) { *r.log = append(*r.log, fmt.Sprintln(what...)) }

func (r run) each(query string, args []any, visit func(row []any) bool) {
	header, err := r.on.each(r.ctx, query, args, func(row []any) bool {
		r.saw(fmt.Sprintf("%#v", row))
		return visit(row)
	})
	if err != nil {
		header = ""
	}
	r.saw(query, args, header, outcome(err))
}

func (r run) query(query string, args ...any) (rows [][]any) {
	r.each(query, args, func(row []any) bool { rows = append(rows, row); return true })
	return rows
}

func (r run) one(query string, args ...any) {
	n, err := r.on.one(r.ctx, query, args...)
	r.saw(query, args, n, outcome(err))
}

func (r run) exec(query string) {
	r.saw(query, outcome(r.on.exec(r.ctx, query)))
}

func (r run) transaction(level sql.IsolationLevel, commit bool, body func(run)) {
	var end func(bool) error
	r.on, end = r.pool.begin(r.ctx, level)
	body(r)
	r.saw("end", outcome(end(commit)))
}

func (r run) request(body func(run)) {
	ctx, cancel := context.WithCancel(r.ctx)
	defer cancel()
	r.ctx = stats.MarkRequest(ctx)
	body(r)
}

// outside returns the run as another goroutine of the program would have it: on the pool, and in no request.
func (r run) outside() run {
	r.ctx, r.on = context.Background(), r.pool
	return r
}

func inTransaction(body func(run)) func(run) {
	return func(r run) { r.transaction(sql.LevelDefault, false, body) }
}

func inRequest(body func(run)) func(run) { return func(r run) { r.request(body) } }

// str returns a value as a program would have scanned it into a string.
func str(value any) string {
	switch value := value.(type) {
	case []byte:
		return string(value)
	case [16]byte:
		return string(batch.AppendUUID(nil, value[:]))
	}
	return fmt.Sprint(value)
}

func quoted(value any) string { return "'" + strings.ReplaceAll(str(value), "'", "''") + "'" }

// twins are a bare pool and one that batches, each on a copy of the shop.
type twins struct {
	testing.TB
	bare, flat pool
	wire       *pgtest.Recorder
}

func newTwins(t testing.TB, f face, settings string) twins {
	dsn, wire := pgtest.Record(t, pgtest.Database(t, shop))
	return twins{t, f.open(t, pgtest.Database(t, shop), ""), f.open(t, dsn, settings), wire}
}

func forFaces(t *testing.T, faces []face, settings string, test func(t *testing.T, w twins)) {
	for _, f := range faces {
		t.Run(f.name, func(t *testing.T) { test(t, newTwins(t, f, settings)) })
	}
}

// play checks that a program sees the same on both, and returns what batching did for it.
func (w twins) play(t testing.TB, program func(run)) (did stats.Batching, log []string) {
	t.Helper()
	want, got := newRun(t.Context(), w.bare), newRun(t.Context(), w.flat)
	program(want)
	before := w.flat.stats().Batching
	w.wire.Reset()
	program(got)
	if a, b := *want.log, *got.log; !slices.Equal(a, b) {
		i := 0
		for i < min(len(a), len(b)) && a[i] == b[i] {
			i++
		}
		t.Fatalf("after\n%s\ngot\n%s\nwant\n%s", a[max(i-4, 0):i], b[i:min(i+3, len(b))], a[i:min(i+3, len(a))])
	}
	did = w.flat.stats().Batching
	did.Served, did.Batches, did.Unused = did.Served-before.Served, did.Batches-before.Batches, did.Unused-before.Unused
	return did, *got.log
}

// eventually tries again, since answers expire and batches are cut off on a machine that stalls.
func eventually(t testing.TB, try func() error) {
	t.Helper()
	var err error
	for range 3 {
		if err = try(); err == nil {
			return
		}
	}
	t.Fatal(err)
}

// serves also checks that at least so many of the calls are served.
func (w twins) serves(t testing.TB, calls uint64, program func(run)) {
	t.Helper()
	eventually(t, func() error {
		if did, log := w.play(t, program); did.Served < calls {
			return fmt.Errorf("batching did %+v, want %d served; it ended with %q", did, calls, log[max(len(log)-3, 0):])
		}
		return nil
	})
}

// loop runs body for each of the first customers.
func loop(n int, body func(r run, c []any)) func(run) {
	return func(r run) {
		for _, c := range r.query(customers, n) {
			body(r, c)
		}
	}
}

func lookUp(query string) func(run, []any) { return func(r run, c []any) { r.query(query, c[0]) } }
