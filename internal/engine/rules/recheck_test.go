package rules_test

import (
	"context"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/rewrite"
)

const jobs = `CREATE TABLE users (id int PRIMARY KEY); INSERT INTO users VALUES (1), (2);
CREATE TABLE jobs (id int PRIMARY KEY, owner_id int, done bool)`

// A write waits for a row whose owner another transaction changes. READ COMMITTED then checks the row again.
func TestWritesRecheckAsWritten(t *testing.T) {
	dsn := pgtest.Database(t, jobs)
	writer, rival := connect(t, dsn), connect(t, dsn)
	for _, c := range []struct {
		sql       string
		rewritten bool
	}{
		{`DELETE FROM jobs j WHERE NOT EXISTS (SELECT FROM (SELECT FROM users u WHERE u.id = j.owner_id) t)`, false},
		{`UPDATE jobs j SET done = true WHERE EXISTS (SELECT FROM (SELECT FROM users u WHERE u.id = j.owner_id) t)`, false},
		{`UPDATE jobs j SET done = true WHERE EXISTS (WITH u AS (SELECT id FROM users) SELECT FROM u WHERE u.id = j.owner_id)`, false},
		{`WITH gone AS (DELETE FROM jobs j WHERE EXISTS (SELECT FROM users u WHERE u.id = j.owner_id GROUP BY u.id HAVING count(*) > 0)
			RETURNING id) SELECT id FROM gone`, false},
		{`DELETE FROM jobs WHERE owner_id IN (SELECT DISTINCT id FROM (SELECT * FROM users) u)`, true},
		{`DELETE FROM jobs j USING (SELECT DISTINCT id FROM users) u WHERE u.id = j.owner_id`, true},
		{`UPDATE jobs j SET done = true WHERE (SELECT count(*) FROM (SELECT FROM users u WHERE u.id = j.owner_id) t) > 0`, true},
	} {
		result := rewriteOn(t, writer, c.sql, rules.All())
		if result.Changed != c.rewritten {
			t.Errorf("%s\nrewritten: %t, want %t", c.sql, result.Changed, c.rewritten)
		}
		if !result.Changed {
			continue
		}
		if got, want := race(t, writer, rival, result.SQL), race(t, writer, rival, c.sql); got != want {
			t.Errorf("%s\nleaves %s, want %s", result.SQL, got, want)
		}
	}
}

// The reason for the limit above: these two differ in nothing but a recheck.
func TestAJoinRechecksOtherwiseThanASubquery(t *testing.T) {
	dsn := pgtest.Database(t, jobs)
	writer, rival := connect(t, dsn), connect(t, dsn)
	subquery := race(t, writer, rival, `DELETE FROM jobs j WHERE NOT EXISTS (SELECT FROM (SELECT FROM users u WHERE u.id = j.owner_id) t)`)
	if join := race(t, writer, rival, `DELETE FROM jobs j WHERE NOT EXISTS (SELECT FROM users u WHERE u.id = j.owner_id)`); join == subquery {
		t.Errorf("both leave %s", join)
	}
}

func connect(t *testing.T, dsn string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), dsn)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return conn
}

func rewriteOn(t *testing.T, conn *pgx.Conn, sql string, with []rewrite.Rule) *rewriter.Result {
	t.Helper()
	statement, err := rewriter.Parse(sql)
	if err != nil {
		t.Fatal(err)
	}
	facts, err := pgcatalog.Read(t.Context(), func(ctx context.Context, query, arg string) (answer string, err error) {
		err = conn.QueryRow(ctx, query, arg).Scan(&answer)
		return answer, err
	}, statement.Names())
	if err != nil {
		t.Fatal(err)
	}
	result, err := statement.Rewrite(rewriter.Input{Rules: with, Facts: facts})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// race runs sql while the rival gives an orphan and an owned job to another user, and returns the jobs that are left.
func race(t *testing.T, writer, rival *pgx.Conn, sql string) (left string) {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	_, err := rival.Exec(t.Context(), `BEGIN; DELETE FROM jobs; INSERT INTO jobs VALUES (1, 99), (2, 1); COMMIT; BEGIN; UPDATE jobs SET owner_id = 2`)
	must(err)
	pid, done := writer.PgConn().PID(), make(chan error, 1)
	go func() {
		_, err := writer.Exec(t.Context(), sql)
		done <- err
	}()
	for waits := false; !waits && len(done) == 0; time.Sleep(time.Millisecond) {
		must(rival.QueryRow(t.Context(), `SELECT pg_blocking_pids($1) <> '{}'`, pid).Scan(&waits))
	}
	_, err = rival.Exec(t.Context(), `COMMIT`)
	must(err)
	must(<-done)
	must(rival.QueryRow(t.Context(), `SELECT ARRAY(SELECT jobs FROM jobs ORDER BY id)::text`).Scan(&left))
	return left
}
