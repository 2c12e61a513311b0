package scan

import (
	"slices"
	"testing"
)

func familyOf(t *testing.T, sql string) Family {
	t.Helper()
	var shape Shape
	if err := shape.Scan(sql); err != nil {
		t.Fatal(err)
	}
	return shape.Family()
}

func TestOnlyTheLengthsOfListsDifferWithinAFamily(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"SELECT a IN (1, 2)", "SELECT a IN (3,-4,5)", true},
		{"SELECT a IN ($1, $2), $3", "SELECT a IN ($1, $2, $3), $4", true},
		{"SELECT a in ('a'::uuid, 'b'::uuid)", "SELECT a in ('a'::uuid, 'b'::uuid, 'c'::uuid)", true},
		{"SELECT a IN (1)", "SELECT a IN (1, 2)", false},
		{"SELECT a IN (1, 2)", "SELECT a IN (1, 2.5)", false},
		{"SELECT a IN (1, 2)", "SELECT a IN (1, b)", false},
		{"SELECT f(1, 2)", "SELECT f(1, 2, 3)", false},
		{"SELECT a IN ($1, $2), $1", "SELECT a IN ($1, $2, $3), $1", false},
		{`SELECT "in (1, 2)"`, `SELECT "in (1, 2, 3)"`, false},
		{"SELECT $1, $1", "SELECT $1, $2", false},
		{"SELECT $1 + 1", "SELECT $1 + 5000000000", false},
		{"SELECT a < - b", "SELECT a <@ b", false},
		{"SELECT a IN (1, 2", "SELECT a IN (1, 2, 3", false},
	} {
		if same := familyOf(t, c.a).Key == familyOf(t, c.b).Key; same != c.same {
			t.Errorf("%s and %s: same = %t", c.a, c.b, same)
		}
	}
	if got := familyOf(t, "SELECT $5, a IN ($1, $2, $3), b IN ($4, $6), $5").Slots; !slices.Equal(got, []int{1, 1, 1, 2, 0, 2}) {
		t.Errorf("slots %v", got)
	}
}

func TestOutline(t *testing.T) {
	for sql, want := range map[string][3]string{
		"/* a */ SELECT 1 AS where; -- b":                               {"SELECT 1 AS where", "", ""},
		"DELETE FROM t WHERE a IN (SELECT 1 WHERE b) RETURNING t.where": {"", " a IN (SELECT 1 WHERE b) ", "RETURNING t.where"},
		"INSERT INTO t SELECT 1 ON CONFLICT (a) WHERE b DO NOTHING":     {"", "", "ON CONFLICT (a) WHERE b DO NOTHING"},
	} {
		o := OutlineOf(sql)
		got := [3]string{"", "", sql[o.Tail:o.Body.End]}
		if body := Body(sql); body != sql {
			got[0] = body
		}
		if o.Condition > 0 {
			got[1] = sql[o.Condition:o.Tail]
		}
		if got != want {
			t.Errorf("%s: %q", sql, got)
		}
	}
}
