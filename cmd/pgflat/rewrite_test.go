package main

import (
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/text/script"
)

func TestRewriteOfflineUsesNoFacts(t *testing.T) {
	o := pgflat(t, "-- name: one\nSELECT s.a FROM (SELECT t.a, t.b FROM t) s WHERE s.b = ?;\n\\timing\nBEGIN", "rewrite").expect(t, exitOK)
	if want := "-- name: one\nSELECT t.a\nFROM t\nWHERE t.b = $1;\n\nBEGIN;\n"; o.out != want {
		t.Errorf("got\n%s\nwant\n%s", o.out, want)
	}
	pgflat(t, wasteful, "rewrite", "-").expect(t, exitOK, "DISTINCT")
}

func TestRewritesOutputIsAScriptOfAsManyStatements(t *testing.T) {
	o := pgflat(t, "SELECT a -- why\nFROM (SELECT a FROM t) s;\nSELECT 2", "rewrite").expect(t, exitOK, "-- why")
	if statements, err := script.Split(o.out); err != nil || len(statements) != 2 {
		t.Errorf("%v in\n%s", err, o.out)
	}
}

func TestRewriteGoesOnPastABadStatement(t *testing.T) {
	path := file(t, "a.sql", "SELECT 1;\nSELECT a\nFROM WHERE b;\nSELECT 3;")
	pgflat(t, "", "rewrite", path).expect(t, exitFailed, `a.sql:3: syntax error at or near "WHERE"`, "SELECT a\nFROM WHERE b;", "SELECT 3;")
}

func TestRewriteExplainsWithFactsAndExecutesNothing(t *testing.T) {
	dsn, wire := pgtest.Record(t, pgtest.Database(t, setup))
	queries := strings.Join([]string{wasteful, nullable, "DELETE FROM customers WHERE id IN (SELECT id FROM (SELECT * FROM orders) o)", "DROP TABLE orders", "SELECT x FROM orders"}, ";\n")
	pgflat(t, queries, "rewrite", "--explain", "--dsn", dsn+"&pgflat=on").
		expect(t, exitFailed, "-- fired: ", "-- declined: ", "advice: ", "orders.customer_id", "planner's cost", "DROP TABLE orders;", `stdin:5: column "x" does not exist`).
		lacks(t, "SELECT DISTINCT")
	expectNoExecution(t, wire)
}

func expectNoExecution(t *testing.T, wire *pgtest.Recorder) {
	t.Helper()
	for _, sql := range wire.Executed() {
		touchesTables := strings.Contains(sql, "customers") || strings.Contains(sql, "orders")
		if touchesTables && !strings.Contains(sql, "EXPLAIN") && !strings.Contains(sql, "PREPARE") || strings.Contains(sql, "ANALYZE") {
			t.Errorf("executed %s", sql)
		}
	}
}

func TestNameWithALineBreakStaysInItsComment(t *testing.T) {
	const column = "\"a\nDROP TABLE t; --\""
	dsn := pgtest.Database(t, "CREATE TABLE t (id int PRIMARY KEY, "+column+" int)")
	o := pgflat(t, "SELECT id FROM t WHERE id NOT IN (SELECT "+column+" FROM t)", "rewrite", "--explain", "--dsn", dsn).expect(t, exitOK, "advice: ")
	if explanation, _, _ := strings.Cut(o.out, "\nSELECT"); strings.Contains(explanation, "\nDROP") {
		t.Error(o.out)
	}
}
