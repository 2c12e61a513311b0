package differential_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/stdlib"
	"github.com/ngrok/sqlmw"

	"github.com/pgflat/pgflat/internal/lab/differential"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/stats"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

const setup = `CREATE TABLE t (id int PRIMARY KEY, team int, score numeric, name varchar(9));
INSERT INTO t VALUES (1, 1, 1.0, 'a'), (2, 1, 1.00, 'b'), (3, 2, 2, NULL), (4, 2, 3, 'NULL'), (5, 3, 3, 'e');
ANALYZE t;`

// verdictCases pair a statement with what a rewriter, sound or not, sends in its place.
var verdictCases = []struct {
	name, notes, original, sent string
	want                        differential.Verdict
}{
	{"unordered rows", "", "SELECT id FROM t", "SELECT id FROM t ORDER BY id DESC", differential.Same},
	{"tied rows", "", "SELECT id FROM t ORDER BY team", "SELECT id FROM t ORDER BY team, id DESC", differential.Same},
	{"ties that look different", "", "SELECT score AS s FROM t ORDER BY s", "SELECT score AS s FROM t ORDER BY s, id DESC", differential.Same},
	{"same error", "", "SELECT 1 / 0", "SELECT 2 / 0", differential.Same},

	{"limit without order", "", "SELECT id FROM t LIMIT 2", "SELECT id FROM t ORDER BY id DESC LIMIT 2", differential.Open},
	{"page through a tie", "-- args: [1, 2]", "SELECT * FROM t ORDER BY 2 LIMIT $1 OFFSET $2", "SELECT * FROM t ORDER BY 2, id DESC LIMIT $1 OFFSET $2", differential.Open},
	{"inner limit", "", "SELECT sum(id) FROM (SELECT id FROM t LIMIT 2) s", "SELECT sum(id) FROM t WHERE id > 3", differential.Open},
	{"unordered aggregate", "", "SELECT array_agg(id) FROM t", "SELECT array_agg(id ORDER BY id DESC) FROM t", differential.Open},
	{"random", "", "SELECT random()", "SELECT random() AS random", differential.Nondeterministic},

	{"lost row", "", "SELECT id FROM t WHERE id > 0", "SELECT id FROM t WHERE id > 1", differential.Wrong},
	{"lost duplicate", "", "SELECT team FROM t", "SELECT DISTINCT team FROM t", differential.Wrong},
	{"null", "", "SELECT name FROM t WHERE id = 3", "SELECT name FROM t WHERE id = 4", differential.Wrong},
	{"scale", "", "SELECT score FROM t WHERE id = 1", "SELECT score FROM t WHERE id = 2", differential.Wrong},
	{"column name", "", "SELECT 1 AS a", "SELECT 1 AS b", differential.Wrong},
	{"column type", "", "SELECT 2 AS a", "SELECT 2::bigint AS a", differential.Wrong},
	{"type modifier", "", "SELECT name FROM t", "SELECT name::varchar(10) FROM t", differential.Wrong},
	{"other error", "", "SELECT 3 / 0", "SELECT missing", differential.Wrong},
	{"lost error", "", "SELECT 4 / 0", "SELECT 4", differential.Wrong},
	{"lost order", "", "SELECT id FROM t ORDER BY team DESC", "SELECT id FROM t", differential.Wrong},
	{"noted order", "-- ordered:", "SELECT id FROM (SELECT id FROM t ORDER BY id DESC) s", "SELECT id FROM t", differential.Wrong},
	{"lost order under a limit", "", "SELECT id FROM (SELECT id FROM t ORDER BY id DESC) s LIMIT 1", "SELECT id FROM t LIMIT 1", differential.Wrong},
	{"row from outside the tie", "", "SELECT id FROM t ORDER BY team LIMIT 1", "SELECT 3 AS id", differential.Wrong},
	{"invented row under a limit", "", "SELECT id FROM t LIMIT 1", "SELECT 9 AS id", differential.Wrong},
	{"count under an inner limit", "", "SELECT id FROM (SELECT id FROM t LIMIT 2) s", "SELECT id FROM t", differential.Wrong},
	{"count of random rows", "", "SELECT random() FROM t", "SELECT random()", differential.Wrong},
	{"value beside a random one", "", "SELECT 1 AS a, random()", "SELECT 2 AS a, random()", differential.Wrong},
	{"random called twice", "", "SELECT x, x FROM (SELECT random() AS x) s", "SELECT random() AS x, random() AS x", differential.Wrong},
	{"affected rows", "", "UPDATE t SET id = id", "UPDATE t SET id = id WHERE false", differential.Wrong},
}

func TestVerdicts(t *testing.T) {
	for name, prefix := range map[string]string{"autocommit": "SELECT;\n", "in a transaction": "BEGIN;\n"} {
		t.Run(name, func(t *testing.T) {
			text, swaps, wants := prefix, map[string]string{}, map[string]differential.Verdict{}
			for _, c := range verdictCases {
				if prefix == "BEGIN;\n" && strings.Contains(c.name, "error") {
					continue
				}
				text += "-- name: " + c.name + "\n" + c.notes + "\n" + c.original + ";\n"
				swaps[c.original], wants[c.name] = c.sent, c.want
			}
			report := playSwapped(t, text, swaps)
			if report.Queries != len(wants)+1 {
				t.Errorf("%d queries, want %d", report.Queries, len(wants)+1)
			}
			for _, o := range report.Outcomes {
				if want := wants[o.Statement.Name]; o.Verdict != want {
					t.Errorf("the verdict is %q, want %q: %s", o.Verdict, want, o)
				}
			}
		})
	}
}

func TestWriteToTheWrongRowIsCaught(t *testing.T) {
	const original = "DELETE FROM t WHERE id = 1"
	report := playSwapped(t, original, map[string]string{original: "DELETE FROM t WHERE id = 2"})
	if want := (differential.Counts{Queries: 1, Wrong: 1}); report.Counts != want {
		t.Errorf("got %s; want %s", report.Counts, want)
	}
}

func TestFolderThatIsNoCorpus(t *testing.T) {
	for want, dir := range map[string]string{
		"no statements to play": writeCorpus(t, setup, "-- nothing"),
		"queries.sql: line 2":   writeCorpus(t, setup, "SELECT 1;\nSELECT 'open"),
		"setup: line 2":         writeCorpus(t, "SELECT 1;\nSELECT missing", "SELECT 1"),
	} {
		_, err := differential.Run(t.Context(), pgtest.Server(t), dir, differential.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}

func writeCorpus(t *testing.T, setup, queries string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, text := range map[string]string{"setup.sql": setup, "queries.sql": queries} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

var pgflatSettings = regexp.MustCompile(`&pgflat[^&]*`)

func playSwapped(t *testing.T, queries string, swaps map[string]string) differential.Report {
	t.Helper()
	open := func(dsn string) (*sql.DB, *stats.Recorder, error) {
		swapping := sqlmw.Driver(stdlib.GetDefaultDriver(), swapper{swaps: swaps}).(driver.DriverContext)
		connector, err := swapping.OpenConnector(pgflatSettings.ReplaceAllString(dsn, ""))
		return sql.OpenDB(connector), stats.New(), err
	}
	report, err := differential.Run(t.Context(), pgtest.Server(t), writeCorpus(t, setup, queries), differential.Options{Open: open})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// swapper is a rewriter with no gates, which sends what it is told to.
type swapper struct {
	sqlmw.NullInterceptor
	swaps map[string]string
}

func (s swapper) swap(query string) string {
	if sent, found := s.swaps[query]; found {
		return sent
	}
	return query
}

func (s swapper) ConnQueryContext(ctx context.Context, conn driver.QueryerContext, query string, args []driver.NamedValue) (context.Context, driver.Rows, error) {
	rows, err := conn.QueryContext(ctx, s.swap(query), args)
	return ctx, rows, err
}

func (s swapper) ConnExecContext(ctx context.Context, conn driver.ExecerContext, query string, args []driver.NamedValue) (driver.Result, error) {
	return conn.ExecContext(ctx, s.swap(query), args)
}
