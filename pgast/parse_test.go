package pgast

import (
	"errors"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/text/scan"
)

func TestParseRefuses(t *testing.T) {
	for want, texts := range map[error][]string{
		scan.ErrSyntax: {
			"SELECT 'secret' 'secret'", "SELECT 'secret", "SELECT '\xff'", `SELECT E'\v'`, "SELECT )))",
			"SELECT a AT LOCAL", "MERGE INTO t USING u ON a WHEN NOT MATCHED BY SOURCE THEN DELETE",
			"SELECT json_value(a, '$' RETURNING int)", "MERGE INTO t USING u ON a WHEN MATCHED THEN DELETE RETURNING *",
			"DELETE FROM t RETURNING WITH (OLD AS o) o.a",
		},
		scan.ErrNotOneStatement: {"", " ; -- nothing", "SELECT 1; SELECT 2"},
		scan.ErrNUL:             {"DELETE FROM t\x00 WHERE a"},
		scan.ErrTooLarge:        {"SELECT 1" + strings.Repeat(" ", scan.MaxSize)},
	} {
		for _, sql := range texts {
			if _, err := Parse(sql); !errors.Is(err, want) || strings.Contains(err.Error(), "secret") {
				t.Errorf("%.40q: got %v, want %v", sql, err, want)
			}
		}
	}
}

func TestASyntaxErrorHasItsPlace(t *testing.T) {
	var refusal *scan.SyntaxError
	if _, err := Parse("SELECT é FROM WHERE"); !errors.As(err, &refusal) || refusal.Position != 15 {
		t.Errorf("got %v", err)
	}
}

// growth is a statement that repeats what stands before and after its core.
type growth struct{ start, before, core, after string }

func (g growth) times(n int) string {
	return g.start + strings.Repeat(g.before, n) + g.core + strings.Repeat(g.after, n)
}

func TestLongStatementsAreOrdinary(t *testing.T) {
	if passedOnSmallStack(t) {
		return
	}
	for g, n := range map[growth]int{
		{"SELECT 1 WHERE a IN (", "-1, ", "1)", ""}:                      65_000,
		{"INSERT INTO t VALUES ", "(1, 'a'::text, $1), ", "(1)", ""}:     5_000,
		{"SELECT 1 WHERE ", "a = 1 AND b BETWEEN 1 AND 2 OR ", "a", ""}:  3_000,
		{"SELECT CASE ", "WHEN a = 1 THEN b + 1 ", "END", ""}:            3_000,
		{"", "SELECT 1 FROM a JOIN b ON a = b UNION ALL ", "SELECT", ""}: 900,
		{"SELECT 1 FROM a", "", "", " JOIN b ON a = b AND c = d"}:        500,
		{"SELECT 1 WHERE ", "(", "a", " OR a = 1)"}:                      450,
		{"", "SELECT * FROM (", "SELECT 1", ") s"}:                       150,
		{"SELECT ", "substring(a, 1, 2), ((SELECT 1) + 1), ", "a", ""}:   200,
		{"SELECT ", "a || ", "a", ""}:                                    300,
	} {
		if _, _, err := Print(mustParse(t, g.times(n))); err != nil {
			t.Errorf("%v: %v", g, err)
		}
	}
}

var deepenings = []growth{
	{"SELECT ", "1+", "1", ""},
	{"SELECT ", "t.and + t.or + t.end + ", "1", ""},
	{"SELECT ", "+", "a", ""},
	{"SELECT ", "NOT ", "a", ""},
	{"SELECT a", "", "", "::int"},
	{"SELECT a", "", "", " ISNULL"},
	{"SELECT a", "", "", " COLLATE c"},
	{"SELECT a", "", "", " AT TIME ZONE b"},
	{"SELECT a", "", "", " IN (1, 2)"},
	{"SELECT a", "", "", " BETWEEN b AND c IS NULL"},
	{"SELECT a", "", "", " + CASE WHEN a OR b THEN 1 END"},
	{"SELECT ", "f(", "a", ")"},
	{"SELECT ", "f(a ORDER BY ", "a", ")"},
	{"SELECT ", "f(a OR b AND ", "a", ") + 1"},
	{"SELECT ", "f() OVER (ORDER BY a OR b AND ", "a", ")"},
	{"SELECT ARRAY", "[", "1", "]"},
	{"SELECT ", "a[", "1", "]"},
	{"SELECT ", "CASE WHEN a THEN ", "1", " END"},
	{"SELECT ", "(SELECT ", "1", ")"},
	{"SELECT ", "(VALUES (", "1", "))"},
	{"", "SELECT * FROM (", "SELECT", ") s"},
	{"", "WITH a AS (", "TABLE t", ") TABLE a"},
	{"SELECT FROM a", "", "", " JOIN b ON c AND d"},
	{"SELECT FROM a", " JOIN b", "", " ON c"},
	{"SELECT 1, 2", "", "", " UNION SELECT 1, 2"},
}

// refusedWithoutCgo holds chains of tests, which that parser wants in parentheses, and a nesting that makes it backtrack.
var refusedWithoutCgo = []growth{
	{"SELECT a", "", "", " ISNULL"},
	{"SELECT a", "", "", " IN (1, 2)"},
	{"SELECT ", "(VALUES (", "1", "))"},
}

func TestNoDepthCrashesTheProcess(t *testing.T) {
	if passedOnSmallStack(t) {
		return
	}
	for _, g := range deepenings {
		if _, err := Parse(g.times(scan.MaxSize/len(g.before+g.after) - 20)); !errors.Is(err, scan.ErrTooDeep) {
			t.Errorf("%v, 1 MB of it: %v", g, err)
		}
		refused := sort.Search(2*scan.MaxDepth, func(n int) bool { _, err := scan.Depth(g.times(n)); return err != nil })
		for n := refused - 1; n > 0; n = n * 2 / 3 {
			tree, err := Parse(g.times(n))
			if err == nil {
				_, _, err = Print(tree)
			}
			if !withCgo && slices.Contains(refusedWithoutCgo, g) {
				continue
			}
			if err != nil && (n < 30 || !errors.Is(err, scan.ErrTooDeep)) {
				t.Errorf("%v, %d times: %v", g, n, err)
			}
		}
	}
}

// passedOnSmallStack runs the calling test again in a process with musl's small
// stacks, and reports false in that process.
func passedOnSmallStack(t *testing.T) bool {
	const marker = "PGAST_SMALL_STACK"
	if os.Getenv(marker) != "" || runtime.GOOS == "windows" {
		return false
	}
	child := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -s 128 && exec "$0" -test.v -test.run "^$1$"`, os.Args[0], t.Name())
	child.Env = append(os.Environ(), marker+"=1")
	out, err := child.CombinedOutput()
	if t.Logf("%.2000s", out); err != nil {
		t.Fatal(err)
	}
	return true
}
