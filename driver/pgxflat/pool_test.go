package pgxflat_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/pgflat/pgflat/driver/pgxflat"
)

func TestEveryMethodOfPgxpoolIsThere(t *testing.T) {
	for theirs, ours := range map[any]any{&pgxpool.Pool{}: &pgxflat.Pool{}, &pgxpool.Conn{}: &pgxflat.Conn{}} {
		for method := range reflect.TypeOf(theirs).Methods() {
			want := strings.ReplaceAll(reflect.ValueOf(theirs).MethodByName(method.Name).Type().String(), "pgxpool.Conn", "pgxflat.Conn")
			if got := reflect.ValueOf(ours).MethodByName(method.Name); !got.IsValid() || got.Type().String() != want {
				t.Errorf("%T lacks %s %s", ours, method.Name, want)
			}
		}
	}
}

func TestRewrittenEverywhere(t *testing.T) {
	type author struct {
		ID   int
		Name string
	}
	everywhere(t, always, func(f *fixture, on querier) {
		rows, _ := on.Query(f.Context(), authorsAbove, 1)
		got, err := pgx.CollectRows(rows, pgx.RowToStructByName[author])
		if f.sends(true); err != nil || !slices.Equal(got, []author{{2, "Bo"}, {3, "Ann"}}) || rows.CommandTag().String() != "SELECT 2" {
			f.Fatal(got, rows.CommandTag(), err)
		}
		var first author
		if err := on.QueryRow(f.Context(), authorsAbove, 0).Scan(&first.ID, &first.Name); err != nil || first != (author{1, "Ann"}) {
			f.Fatal(first, err)
		}
		if err := on.QueryRow(f.Context(), authorsAbove, 9).Scan(); !errors.Is(err, pgx.ErrNoRows) {
			f.Fatal(err)
		}
		f.rewrites("[[2 Bo]]", on, "SELECT DISTINCT id, name FROM authors WHERE id = @id", pgx.NamedArgs{"id": 2})
		f.rewrites("[[3 Ann]]", on, authorsAbove, pgx.QueryExecModeSimpleProtocol, 2)
		tag, err := on.Exec(f.Context(), "INSERT INTO log SELECT DISTINCT id FROM authors")
		if f.sends(true); err != nil || tag.RowsAffected() != 3 {
			f.Fatal(tag, err)
		}
		if counted := f.pool.Stats().Snapshot().Rewritten; counted != 6 {
			f.Errorf("%d rewrites were counted, want 6", counted)
		}
	})
}

func TestRefusalInEveryExecMode(t *testing.T) {
	for _, mode := range []string{"cache_statement", "cache_describe", "describe_exec", "exec", "simple_protocol"} {
		t.Run(mode, func(t *testing.T) {
			f := newFixture(t, always+"&default_query_exec_mode="+mode)
			f.rewrites(oneTag, f.pool, tags)
			tx := f.begin(f.pool)
			f.exec(tx, "INSERT INTO log VALUES (7)")
			f.exec(f.bare, spoilTags)
			f.yields(oneTag, tx, tags)
			check(t, tx.Commit(t.Context()))
			f.yields("[[7]]", f.bare, "TABLE log")
		})
	}
}

// Each of these ends in a way that must give the pool's one connection back.
func TestRowsBehaveAsPgxpools(t *testing.T) {
	f := newFixture(t, always)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, use := range map[string]func(on querier) any{
		"fields of no rows": func(on querier) any {
			rows, _ := on.Query(t.Context(), authorsAbove, 9)
			defer rows.Close()
			return rows.FieldDescriptions()[1].Name
		},
		"closed unread": func(on querier) any {
			rows, _ := on.Query(t.Context(), authorsAbove, 0)
			rows.Close()
			rows.Close()
			return rows.Next()
		},
		"error before a row": func(on querier) any {
			rows, err := on.Query(t.Context(), "SELECT DISTINCT id, 1 / (id - 1) FROM authors")
			return []any{err, show(rows, nil)}
		},
		"error among rows": func(on querier) any {
			return show(on.Query(t.Context(), "SELECT DISTINCT id, 1 / (id - 3) FROM authors"))
		},
		"invalid":        func(on querier) any { return show(on.Query(t.Context(), "SELECT DISTINCT id, nope FROM authors")) },
		"too few values": func(on querier) any { return show(on.Query(t.Context(), authorsAbove)) },
		"bad scan":       func(on querier) any { return on.QueryRow(t.Context(), tags).Scan(new(bool), nil).Error() },
		"borrowed bytes": func(on querier) any { return on.QueryRow(t.Context(), tags).Scan(nil, new(pgtype.DriverBytes)).Error() },
		"cancelled": func(on querier) any {
			rows, err := on.Query(cancelled, tags)
			rows.Close()
			return []any{err, rows.FieldDescriptions(), rows.Next(), rows.Scan(), rows.Err()}
		},
	} {
		if got, want := use(f.pool), use(f.bare); !reflect.DeepEqual(got, want) || f.pool.Stat().AcquiredConns() != 0 {
			t.Fatalf("%s: got %v, want %v; %d connections are out", name, got, want, f.pool.Stat().AcquiredConns())
		}
	}
}

func TestEndedTransactionTakesNothing(t *testing.T) {
	f := newFixture(t, always)
	tx := f.begin(f.pool)
	nested := f.begin(tx)
	check(t, tx.Commit(t.Context()))
	batch := &pgx.Batch{}
	batch.Queue(tags)
	for _, ended := range []pgx.Tx{tx, nested} {
		_, execErr := ended.Exec(t.Context(), tags)
		_, beginErr := ended.Begin(t.Context())
		_, copyErr := ended.CopyFrom(t.Context(), nil, nil, nil)
		for _, err := range []error{execErr, beginErr, copyErr, ended.QueryRow(t.Context(), tags).Scan(), ended.SendBatch(t.Context(), batch).Close(), ended.Rollback(t.Context())} {
			if !errors.Is(err, pgx.ErrTxClosed) {
				t.Errorf("got %v", err)
			}
		}
	}
	f.rewrites(oneTag, f.pool, tags)
}

// A guard would catch another table of the same name. It takes a rewrite without one to show that the session was doubted.
func TestChangesOutOfSightAreNoticed(t *testing.T) {
	const layered, move = "SELECT t.id FROM (SELECT id FROM tags) t", "SET search_path = other"
	var moving bool
	hook := func(conn *pgx.Conn) bool {
		if moving {
			_, err := conn.Exec(context.Background(), move)
			return err == nil
		}
		return true
	}
	for name, c := range map[string]struct {
		configure func(*pgxpool.Config)
		change    func(f *fixture) querier
	}{
		"Unwrap": {change: func(f *fixture) querier { f.exec(f.pool.Unwrap(), move); return f.pool }},
		"Conn": {change: func(f *fixture) querier {
			conn := f.acquire()
			raw := conn.Conn()
			f.yields("[[1]]", conn, layered)
			f.exec(raw, move)
			return conn
		}},
		"Conn, released": {change: func(f *fixture) querier {
			conn := f.acquire()
			f.exec(conn.Conn(), move)
			conn.Release()
			return f.pool
		}},
		"BeginQuery": {change: func(f *fixture) querier {
			tx, err := f.pool.BeginTx(f.Context(), pgx.TxOptions{BeginQuery: "BEGIN; " + move})
			check(f, err)
			f.Cleanup(func() { _ = tx.Rollback(context.Background()) })
			return tx
		}},
		"prepared name": {change: func(f *fixture) querier {
			tx := f.begin(f.pool)
			_, err := tx.Prepare(f.Context(), "move", move)
			check(f, err)
			f.exec(tx, "move")
			return tx
		}},
		"PrepareConn": {
			func(c *pgxpool.Config) {
				c.PrepareConn = func(_ context.Context, conn *pgx.Conn) (bool, error) { return hook(conn), nil }
			},
			func(f *fixture) querier { moving = true; return f.pool },
		},
		"BeforeAcquire": {
			func(c *pgxpool.Config) {
				c.BeforeAcquire = func(_ context.Context, conn *pgx.Conn) bool { return hook(conn) } //nolint:staticcheck // programs still set it
			},
			func(f *fixture) querier { moving = true; return f.pool },
		},
		"AfterRelease": {
			func(c *pgxpool.Config) { c.AfterRelease = hook },
			func(f *fixture) querier { conn := f.acquire(); moving = true; conn.Release(); return f.pool },
		},
	} {
		t.Run(name, func(t *testing.T) {
			moving = false
			f := newFixture(t, always, func(config *pgxpool.Config) {
				if c.configure != nil {
					c.configure(config)
				}
			})
			f.yields("[[1]]", f.pool, layered)
			on := c.change(f)
			f.wire.Reset()
			f.yields("[[1] [1]]", on, layered)
			if !slices.ContainsFunc(f.wire.Executed(), func(sql string) bool { return strings.Contains(sql, "pg_class") }) {
				t.Errorf("the schema was not checked: %q", f.wire.Executed())
			}
		})
	}
}

func TestCopyCountsAsAWrite(t *testing.T) {
	f := newFixture(t, always)
	tx, err := f.pool.BeginTx(t.Context(), pgx.TxOptions{IsoLevel: pgx.RepeatableRead})
	check(t, err)
	defer func() { check(t, tx.Rollback(t.Context())) }()
	f.rewrites(oneTag, tx, tags)
	f.exec(f.bare, "DELETE FROM tags")
	_, err = tx.CopyFrom(t.Context(), pgx.Identifier{"tags"}, []string{"id", "name"}, pgx.CopyFromRows([][]any{{1, "a"}}))
	check(t, err)
	f.yields(oneTag, tx, tags) // the transaction sees the key twice
}

type tracer struct{ events []string }

func (r *tracer) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	first, _, _ := strings.Cut(data.SQL, " FROM")
	r.events = append(r.events, first)
	return ctx
}

func (r *tracer) TraceQueryEnd(_ context.Context, _ *pgx.Conn, data pgx.TraceQueryEndData) {
	r.events = append(r.events, data.CommandTag.String())
}

func (r *tracer) TraceRelease(*pgxpool.Pool, pgxpool.TraceReleaseData) {
	r.events = append(r.events, "release")
}

func TestTracerSeesEachCallOnceAsSent(t *testing.T) {
	var traced tracer
	f := newFixture(t, always, func(c *pgxpool.Config) { c.ConnConfig.Tracer = &traced })
	tx := f.begin(f.pool)
	f.rewrites(oneTag, tx, "-- name: Tags :many\n"+tags)
	check(t, tx.Commit(t.Context()))
	want := []string{"begin", "BEGIN", "-- name: Tags :many\nSELECT tags.id, tags.name", "SELECT 1", "commit", "COMMIT", "release"}
	if !slices.Equal(traced.events, want) {
		t.Errorf("traced %q, want %q", traced.events, want)
	}
}

func TestConnectionSwitchLastsForTheLoan(t *testing.T) {
	f := newFixture(t, always)
	conn := f.acquire()
	conn.SetEnabled(false)
	f.yields(oneTag, conn, tags)
	f.sends(false)
	conn.Release()
	f.rewrites(oneTag, f.pool, tags)
	hijacked := f.pool.AcquireAllIdle(t.Context())[0].Hijack()
	f.yields(oneTag, hijacked, tags)
	check(t, errors.Join(hijacked.Close(t.Context()), f.pool.Ping(t.Context())))
}

func TestBadConfiguration(t *testing.T) {
	config, err := pgxpool.ParseConfig("pgflat=yes")
	check(t, err)
	for want, config := range map[string]*pgxpool.Config{"bad value for pgflat": config, "needs a config": nil} {
		if _, err := pgxflat.NewWithConfig(t.Context(), config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if config.ConnConfig.RuntimeParams["pgflat"] != "yes" {
		t.Error("the program's config was changed")
	}
}

func TestManyGoroutinesAcrossAMigration(t *testing.T) {
	f := newFixture(t, always, func(c *pgxpool.Config) { c.MaxConns = 3 })
	var group sync.WaitGroup
	for worker := range 6 {
		group.Go(func() {
			for call := range 20 {
				if worker == 0 && call == 10 {
					if _, err := f.bare.Exec(t.Context(), spoilTags); err != nil {
						t.Error(err)
					}
				}
				got := show(f.pool.Query(t.Context(), tags)) + answers(t.Context(), f.pool, tags, tags)
				if want := oneTag + oneTag + " " + oneTag + " <nil>"; got != want {
					t.Errorf("got %s", got)
				}
			}
		})
	}
	group.Wait()
}
