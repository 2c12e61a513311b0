package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/report"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
	"github.com/pgflat/pgflat/internal/text/script"
	"github.com/pgflat/pgflat/testdata/workload"
)

func (o outcome) report(t *testing.T) (r report.Report) {
	t.Helper()
	if err := json.Unmarshal([]byte(o.out), &r); err != nil || len(r.Statements) == 0 {
		t.Fatalf("%v in\n%s%s", err, o.out, o.err)
	}
	return r
}

func TestReportRanksAFileAndExecutesNothing(t *testing.T) {
	dsn, wire := pgtest.Record(t, pgtest.Database(t, setup))
	text := strings.Join([]string{layered, "SELECT 'secret'::int", nullable, wasteful, strings.Replace(wasteful, "secret", "other", 1), "BEGIN", "SELECT 1"}, ";\n")
	path := file(t, "a.sql", text)

	r := pgflat(t, "", "report", "--dsn", dsn, "--format", "json", path).expect(t, exitFailed, "a.sql:2").report(t)
	first := r.Statements[0]
	if first.Where != path+":4" || first.Calls != 2 || first.EstimatedGain <= 1 || first.Measured != nil {
		t.Errorf("first is %+v", first)
	}
	if r.Calls != 7 || r.Shapes != 4 || len(r.Advice) != 1 || len(r.Problems) != 1 {
		t.Errorf("%+v", r)
	}
	pgflat(t, text, "report", "--dsn", dsn).expect(t, exitFailed, "  1. ", "estimated", "stdin:4", "Advice", "Not judged").lacks(t, "secret", "\x1b")

	html := filepath.Join(t.TempDir(), "report.html")
	pgflat(t, wasteful, "report", "--dsn", dsn, "-o", html).expect(t, exitOK)
	if page, err := os.ReadFile(html); err != nil || !strings.Contains(string(page), "Statements by gain") || strings.Contains(string(page), "secret") {
		t.Errorf("%v in %s", err, page)
	}
	expectNoExecution(t, wire)
}

func TestReportLeavesOutASpreadsheetsTotal(t *testing.T) {
	export := "query,calls,total_exec_time\n\"" + layered + "\",7,1.5\nTotal,7,1.5\n"
	r := pgflat(t, export, "report", "--dsn", pgtest.Database(t, setup), "--format", "json").expect(t, exitOK).report(t)
	if r.Calls != 7 || r.ProblemCount != 0 {
		t.Errorf("%+v", r)
	}
}

func TestServersErrorsShowNamesAndNoValues(t *testing.T) {
	dsn := pgtest.Database(t, setup+`;
		CREATE FUNCTION deny(who text) RETURNS int IMMUTABLE LANGUAGE plpgsql
		AS 'BEGIN RAISE insufficient_privilege USING MESSAGE = who || '' may not''; END'`)
	for expression, cause := range map[string]string{
		`'secret "a" secret'::tsquery`:     "a value is not valid",
		`'secret'::regclass`:               "relation ? does not exist",
		`deny('secret')`:                   "a function raised SQLSTATE 42501",
		`(SELECT 1 FROM public."Missing")`: `relation "public.Missing" does not exist`,
	} {
		pgflat(t, strings.Replace(layered, "s.name", expression, 1), "report", "--dsn", dsn).expect(t, exitFailed, cause).lacks(t, "secret")
	}
}

func TestMeasureRunsOnlyWhatReads(t *testing.T) {
	dsn := pgtest.Database(t, setup+`;
		CREATE FUNCTION bump() RETURNS bigint VOLATILE LANGUAGE sql AS 'SELECT nextval(''executions'')';
		CREATE FUNCTION mislabelled() RETURNS bigint STABLE LANGUAGE plpgsql AS 'BEGIN RETURN bump() + 0; END'`)
	const counted = "(SELECT count(*) FROM (SELECT DISTINCT id, name FROM customers) c)"
	cases := [][2]string{
		{wasteful, ""},
		{"-- args: [\"a\"]\n" + strings.Replace(wasteful, "'secret'", "$1", 1), ""},
		{"SELECT " + counted + " + ?", ""},
		{"SELECT " + counted + ", $1::point", "lacks the values"},
		{"DELETE FROM customers WHERE id < " + counted, "it writes"},
		{"SELECT mislabelled(), " + counted, "read-only transaction"},
		{"SELECT count(*), " + counted + " FROM customers a, customers b, customers c", "timeout"},
	}
	for _, c := range cases {
		s := pgflat(t, c[0], "report", "--dsn", dsn, "--measure", "--timeout", "2s", "--format", "json").expect(t, exitOK).report(t).Statements[0]
		if (s.Measured != nil) != (c[1] == "") || !strings.Contains(s.NotMeasured, c[1]) {
			t.Errorf("%s: %+v", c[0], s)
		}
	}
	var untouched bool
	err := pgtest.Open(t, "pgx", dsn).QueryRowContext(t.Context(), "SELECT NOT is_called AND (SELECT count(*) FROM customers) = 20000 FROM executions").Scan(&untouched)
	if err != nil || !untouched {
		t.Errorf("the database changed: %v", err)
	}
}

func TestReportReadsWhatARealServerKept(t *testing.T) {
	server := pgtest.Dedicated(t, pgserver.Setting("shared_preload_libraries", "pg_stat_statements"))
	dsn, err := server.CreateDatabase(t.Context(), setup)
	if err != nil {
		t.Fatal(err)
	}
	pgflat(t, "", "report", "--dsn", dsn).expect(t, exitFailed, "CREATE EXTENSION pg_stat_statements")

	db := pgtest.Open(t, "pgx", dsn+"&log_min_duration_statement=0")
	if _, err := db.ExecContext(t.Context(), `CREATE SCHEMA "Odd one"; CREATE EXTENSION pg_stat_statements SCHEMA "Odd one"`); err != nil {
		t.Fatal(err)
	}
	query := strings.Replace(wasteful, "'secret'", "$1 AND id > $2 AND now() > date '2000-01-01'", 1)
	// These literals need their types back once pg_stat_statements has made parameters of them.
	query = strings.Replace(query, "count(*)", "sum(CASE WHEN id > 5 THEN 1 ELSE 0 END), json_build_object('n', count(*), 'two', 1 + 1)", 1)
	for id := range 3 {
		if _, err := db.ExecContext(t.Context(), query, "secret", id); err != nil {
			t.Fatal(err)
		}
	}
	// The second report on pg_stat_statements counts none of the first one's statements.
	var calls []uint64
	for _, files := range [][]string{nil, nil, {server.LogFile()}} {
		o := pgflat(t, "", slices.Concat([]string{"report", "--dsn", dsn, "--measure", "--format", "json"}, files)...).expect(t, exitOK)
		o.lacks(t, "secret", "pg_catalog.pg_", "pgflat_report")
		r := o.report(t)
		if s := r.Statements[0]; s.Calls != 3 || s.Time == 0 || s.EstimatedGain <= 1 || s.Measured == nil || s.TypicalValues != (files == nil) {
			t.Errorf("%v: %+v", files, r)
		}
		if r.From == "" || r.To < r.From || r.Date.IsZero() {
			t.Errorf("%v: from %q to %q, on %v", files, r.From, r.To, r.Date)
		}
		calls = append(calls, r.Calls)
	}
	if calls[0] != calls[1] {
		t.Errorf("the reports counted %v statements", calls)
	}
}

func TestReportForeseesTheReportedQueries(t *testing.T) {
	server := pgtest.Dedicated(t, pgserver.Setting("shared_preload_libraries", "pg_stat_statements"))
	dsn, err := server.CreateDatabase(t.Context(), workload.Shop(1)+"; CREATE EXTENSION pg_stat_statements; ANALYZE; SELECT pg_stat_statements_reset()")
	if err != nil {
		t.Fatal(err)
	}
	statements, err := script.Parse(workload.ReportedPairs)
	if err != nil {
		t.Fatal(err)
	}
	db, queries := pgtest.Open(t, "pgx", dsn), 0
	for _, s := range statements {
		if s.Reference {
			continue
		}
		if _, err := db.ExecContext(t.Context(), s.SQL); err != nil {
			t.Fatal(err)
		}
		queries++
	}
	r := pgflat(t, "", "report", "--dsn", dsn, "--format", "json").expect(t, exitOK).report(t)
	if int(r.Rewritable) != queries {
		t.Errorf("%d of %d are listed as a gain or a trial: %+v", r.Rewritable, queries, r.Statements)
	}
	text := pgflat(t, "", "report", "--dsn", dsn).expect(t, exitOK, "only if $2 equals $1", "with typical values", "The statements ran from")
	text.lacks(t, "keep the original", "example.com")
}

func TestPGVariablesNameTheDatabase(t *testing.T) {
	config, err := pgconn.ParseConfig(pgtest.Database(t, setup))
	if err != nil {
		t.Fatal(err)
	}
	for name, value := range map[string]string{
		"PGHOST": config.Host, "PGPORT": strconv.Itoa(int(config.Port)), "PGUSER": config.User,
		"PGPASSWORD": config.Password, "PGDATABASE": config.Database, "PGSERVICE": "",
	} {
		t.Setenv(name, value)
	}
	pgflat(t, wasteful, "report").expect(t, exitOK, "Database "+config.Database, "a rewrite for 1 of")
	pgflat(t, wasteful, "rewrite", "--dsn", "").expect(t, exitOK).lacks(t, "DISTINCT")
	pgflat(t, wasteful, "rewrite").expect(t, exitOK, "DISTINCT")
	pgflat(t, "-- nothing", "report", "-").expect(t, exitFailed, "holds no statement")
}
