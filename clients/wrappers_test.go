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
	"go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/stats"
)

func TestSqlxOnPq(t *testing.T) {
	program := sqlxProgram
	program.connect = overPq
	program.test(t)
}

func TestOtelsqlAboveTracesTheOriginal(t *testing.T) {
	traced := tracedStatements(t, func(dsn string, recorder *stats.Recorder, tracing otelsql.Option) *sql.DB {
		inner := stdlib.GetConnector(*must(pgx.ParseConfig(dsn)))
		return otelsql.OpenDB(must(pgflat.NewConnector(inner, pgflat.WithStats(recorder), pgflat.WithSettings(everyRewrite))), tracing)
	})
	if !slices.Equal(traced, []string{distinctBooks}) {
		t.Errorf("traced %q, want only the program's statement", traced)
	}
}

func TestOtelsqlBelowTracesTheRewrite(t *testing.T) {
	traced := tracedStatements(t, func(dsn string, recorder *stats.Recorder, tracing otelsql.Option) *sql.DB {
		inner := must(otelsql.WrapDriver(stdlib.GetDefaultDriver(), tracing).(driver.DriverContext).OpenConnector(dsn))
		return sql.OpenDB(must(pgflat.NewConnector(inner, pgflat.WithStats(recorder), pgflat.WithSettings(everyRewrite))))
	})
	if len(traced) != 1 || !strings.HasPrefix(traced[0], "SELECT books.id") {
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
