package pgxflat_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

const (
	countAuthors = "SELECT count(DISTINCT id) FROM authors"
	layeredTags  = "SELECT t.a, t.b FROM (SELECT * FROM tags) AS t (a, b)"
)

// answers sends a batch, and prints each answer and the batch's own error.
func answers(ctx context.Context, on querier, statements ...string) (shown string) {
	batch := &pgx.Batch{}
	for _, sql := range statements {
		batch.Queue(sql)
	}
	results := on.SendBatch(ctx, batch)
	for range statements {
		shown += show(results.Query()) + " "
	}
	return shown + fmt.Sprint(results.Close())
}

func (f *fixture) batchYields(want string, on querier, statements ...string) {
	f.Helper()
	if got := answers(f.Context(), on, statements...); got != want+" <nil>" {
		f.Fatalf("%q: got %s, want %s", statements, got, want)
	}
}

func TestBatchIsRewrittenInOneRoundTrip(t *testing.T) {
	everywhere(t, always, func(f *fixture, on querier) {
		var got []string
		batch := &pgx.Batch{}
		collect := func(rows pgx.Rows) error { got = append(got, show(rows, nil)); return nil }
		batch.Queue(tags).Query(collect)
		batch.Queue(authorsAbove, 2).Query(collect)
		batch.Queue("SELECT DISTINCT id FROM authors WHERE id = @id", pgx.NamedArgs{"id": 9}).Query(collect)
		for range 2 {
			got = nil
			f.wire.Reset()
			check(f, on.SendBatch(f.Context(), batch).Close())
		}
		sent := slices.DeleteFunc(f.wire.Executed(), func(sql string) bool { return sql == "-- ping" })
		trips := f.wire.RoundTrips() - (len(f.wire.Executed()) - len(sent))
		if !slices.Equal(got, []string{oneTag, "[[3 Ann]]", "[]"}) || strings.Contains(fmt.Sprint(sent), "DISTINCT") || trips != 1 {
			f.Errorf("got %s in %d round trips: %q", got, trips, sent)
		}
	})
}

func TestRefusedBatchIsSentAgain(t *testing.T) {
	for _, mode := range []string{"cache_statement", "cache_describe", "describe_exec", "exec", "simple_protocol"} {
		for query, change := range map[string]string{tags: spoilTags, layeredTags: "ALTER TABLE tags RENAME name TO label"} {
			for _, inTransaction := range []bool{false, true} {
				t.Run(mode, func(t *testing.T) {
					f := newFixture(t, always+"&default_query_exec_mode="+mode)
					f.batchYields("[[3]] "+oneTag, f.pool, countAuthors, query)
					var on querier = f.pool
					if inTransaction {
						on = f.begin(f.pool)
						f.exec(on, "INSERT INTO log VALUES (1)")
					}
					f.exec(f.bare, change)
					f.batchYields("[[7]] [[3]] "+oneTag+" [] [[7]]", on,
						"SELECT set_config('app.tenant', '7', true)", countAuthors, query, "INSERT INTO log VALUES (2)", "SELECT current_setting('app.tenant')")
					f.yields("[[1]]", on, "SELECT count(*) FROM log WHERE n = 2")
					f.yields(fmt.Sprintf("[[%t]]", inTransaction), on, "SELECT EXISTS (SELECT FROM log WHERE n = 1)")
				})
			}
		}
	}
}

func TestCallbacksOfARefusedBatchRunOnce(t *testing.T) {
	f := newFixture(t, always)
	var got []string
	batch := &pgx.Batch{}
	for _, sql := range []string{countAuthors, tags} {
		batch.Queue(sql).Query(func(rows pgx.Rows) error { got = append(got, show(rows, nil)); return nil })
	}
	check(t, f.pool.SendBatch(t.Context(), batch).Close())
	f.exec(f.bare, spoilTags)
	check(t, f.pool.SendBatch(t.Context(), batch).Close())
	if want := []string{"[[3]]", oneTag, "[[3]]", oneTag}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestBatchStaysAsWrittenAfterWhatCannotRunTwice(t *testing.T) {
	for _, first := range []string{
		"SELECT pg_advisory_lock(1)", "INSERT INTO log VALUES (1)", "SET search_path = other", "SELECT set_config('search_path', 'other', false)", "COMMIT",
	} {
		f := newFixture(t, always)
		f.rewrites(oneTag, f.pool, tags)
		if got := answers(t.Context(), f.pool, first, tags); !strings.HasSuffix(got, oneTag+" <nil>") {
			t.Errorf("after %s: %s", first, got)
		}
		f.sends(false)
	}
}

func TestBatchFailsAsPgxpools(t *testing.T) {
	f := newFixture(t, always)
	for _, statements := range [][]string{
		{},
		{tags, "SELECT DISTINCT id, 1 / (id - 1) FROM authors", tags},
		{tags, "SELECT nope"},
		{tags, "INSERT INTO log VALUES (1), (1)"}, // at the commit
	} {
		if got, want := answers(t.Context(), f.pool, statements...), answers(t.Context(), f.bare, statements...); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
		ours, theirs := f.begin(f.pool), f.begin(f.bare)
		got := fmt.Sprint(answers(t.Context(), ours, statements...), ours.Commit(t.Context()))
		if want := fmt.Sprint(answers(t.Context(), theirs, statements...), theirs.Commit(t.Context())); got != want {
			t.Errorf("in a transaction:\ngot  %s\nwant %s", got, want)
		}
	}
}

func TestBatchKeepsItsDeadline(t *testing.T) {
	f := newFixture(t, always)
	f.rewrites(oneTag, f.pool, tags)
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	batch := &pgx.Batch{}
	batch.Queue(tags)
	batch.Queue("SELECT pg_sleep(60)")
	if err := f.pool.SendBatch(ctx, batch).Close(); !errors.Is(err, context.DeadlineExceeded) {
		t.Error(err)
	}
	f.rewrites(oneTag, f.pool, tags)
}

func TestBatchThatBeginsATransaction(t *testing.T) {
	f := newFixture(t, always)
	batch := &pgx.Batch{}
	batch.BeginTx(pgx.TxOptions{})
	batch.Queue("INSERT INTO log VALUES (1)")
	results := f.pool.SendBatch(t.Context(), batch)
	check(t, results.Close())
	f.rewrites(oneTag, results.Tx(), tags)
	check(t, results.Tx().Rollback(t.Context()))
	f.yields("[]", f.pool, "TABLE log")
}

// The slow neighbour must not be charged to the statement on trial.
func TestStatementSeenOnlyInBatchesWinsItsTrial(t *testing.T) {
	const slow = "SELECT a.id FROM (SELECT DISTINCT id, doze(0.02) AS unread FROM authors WHERE id = 1) a"
	f := newFixture(t, "&pgflat=on&pgflat_lease=1h")
	for streak, calls := 0, 0; streak < 6; calls++ {
		before := f.pool.Stats().Snapshot().Rewritten
		f.batchYields("[[1]] [[1]]", f.pool, slow, "SELECT 1 FROM pg_sleep(0.02)")
		if streak++; f.pool.Stats().Snapshot().Rewritten == before {
			streak = 0
		}
		if calls == 100 {
			t.Fatalf("passed through: %v", f.pool.Stats().Snapshot().PassedThrough)
		}
	}
}
