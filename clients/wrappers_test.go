package clients_test

import (
	"database/sql"
	"database/sql/driver"
	"slices"
	"strings"
	"testing"

	"github.com/XSAM/otelsql"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/lib/pq"
	"go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/compare"
	"github.com/pgflat/pgflat/internal/pgtest"
	"github.com/pgflat/pgflat/stats"
)

func TestOverPq(t *testing.T) {
	play := func(wrap func(driver.Connector) driver.Connector) (*journal, *sql.DB) {
		j, dsn := &journal{TB: t}, newLibrary()
		db := sql.OpenDB(wrap(must(pq.NewConnector(dsn))))
		t.Cleanup(func() { check(t, db.Close()) })
		client := sqlxProgram.open(db)
		sqlxProgram.readAll(j, client)
		sqlxProgram.write(j, client)
		j.sawDatabase(dsn)
		return j, db
	}
	want, _ := play(func(inner driver.Connector) driver.Connector { return inner })
	for _, settings := range []string{"pgflat=on", "pgflat_cost=off"} {
		got, db := play(func(inner driver.Connector) driver.Connector {
			return must(pgflat.NewConnector(inner, pgflat.WithSettings(settings)))
		})
		got.requireSame(want)
		requireRewrites(t, snapshot(db))
	}
}

func TestOtelsqlAboveTracesTheOriginal(t *testing.T) {
	traced := tracedStatements(t, func(dsn string, recorder *stats.Recorder, tracing otelsql.Option) *sql.DB {
		inner := stdlib.GetConnector(*must(pgx.ParseConfig(dsn)))
		return otelsql.OpenDB(must(pgflat.NewConnector(inner, pgflat.WithStats(recorder))), tracing)
	})
	if !slices.Equal(traced, []string{distinctBooks}) {
		t.Errorf("traced %q, want only the program's statement", traced)
	}
}

func TestOtelsqlBelowTracesTheRewrite(t *testing.T) {
	traced := tracedStatements(t, func(dsn string, recorder *stats.Recorder, tracing otelsql.Option) *sql.DB {
		inner := must(otelsql.WrapDriver(stdlib.GetDefaultDriver(), tracing).(driver.DriverContext).OpenConnector(dsn))
		return sql.OpenDB(must(pgflat.NewConnector(inner, pgflat.WithStats(recorder))))
	})
	if len(traced) != 1 || strings.Contains(traced[0], "DISTINCT") {
		t.Errorf("traced %q, want only the rewrite", traced)
	}
}

// tracedStatements runs a query in and out of a transaction, and returns the different texts in its spans.
func tracedStatements(t *testing.T, open func(dsn string, recorder *stats.Recorder, tracing otelsql.Option) *sql.DB) (texts []string) {
	dsn, recorder, spans := newLibrary(), stats.New(), tracetest.NewSpanRecorder()
	db := open(dsn, recorder, otelsql.WithTracerProvider(trace.NewTracerProvider(trace.WithSpanProcessor(spans))))
	defer func() { check(t, db.Close()) }()
	want := compare.Query(t.Context(), pgtest.Open(t, "pgx", dsn), distinctBooks, 1)
	check(t, want.Err)
	tx := must(db.BeginTx(t.Context(), nil))
	for _, on := range []compare.Querier{tx, db} {
		if difference := compare.Diff(want, compare.Query(t.Context(), on, distinctBooks, 1), compare.SameOrder); difference != "" {
			t.Error(difference)
		}
	}
	check(t, tx.Commit())
	requireRewrites(t, recorder.Snapshot())

	conn := must(db.Conn(t.Context()))
	check(t, pgflat.SetEnabled(conn, false))
	check(t, conn.Close())

	for _, span := range spans.Ended() {
		for _, attribute := range span.Attributes() {
			if attribute.Key == "db.statement" || attribute.Key == "db.query.text" {
				texts = append(texts, attribute.Value.AsString())
			}
		}
	}
	return slices.Compact(texts)
}
