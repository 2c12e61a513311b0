package parameterize

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/text/scan"
)

func TestMain(m *testing.M) {
	pgtest.Main(m)
}

const setup = `
CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE DOMAIN positive AS int CHECK (VALUE > 0);
CREATE TABLE t (id int PRIMARY KEY, small int2, big int8, price numeric(6,2), ratio float4, name text, code char(3),
	born date, seen timestamptz, span interval, raw bytea, doc jsonb, tags text[], feel mood, rank positive, ok bool);
INSERT INTO t VALUES
	(1, 1, 5000000000, 1.50, 0.1, 'it''s', 'a', '2020-01-01', '2020-01-01 10:00+00', '1 day', '\x00ff', '{"k": "v"}', '{a,b}', 'sad', 1, true),
	(2, -5, -1, 2, 2, E'a\nb\\', 'bcd', '2021-01-01', '2021-01-01 10:00+00', '1 second', '', '1', '{}', 'glad', 2, false),
	(3, NULL, NULL, NULL, NULL, '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
CREATE UNIQUE INDEX ON t (name) WHERE small = 1;`

func shapeOf(t testing.TB, sql string) *scan.Shape {
	t.Helper()
	shape := new(scan.Shape)
	if err := shape.Scan(sql); err != nil {
		t.Fatal(err)
	}
	return shape
}

func decide(t testing.TB, sql string) *Plan {
	t.Helper()
	plan, err := Decide(sql, shapeOf(t, sql))
	if err != nil {
		t.Fatalf("%s: %v", sql, err)
	}
	return plan
}

func TestAnswersAndErrorsStayTheSame(t *testing.T) {
	db := pgtest.Open(t, "pgx", pgtest.Database(t, setup))
	const from = "SELECT * FROM t WHERE "
	for sql, want := range map[string]string{
		from + "id = 1 /* kept */":                           from + "id = $1::int4 /* kept */",
		from + "small=-5 OR 100000 < small":                  from + "small=$1::int4 OR $2::int4 < small",
		from + "big = 5000000000 OR id = 1.5":                from + "big = $1::int8 OR id = $2::numeric",
		from + "ratio = 0.1 OR price >= .2e1":                from + "ratio = $1::numeric OR price >= $2::numeric",
		from + "price = '1.501' OR code = 'a  '":             from + "price = $1 OR code = $2",
		from + `name IN ('it''s', E'a\nb\\', $x$$x$)`:        from + "name IN ($1, $2, $3)",
		from + `name = E'it\'s' AND name = e'it''s'`:         from + "name = $1 AND name = $2",
		from + "id NOT IN ('1', 2.0, small)":                 from + "id NOT IN ($1, $2::numeric, small)",
		from + "born BETWEEN'2020-01-01'AND'2020-06-01'":     from + "born BETWEEN $1 AND $2",
		from + "seen > '2020-01-01 12:00+03'::timestamptz":   from + "seen > $1::timestamptz",
		from + `raw = '\x00ff' AND doc = '{"k":"v"}'`:        from + "raw = $1 AND doc = $2",
		from + "tags = '{a,b}' AND feel < 'glad' AND ok='y'": from + "tags = $1 AND feel < $2 AND ok=$3",
		from + "rank > '-1' AND id = ANY ('{1,2}')":          from + "rank > $1 AND id = ANY ($2)",
		from + "(born, id) > ('2020-01-01', 1)":              from + "(born, id) > ($1, $2::int4)",
		from + "NOT small IS DISTINCT FROM 1":                from + "NOT small IS DISTINCT FROM $1::int4",
		from + "doc->>'k' = 'v' AND name LIKE 'it%'":         from + "doc->>'k' = $1 AND name LIKE 'it%'",
		from + "id IN (SELECT id + 1 FROM t WHERE id = 1)":   from + "id IN (SELECT id + 1 FROM t WHERE id = $1::int4)",
		from + "id = 'one'":                                  from + "id = $1",
		from + "small = '100000'":                            from + "small = $1",
		from + "feel = 'cross'":                              from + "feel = $1",
		from + "name = 1":                                    from + "name = $1::int4",

		"SELECT id > 1 FROM t WHERE id > 1 GROUP BY id > 1 HAVING id > 1 ORDER BY 1 LIMIT 1": "SELECT id > 1 FROM t WHERE id > $1::int4 GROUP BY id > 1 HAVING id > 1 ORDER BY 1 LIMIT 1",
		"WITH c AS (SELECT id FROM t WHERE id < 3) SELECT 1 FROM c LEFT JOIN t ON t.id = 2":  "WITH c AS (SELECT id FROM t WHERE id < $1::int4) SELECT 1 FROM c LEFT JOIN t ON t.id = $2::int4",
		"UPDATE t SET small = 1 WHERE id = 1 RETURNING small":                                "UPDATE t SET small = 1 WHERE id = $1::int4 RETURNING small",
		"DELETE FROM t WHERE id = 9 RETURNING id":                                            "DELETE FROM t WHERE id = $1::int4 RETURNING id",
	} {
		text, values := decide(t, sql).Apply(sql, shapeOf(t, sql))
		if text != want {
			t.Errorf("%s\n got %s\nwant %s", sql, text, want)
		}
		var args []any
		for _, value := range values {
			args = append(args, value)
		}
		original := compare.Query(t.Context(), db, sql)
		// The server may turn to a generic plan after five executions.
		for range 7 {
			if diff := compare.Diff(original, compare.Query(t.Context(), db, text, args...), compare.AnyOrder); diff != "" {
				t.Fatalf("%s: %s", sql, diff)
			}
		}
	}
}

func TestLiteralsThatMustStay(t *testing.T) {
	for _, sql := range []string{
		"SELECT 1 FROM t WHERE 1 = 0 AND ok = true AND name = NULL",
		"SELECT 1 FROM t WHERE id = -2147483648 OR id = - 1 OR id = -(1) OR id = 0x10",
		"SELECT 1 FROM t WHERE born = DATE '2020-01-01' OR span = '1'::interval day OR code = 'abcd'::char(3)",
		"SELECT 1 FROM t WHERE '1' IN (id, name) OR '1' BETWEEN id AND name",
		"SELECT 1 FROM t WHERE COALESCE(id = 1, false) OR id + 1 = small OR (id, small) = '(1,1)'",
		"SELECT 1 FROM t WHERE id IN (0" + strings.Repeat(", 1", longestList) + ")",
		"SELECT 1 FROM t WHERE id = 1 AND name = @name",
		"SELECT DISTINCT (SELECT 1 FROM t WHERE id = 1) ORDER BY (SELECT 1 FROM t WHERE id = 1)",
		"SELECT 1 INTO u FROM t WHERE id = 1",
		"INSERT INTO t (id) VALUES (1) ON CONFLICT (name) WHERE small = 1 DO NOTHING",
		"CREATE VIEW v AS SELECT 1 FROM t WHERE id = 1",
	} {
		if plan := decide(t, sql); plan != nil {
			text, _ := plan.Apply(sql, shapeOf(t, sql))
			t.Errorf("%s\nbecame %s", sql, text)
		}
	}
}

func TestOnePlanServesItsWholeShape(t *testing.T) {
	plan := decide(t, "SELECT 1 FROM t WHERE id = $2 AND name = 'a' AND small = -1 AND big = $1")
	const next = "/* x */ SELECT 22\nFROM t WHERE id = $2 AND name = $$b'$$ AND small = -333 AND big = $1"
	text, values := plan.Apply(next, shapeOf(t, next))
	if want := "/* x */ SELECT 22\nFROM t WHERE id = $2 AND name = $3 AND small = $4::int4 AND big = $1"; text != want {
		t.Errorf("got %s", text)
	}
	if !slices.Equal(values, []string{"b'", "-333"}) || plan.Own() != 2 {
		t.Errorf("got %q after %d parameters", values, plan.Own())
	}
}

func TestParametersStopAtTheProtocolsLimit(t *testing.T) {
	sql := fmt.Sprintf("SELECT $%d FROM t WHERE id IN (1, 2)", maxParameters-1)
	if text, _ := decide(t, sql).Apply(sql, shapeOf(t, sql)); !strings.HasSuffix(text, "($65535::int4, 2)") {
		t.Errorf("got %s", text)
	}
}

func BenchmarkApply(b *testing.B) {
	const sql = `SELECT "t"."id", "t"."name" FROM "t" WHERE ("t"."id" = 4711) AND ("t"."name" = 'Ada') LIMIT 1`
	plan, shape := decide(b, sql), shapeOf(b, sql)
	for b.Loop() {
		plan.Apply(sql, shape)
	}
}
