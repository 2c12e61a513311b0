package compare_test

import (
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestDiff(t *testing.T) {
	db := pgtest.Open(t, "pgx", pgtest.Database(t, ""))
	for _, c := range []struct {
		want, got string
		order     compare.Order
		diff      string
	}{
		{"VALUES (1), (2)", "VALUES (2), (1)", compare.AnyOrder, ""},
		{"VALUES ('NaN'::float8)", "VALUES ('NaN'::float8)", compare.SameOrder, ""},
		{"VALUES (1), (2)", "VALUES (2), (1)", compare.SameOrder, "row 1 is (2), want (1)"},
		{"VALUES (1), (1), (2)", "VALUES (1), (2), (2)", compare.AnyOrder, "1 too few of (1)"},
		{"VALUES (1)", "VALUES (1), (3)", compare.SameOrder, "1 too many of (3)"},
		{"SELECT", "SELECT WHERE false", compare.AnyOrder, "got 0 rows, want 1"},
		{"VALUES ('a, b', 'c')", "VALUES ('a', 'b, c')", compare.AnyOrder, "too few"},
		{"VALUES (NULL)", "VALUES ('NULL')", compare.AnyOrder, "too few of (NULL)"},
		{"VALUES (1.0)", "VALUES (1.00)", compare.AnyOrder, `too few of ("1.0")`},
		{"VALUES (1::numeric(3,0))", "VALUES (1::numeric)", compare.AnyOrder, "[{column1 NUMERIC}], want [{column1 NUMERIC(3,0)}]"},
		{"SELECT 1 / 0", "SELECT 2 / i FROM generate_series(-1, 0) i", compare.AnyOrder, ""},
		{"SELECT 1 / 0", "SELECT missing", compare.AnyOrder, "42703"},
		{"SELECT", "SELECT $1::int", compare.AnyOrder, "want success"},
	} {
		diff := compare.Diff(compare.Query(t.Context(), db, c.want), compare.Query(t.Context(), db, c.got), c.order)
		if !strings.Contains(diff, c.diff) || (diff == "") != (c.diff == "") {
			t.Errorf("%s against %s: the difference is %q, want %q", c.got, c.want, diff, c.diff)
		}
	}
}
