package main

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

// shopTables are the tables that the model-written files in testdata/ name.
const shopTables = `
CREATE TABLE customers (id int PRIMARY KEY, country text, city text);
CREATE TABLE orders (id int PRIMARY KEY, customer_id int NOT NULL REFERENCES customers);
CREATE TABLE products (id int PRIMARY KEY, name text, price numeric)`

func TestReportOnFilesAsPeopleHaveThem(t *testing.T) {
	dsn := pgtest.Database(t, shopTables)
	const usual, counted = 40100 * time.Microsecond, "WHERE c.country = ?"
	for name, want := range map[string]struct {
		calls, shapes uint64
		took          time.Duration
		end           string
	}{
		"syslog-multiline.log": {1, 1, usual, counted},
		"cnpg.log":             {1, 1, usual, counted},
		"cloudsql.json":        {1, 1, usual, counted},
		"gorm-json.log":        {1, 1, usual, counted},
		"single-spaces.log":    {1, 1, usual, counted},
		"compressed.log.bz2":   {1, 1, usual, counted},
		"mean-time.csv":        {1000, 1, 1000 * usual, counted},
		"total-time.log":       {2, 1, 60040 * time.Millisecond, counted},
		"other-database.json":  {1, 1, 40 * time.Millisecond, counted},
		"gorm-and-line.log":    {1, 1, 2100 * time.Microsecond, "AND price > ?"},
		"bun-error.log":        {1, 1, 612 * time.Microsecond, "WHERE id = ?"},
		"rails-cache.log":      {1, 1, 400 * time.Microsecond, `"id" = $1`},
		"sqlc.sql":             {3, 3, 0, "= $1"},
	} {
		t.Run(name, func(t *testing.T) {
			o := pgflat(t, "", "report", "--dsn", dsn, "--format", "json", filepath.Join("testdata", name)).expect(t, exitOK)
			o.lacks(t, "canary")
			r := o.report(t)
			if r.Calls != want.calls || r.Shapes != want.shapes || r.Time != want.took {
				t.Errorf("%d calls of %d shapes took %v, want %+v", r.Calls, r.Shapes, r.Time, want)
			}
			for _, s := range r.Statements {
				if !strings.HasSuffix(s.SQL, want.end) || s.Rewritten == "" {
					t.Errorf("%s\nbecomes %s", s.SQL, s.Rewritten)
				}
			}
		})
	}
	pgflat(t, "", "report", "--dsn", dsn, "testdata/pgbouncer.log").expect(t, exitFailed, "holds no statement")
	pgflat(t, "2026-03-03 10:00:00 started\n", "report", "--dsn", dsn).expect(t, exitFailed, "holds no statement")
	pgflat(t, "", "rewrite", "testdata/compose-multiline.log").expect(t, exitOK, "WHERE order_id = 7;")
}

func TestReportKeepsToOneDatabase(t *testing.T) {
	dsn := pgtest.Database(t, setup)
	config, err := pgconn.ParseConfig(dsn)
	if err != nil {
		t.Fatal(err)
	}
	entry := func(prefix, ms string) string {
		return prefix + " LOG:  duration: " + ms + " ms  statement: " + layered + "\n"
	}
	others := entry("[7] app@staging", "100") + entry("db=staging,user=app", "100") + entry("app@test:[9]:", "1000")
	for log, want := range map[string][]string{
		others + entry("[7] app@"+config.Database, "1") + entry("[8]", "2"): {"Read 2 statements", "took 3.00 ms", "Left out 3 statements of other databases: staging, test."},
		others: {"Read 2 statements", "took 200 ms", "those of staging were judged", "Left out 1 statement of other databases: test."},
	} {
		pgflat(t, log, "report", "--dsn", dsn).expect(t, exitOK, want...)
		pgflat(t, log, "report", "--dsn", dsn, "--format", "html").expect(t, exitOK, want[2:]...)
	}
}

func TestIncompleteStatementIsNeitherPrintedNorRanked(t *testing.T) {
	log := "LOG:  duration: 5 ms  statement: " + wasteful + "\nWHE\nLOG:  duration: 1 ms  statement: " + layered + "\n"
	pgflat(t, log, "rewrite").expect(t, exitFailed, "stdin:1: this statement may be incomplete", "id = 1;").lacks(t, "count")
	r := pgflat(t, log, "report", "--dsn", pgtest.Database(t, setup), "--format", "json").expect(t, exitFailed).report(t)
	if len(r.Statements) != 1 || r.Statements[0].Where != "stdin:3" || r.ProblemCount != 1 || r.Time != 6*time.Millisecond {
		t.Errorf("%+v", r)
	}
}

func TestNoMessageQuotesALineThatIsNotSQL(t *testing.T) {
	dsn := pgtest.Database(t, "")
	for _, text := range []string{
		"canary@example.com,Ann\n", "SELECT 1 FROM t WHERE a = b canary", `SELECT a b "canary"`, `{"user":"canary", "msg": "cut`, `{"user":"canary"}`,
		"LOG:  statement: SELECT a b canary\n", "query,calls\ncanary,1\n", "query,calls\nSELECT 1,canary\n", "-- args: canary\nSELECT $1",
	} {
		if o := pgflat(t, text, "report", "--dsn", dsn); strings.Contains(o.out+o.err, "canary") || !strings.Contains(o.out+o.err, "Not judged") && o.code != exitFailed {
			t.Errorf("%q gives %+v", text, o)
		}
		if o := pgflat(t, text, "rewrite"); strings.Contains(o.err, "canary") {
			t.Errorf("%q gives %s", text, o.err)
		}
	}
}

func TestDriverImportsNoDecompressor(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "../../driver/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, imported := range strings.Fields(string(out)) {
		if slices.ContainsFunc([]string{"/zstd", "/xz", "/bzip2"}, func(name string) bool { return strings.Contains(imported, name) }) {
			t.Errorf("the driver imports %s", imported)
		}
	}
}
