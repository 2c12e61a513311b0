package scan

import (
	"strings"
	"testing"
)

func TestSurveyFindsFeatures(t *testing.T) {
	for sql, want := range map[string]Feature{
		"SELECT a, b FROM t WHERE a IN (1, 2) AND b IS NOT DISTINCT FROM c LIMIT 1":    Computation,
		`SELECT t.or, "join", 'select or' FROM t /* union */ FOR UPDATE OF t, u`:       0,
		"INSERT INTO s.t (a) VALUES (1), (2) ON CONFLICT (a) DO UPDATE SET a = 1, b=2": 0,
		"SELECT a::timestamp(3) with time zone, CAST(a AS vector(3)), COALESCE(a, b)":  0,
		"SELECT * FROM (select 1) s(a)":                                                Subquery,
		"SELECT a IN (VALUES (1))":                                                     Subquery,
		"INSERT INTO t SELECT 1":                                                       Subquery,
		"SELECT * FROM a, b":                                                           Join,
		"SELECT * FROM (SELECT 1 WHERE a) s, b":                                        Subquery | Join,
		"SELECT * FROM a LEFT JOIN b USING (x)":                                        Join,
		"UPDATE a SET x = 1 FROM b":                                                    Join,
		"DELETE FROM a USING b":                                                        Join,
		"SELECT DISTINCT ON (a) b FROM t GROUP BY a, b ORDER BY a, b":                  Distinct | GroupBy | OrderBy,
		"WITH a(x) AS (TABLE t), b(y) AS (TABLE t) TABLE a":                            With | Subquery,
		"SELECT 1 INTERSECT SELECT a Or b":                                             SetOperation | Disjunction,
		"SELECT count(*) FILTER (WHERE a) OVER (), left(a, 1)":                         Call | Computation,
		"SELECT a + 1.5, b::date FROM t WHERE c = -1 AND d = $1::text":                 0,
		"SELECT a FROM t WHERE a * 2 > 1":                                              Computation,
		"SELECT a FROM t WHERE position + 1 > $1":                                      Computation,
		"SELECT a FROM t WHERE at - $1 > $2":                                           Computation,
		"SELECT a FROM t WHERE a::text = $1":                                           Computation,
		"SELECT a FROM t WHERE a = $1::text AND b = ANY ($2)":                          0,
		"SELECT a FROM t WHERE $1::text = ANY (a)":                                     Computation,
		"SELECT a FROM t WHERE $1 @> ARRAY[a]":                                         Computation,
		"SELECT a FROM t WHERE coalesce(a, 0) = 1":                                     Computation,
		"DELETE FROM t WHERE a = 1.0":                                                  Computation,
		"SELECT a FROM t WHERE a = $1 :: NUMERIC":                                      Computation,
		"SELECT a FROM t WHERE a LIKE concat($1, '%')":                                 Computation | Call,
		"/*+ SeqScan(t) */ SELECT 1":                                                   Hint,
		"SELECT 1 /* pgflat:off */":                                                    OptOut,
		"SELECT '/* pgflat:off */', a @> b;; -- end":                                   0,
		"SELECT a=@id":       NamedArgument,
		"SELECT 1; SELECT 2": Several,
	} {
		if got := Survey(sql).Features; got != want {
			t.Errorf("%s: got %013b, want %013b", sql, got, want)
		}
	}
}

func TestSurveyFindsTheVerb(t *testing.T) {
	for want, statements := range map[Verb][]string{
		VerbSelect:             {"/**/ (select 1)", "VALUES (1)", "WITH update AS (DELETE FROM t) SELECT 1 FOR UPDATE"},
		VerbInsert:             {"insert into t default values", "WITH a AS (SELECT 1) INSERT INTO t TABLE a"},
		VerbUpdate:             {"WITH a AS (SELECT 1), b AS (SELECT 1) UPDATE t SET a = 1"},
		VerbDelete:             {"DELETE FROM t"},
		VerbMerge:              {"MERGE INTO t USING u ON a WHEN MATCHED THEN DELETE"},
		VerbTransactionControl: {"BEGIN", "rollback to a", "END", "START TRANSACTION", "RELEASE a"},
		VerbOther:              {"", "-- ping", "EXPLAIN SELECT 1", "selected"},
	} {
		for _, sql := range statements {
			if got := Survey(sql).Verb; got != want {
				t.Errorf("%s: got %d, want %d", sql, got, want)
			}
		}
	}
}

func TestSurveyTellsWhatMayChangeState(t *testing.T) {
	for want, statements := range map[bool][]string{
		true: {
			"ALTER TABLE t DROP a", "SET ROLE a", "DO $$$$", "CALL p()", "SELECT 1 INTO t", "COMMIT PREPARED 'a'",
			"SELECT set_config('a', 'b', false)", "SELECT public.count(a)", `SELECT "Count"(a)`, "SELECT f /**/ ()",
			"SELECT * FROM f()", "SELECT * FROM a, f()", "SELECT * FROM a JOIN f() ON true", "SELECT DISTINCT ON (a) f()",
			"SELECT 1 OPERATOR(+) f()", "SELECT 1 FROM a JOIN b ON x AT TIME ZONE f()", "SELECT s.values()",
			"WITH a AS (SELECT 1) SELECT 1, f()", "UPDATE pg_settings SET setting = ''", `UPDATE "pg_settings" SET setting = ''`,
			`UPDATE ONLY ("pg_catalog"."pg_settings") SET setting = ''`, "SELECT 1; DROP TABLE t",
			"SELECT " + strings.Repeat("(", 70) + "f()", "SELECT 'a",
			"SET LOCAL search_path = a", "SET SESSION AUTHORIZATION a", "RESET ALL", "SET a.b = 1; SET ROLE a", "SET",
			"SELECT set_config($1, 'b', true)", "SELECT set_config('a.b' || $1, 'b', true)", "SELECT set_config('a.b', f(), true)",
		},
		false: {
			"SET LOCAL app.tenant = 7", `set "app.user" to 'a'`, "RESET app.tenant", "SET statement_timeout = '1s'",
			"SELECT set_config('app.tenant', $1, true), pg_catalog.set_config('lock_timeout', '1s', true)",
			"", "BEGIN", "SHOW a", `SELECT COUNT(*), pg_catalog.lower(a), "max"(a), now() FROM t x(a)`,
			`INSERT INTO "s"."t" ("a") VALUES (nextval('s'))`, "SELECT * FROM unnest(a) WITH ORDINALITY u(a, n)",
			"SELECT 1 FROM t WHERE EXISTS (SELECT 1) AND NOT (a = ANY ($1)) GROUP BY ROLLUP (a)",
		},
	} {
		for _, sql := range statements {
			if Survey(sql).MayChangeState != want {
				t.Errorf("%s: want %v", sql, want)
			}
		}
	}
}
