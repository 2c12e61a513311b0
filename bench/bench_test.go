package main

import (
	"encoding/xml"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/text/script"
	"github.com/pgflat/pgflat/testdata/workload"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

const smallSetup = "CREATE TABLE t (id int PRIMARY KEY, at timestamp, name varchar(9)); INSERT INTO t VALUES (1), (2), (3)"

// runOn runs the command on a file of queries, and returns its table and its chart.
func runOn(t *testing.T, queries string, args ...string) (table, svg string, err error) {
	t.Helper()
	t.Setenv("PGFLAT_TEST_DSN", pgtest.Server(t).DSN("postgres"))
	dir := t.TempDir()
	for name, text := range map[string]string{"setup.sql": smallSetup, "queries.sql": queries} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	args = append(args, "--time=1ms", "--svg", filepath.Join(dir, "chart.svg"), filepath.Join(dir, "queries.sql"))
	c, err := parseFlags(args, io.Discard)
	if err != nil {
		return "", "", err
	}
	var out strings.Builder
	err = run(t.Context(), c, &out, io.Discard)
	drawn, _ := os.ReadFile(c.svg)
	return out.String(), string(drawn), err
}

func wantAll(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

func TestTableAndChart(t *testing.T) {
	table, svg, err := runOn(t, `
-- name: <b> & layers
SELECT s.id FROM (SELECT DISTINCT id FROM t) s WHERE s.id > 1;
-- reference:
SELECT id FROM t WHERE id > 1 ORDER BY id DESC;
-- name: write
INSERT INTO t VALUES (4);
-- name: filtered out
SELECT missing;`, "--run=layers|write", "--params", "--set=pgflat_cost=off")
	if err != nil {
		t.Fatal(err)
	}
	wantAll(t, table, "| <b> & layers | rewritten |", "| write | as written |", "references", "Worst case", "bind parameters")
	var drawn struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(svg), &drawn); err != nil {
		t.Fatal(err)
	}
	wantAll(t, strings.Join(drawn.Texts, "\n"), "<b> & layers", "queries.sql: geometric mean")
}

func TestWrongReferenceFailsTheRunButNotTheRest(t *testing.T) {
	table, svg, err := runOn(t, "-- name: bad\nSELECT id FROM t;\n-- reference:\nSELECT id FROM t WHERE id > 1;\n-- name: good\nSELECT 1;")
	if err == nil || svg != "" {
		t.Fatalf("error = %v, chart = %q; want an error and no chart", err, svg)
	}
	wantAll(t, err.Error(), "queries.sql:2: bad: the reference answers differently from pgx")
	wantAll(t, table, "| good |")
}

func TestEndlessQueryIsCutShort(t *testing.T) {
	table, _, err := runOn(t, "SELECT pg_sleep(3600)", "--timeout=500ms", "--settle=1")
	if err != nil {
		t.Fatal(err)
	}
	wantAll(t, table, "rows unchecked | >500 ms | >500 ms |")
}

func TestBadRequests(t *testing.T) {
	for flag, want := range map[string]string{
		"--run=other": "no query's name matches", "--scale=10": "--scale knows only the shop",
		"--scale=0": "must be positive", "--setup=missing.sql": "missing.sql",
	} {
		if _, _, err := runOn(t, "SELECT 1", flag); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error = %v, want %q", flag, err, want)
		}
	}
}

func TestLiteralsBecomeParametersWhereTheMeaningStays(t *testing.T) {
	pair, err := parameterizePair(t.Context(), pgtest.Database(t, smallSetup), script.Pair{Original: script.Statement{
		SQL: "SELECT 7, name::varchar(3) FROM t WHERE id > -1 AND id * 1.5 < 9.5 AND at > timestamp '2020-01-01' + interval '3' month ORDER BY 2 LIMIT 5",
	}})
	if err != nil {
		t.Fatal(err)
	}
	wantAll(t, pair.Original.SQL, "SELECT 7,", "varchar(3)", "id > $1", "* 1.5", "$3::timestamp", "'3'", "ORDER BY 2 LIMIT $4")
	if want := []any{int64(-1), "9.5", "2020-01-01", int64(5)}; !reflect.DeepEqual(pair.Original.Args, want) {
		t.Errorf("args = %v, want %v", pair.Original.Args, want)
	}
}

func TestSummary(t *testing.T) {
	const µs = time.Microsecond
	wantAll(t, summary([]result{
		{name: "gain", bare: 1600 * µs, flat: 200 * µs, reference: 100 * µs},
		{name: "loss", bare: 100 * µs, flat: 200 * µs, reference: 100 * µs},
	}), "pgflat 2.00×, references 4.00× (pgflat reaches 50% of them)", "Worst case: loss, 0.50×", "in a row): loss")
	wantAll(t, summary([]result{
		{name: "within 20 µs", bare: 50 * µs, flat: 70 * µs},
		{name: "within 5%", bare: 1000 * µs, flat: 1050 * µs},
	}), "in a row): none")
}

func TestShopScales(t *testing.T) {
	if !strings.HasSuffix(workload.Shop(1), strings.Replace(workload.Setup, "(i * 7919", "(i::bigint * 7919", 1)) {
		t.Error("the shop at scale 1 is not setup.sql")
	}
	wantAll(t, workload.Shop(10), "(1, 200000) i", "(1, 20000) i", "(1, 1000000) o, generate_series(1, 3) l", "% 190000,", "% 100000) / 100.0")
}
