package pgserver

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
)

func start(t *testing.T, options ...Option) *Server {
	t.Helper()
	s, err := Start(t.Context(), options...)
	check(t, err)
	t.Cleanup(func() { check(t, s.Stop()) })
	return s
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error = %v, want %q", err, want)
	}
}

func query(ctx context.Context, dsn, sql string) (value string, err error) {
	conn, err := pgx.Connect(ctx, dsn)
	if err != nil {
		return "", err
	}
	err = conn.QueryRow(ctx, sql).Scan(&value)
	return value, errors.Join(err, conn.Close(ctx))
}

func wantValue(t *testing.T, dsn, sql, want string) {
	t.Helper()
	if got, err := query(t.Context(), dsn, sql); err != nil || got != want {
		t.Errorf("%s = %q, %v; want %q", sql, got, err, want)
	}
}

func TestLifeOfAServer(t *testing.T) {
	ctx := t.Context()
	s := start(t, Setting("cluster_name", `it's \ ours`), Setting("listen_addresses", "localhost"))
	dsn, err := s.CreateDatabase(ctx, "CREATE TABLE t AS SELECT 'kept' AS v; VACUUM t")
	check(t, err)
	wantValue(t, dsn, "SHOW cluster_name", `it's \ ours`)
	wantValue(t, dsn, "SHOW listen_addresses", "127.0.0.1")
	_, err = query(ctx, strings.Replace(dsn, s.cluster.password, "guess", 1), "SELECT ''")
	wantError(t, err, "password authentication failed")
	_, err = s.CreateDatabase(ctx, "SELECT 1;\nSELECT missing")
	wantError(t, err, `line 2: ERROR: column "missing"`)

	copied, err := s.CopyDatabase(ctx, dsn)
	check(t, err)
	check(t, s.DropDatabase(ctx, dsn))
	wantError(t, s.DropDatabase(ctx, s.DSN("postgres")), "not one of")
	check(t, s.Restart(ctx))
	wantValue(t, copied, "SELECT v FROM t", "kept")
	wantValue(t, copied, "SELECT count(*)::text FROM pg_database WHERE datname LIKE 'pgflat%'", "1")

	check(t, s.Stop())
	if _, err := os.Stat(s.cluster.dir); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the directory is left: %v", err)
	}
	_, err = query(ctx, copied, "SELECT ''")
	wantError(t, err, "refused")
}

func TestReplicaFollowsAndRefusesWrites(t *testing.T) {
	ctx := t.Context()
	primary := start(t, Dedicated())
	dsn, err := primary.CreateDatabase(ctx, "CREATE TABLE t AS SELECT 'old' AS v")
	check(t, err)
	replica, err := primary.StartReplica(ctx)
	check(t, err)
	defer func() { check(t, replica.Stop()) }()
	replicaDSN, err := replica.DSNOn(dsn)
	check(t, err)

	const update = "UPDATE t SET v = 'new' RETURNING v"
	wantValue(t, dsn, update, "new")
	check(t, primary.AwaitReplica(ctx, replica))
	wantValue(t, replicaDSN, "SELECT v FROM t", "new")
	_, err = query(ctx, replicaDSN, update)
	wantError(t, err, "read-only")
}

func TestSomeoneElsesServerIsLeftAsItWas(t *testing.T) {
	theirs := start(t, Dedicated())
	keywords := "host=127.0.0.1 user = postgres dbname=postgres application_name='it\\'s a+b' port=" +
		theirs.admin.Port() + " password=" + theirs.cluster.password
	url := strings.Replace(theirs.DSN("postgres"), "?", "?application_name=it's%20a+b&", 1)
	for _, dsn := range []string{keywords, url} {
		t.Setenv("PGFLAT_TEST_DSN", dsn)
		s := start(t)
		scratch, err := s.CreateDatabase(t.Context(), "")
		check(t, err)
		wantValue(t, scratch+"&search_path=x", "SHOW application_name", "it's a+b")
		wantValue(t, scratch, "SELECT left(current_database(), 7) || current_setting('port')", "pgflat_"+theirs.admin.Port())
		wantError(t, s.Restart(t.Context()), "not ours")
		check(t, s.Stop())
		wantValue(t, theirs.DSN("postgres"), "SELECT count(*)::text FROM pg_database", "3")
	}
}

func TestStartNamesTheCause(t *testing.T) {
	_, err := Start(t.Context(), Setting("work_mem", "plenty"))
	wantError(t, err, `invalid value for parameter "work_mem"`)

	t.Setenv("PGFLAT_PG_BIN", t.TempDir())
	_, err = Start(t.Context(), Dedicated())
	wantError(t, err, "PGFLAT_PG_BIN")

	t.Setenv("PGFLAT_TEST_DSN", "postgres://user:secret@[bad")
	_, err = Start(t.Context())
	wantError(t, err, "PGFLAT_TEST_DSN: want a URL")
	if strings.Contains(err.Error(), "secret") {
		t.Errorf("the error shows the password: %v", err)
	}
}
