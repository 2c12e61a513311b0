package pgast

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/proto"

	"github.com/pgflat/pgflat/internal/text/scan"
)

func mustParse(t testing.TB, sql string) *pg.Node {
	t.Helper()
	WaitReady()
	n, err := Parse(sql)
	if err != nil {
		t.Fatalf("%.200s: %v", sql, err)
	}
	return n
}

func TestEverySamplePrintsFaithfully(t *testing.T) {
	for _, sql := range samples(t) {
		n := mustParse(t, sql)
		before := proto.Clone(n)
		printed, reparsed, err := Print(n)
		switch {
		case err != nil:
			t.Errorf("%s: %v", sql, err)
		case !Equal(n, mustParse(t, printed)) || !Equal(n, reparsed):
			t.Errorf("%s\nbecame %s", sql, printed)
		case !proto.Equal(before, n):
			t.Errorf("%s: Print changed its argument", sql)
		}
	}
}

func TestPrintAddsNoNeedlessParentheses(t *testing.T) {
	for _, sql := range []string{
		"SELECT a + b * c > d - e - f, a || b || c, (a + b) * c, a - (b - c)",
		"SELECT (a -> 'b' ->> 'c')::int IS NULL",
		"SELECT a + b IS NULL, (a = b) IS NULL, NULLIF(a, b) + 1, 1.5::text, (-1)::text, - a * b",
		"SELECT a FROM t WHERE NOT a = b AND (c OR d) AND a + 1 IN (1, 2) AND a BETWEEN b - 1 AND b + 1",
		"SELECT (COALESCE(a, b))[1], a[1], $1[2], (SELECT a)[1], (f(a)).b, (ROW(1)).f1",
		`SELECT a AT TIME ZONE 'x' AT TIME ZONE 'y', (a AT TIME ZONE 'x')::date, a::text COLLATE "C"`,
		"SELECT 1 UNION ALL SELECT 2 UNION SELECT 3 UNION ALL SELECT 4",
		"(SELECT 1 UNION SELECT 2) INTERSECT SELECT 3",
		"(SELECT 1 UNION SELECT 2 LIMIT 1) UNION SELECT 3",
		"SELECT * FROM t WHERE a IN (SELECT 1 UNION SELECT 2 UNION SELECT 3) UNION SELECT 4",
		`SELECT sum(a) OVER w, sum(a) OVER "order" FROM t WINDOW w AS (), "order" AS ()`,
	} {
		if got, _, err := Print(mustParse(t, sql)); got != sql {
			t.Errorf("want %s\n got %s (%v)", sql, got, err)
		}
	}
}

var expressions = []string{
	"x", "t.x", "1", "-1", "1.5", "-1.5", "0", "'s'", "NULL", "true", "$1", "B'1'", "x OR x", "x AND x", "NOT x",
	"x = x", "x < x", "x + x", "x - x", "x * x", "x ^ x", "x || x", "x -> x", "- x", "+ x", "~ x", "x OPERATOR(s.+) x",
	"OPERATOR(s.-) x", "x IS NULL", "x IS NOT TRUE", "x IS DISTINCT FROM x", "x IS NOT DISTINCT FROM x",
	"x IN (x, x)", "x NOT IN (1, 2)", "x IN (SELECT x)", "x > ALL (SELECT 1)", "x * ANY (SELECT 1)", "x = ANY (ARRAY[x])",
	"x + ALL ($1)", "x LIKE x", "x NOT ILIKE x ESCAPE x", "x SIMILAR TO x ESCAPE x", "x BETWEEN x AND x",
	"x::int", "x::timestamp", "x::int[]", "x::interval", `x COLLATE "C"`, `x || x COLLATE "C"`, "x AT TIME ZONE x",
	"x + x AT TIME ZONE x", "(x)[x]", "(x)[x:x]", "(x).f", "f(x)", "f(n => x)", "sum(x) FILTER (WHERE x) OVER (ORDER BY x ROWS x PRECEDING)",
	"COALESCE(x, x)", "NULLIF(x, x)", "GREATEST(x, x)", "CASE x WHEN x THEN x ELSE x END", "ARRAY[x]", "ARRAY(SELECT x)",
	"ROW(x)", "(x, x)", "(SELECT x)", "EXISTS (SELECT x)", "POSITION(x IN x)", "SUBSTRING(x FROM x FOR x)",
	"TRIM(x FROM x)", "EXTRACT(year FROM x)", "(x, x) OVERLAPS (x, x)", "x IS NORMALIZED", "x IS JSON", "x IS DOCUMENT",
	"CURRENT_DATE", "f(t.*)", "COALESCE(t.*)", "t.*",
}

var clauses = []string{
	"SELECT DISTINCT ON (x) x AS a FROM t JOIN u ON x WHERE x GROUP BY x HAVING x ORDER BY x DESC LIMIT x OFFSET x",
	"SELECT 1 FROM t ORDER BY 1 FETCH FIRST (x) ROWS WITH TIES",
	"SELECT 1 FROM f(x), (VALUES (x)) v",
	"UPDATE t SET (b, c) = (x, x), a = x WHERE x RETURNING x",
}

func TestAnyExpressionPrintsInAnyPosition(t *testing.T) {
	hosts := clauses
	for _, e := range expressions {
		if strings.Contains(e, "x") {
			hosts = append(hosts[:len(hosts):len(hosts)], "SELECT "+e)
		}
	}
	for _, guest := range expressions {
		value := mustParse(t, "SELECT "+guest).GetSelectStmt().TargetList[0].GetResTarget().Val
		for _, host := range hosts {
			if !withCgo && guest == "ROW(x)" && strings.Contains(host, "FETCH") {
				continue // that parser takes FETCH FIRST ROW to have no count
			}
			n := mustParse(t, host)
			Walk(n, func(n *pg.Node) bool {
				if fields := n.GetColumnRef().GetFields(); len(fields) == 1 && Text(fields[0]) == "x" {
					Replace(n, Clone(value))
					return false
				}
				return true
			})
			if _, reparsed, err := Print(n); err != nil || !Equal(n, reparsed) {
				t.Errorf("%s, with %s for x: %v", host, guest, err)
			}
		}
	}
}

func TestAnUnfoldedSignPointsAtItsNumber(t *testing.T) {
	n := mustParse(t, "SELECT -x")
	n.GetSelectStmt().TargetList[0].GetResTarget().Val.GetAExpr().Rexpr = Int(7)
	sql, reparsed, err := Print(n)
	if err != nil {
		t.Fatal(err)
	}
	number := reparsed.GetSelectStmt().TargetList[0].GetResTarget().Val.GetAExpr().Rexpr.GetAConst()
	if got := sql[number.Location:]; got != "7" {
		t.Errorf("in %q the constant is at %q", sql, got)
	}
}

func TestPrintRefusesWhatHasNoSpelling(t *testing.T) {
	replacing := func(sql string, with *pg.Node) *pg.Node {
		n := mustParse(t, sql)
		Walk(n, func(n *pg.Node) bool {
			if n.GetParamRef() != nil {
				Replace(n, with)
			}
			return true
		})
		return n
	}
	scalar := Scalar(mustParse(t, "SELECT 1").GetSelectStmt())
	cycle := Not(nil)
	cycle.GetBoolExpr().Args[0] = cycle
	for name, n := range map[string]*pg.Node{
		"nothing":                   nil,
		"DDL":                       mustParse(t, "CREATE TABLE t ()"),
		"a list of one subquery":    replacing("SELECT a IN ($1)", scalar),
		"an array from a subquery":  replacing("SELECT a = ANY ($1)", scalar),
		"a sign that changes types": replacing("SELECT -$1", Int(1<<31)),
		"a NUL in a string":         replacing("SELECT $1", pg.MakeAConstStrNode("a\x00b", -1)),
		"a cycle":                   SelectNode(Select(nil, nil, cycle)),
	} {
		if sql, _, err := Print(n); !errors.Is(err, ErrUnfaithful) {
			t.Errorf("%s: got %q, %v", name, sql, err)
		}
	}
}

func TestFormatKeepsTheMeaningAndSettles(t *testing.T) {
	for _, sql := range samples(t) {
		formatted := scan.Format(sql)
		if !Equal(mustParse(t, sql), mustParse(t, formatted)) || scan.Format(formatted) != formatted {
			t.Errorf("%s\nbecame %s", sql, formatted)
		}
	}
}

// samples returns statements that between them use most of the grammar.
func samples(t testing.TB) []string {
	t.Helper()
	text, err := os.ReadFile("../testdata/printing.sql")
	if err != nil {
		t.Fatal(err)
	}
	return slices.DeleteFunc(strings.Split(strings.TrimSpace(string(text)), "\n"), func(line string) bool { return strings.HasPrefix(line, "--") })
}
