package input_test

import (
	"strings"
	"testing"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
)

func TestLoggedStatementEndsWhereItsSQLDoes(t *testing.T) {
	for _, sql := range []string{
		remove,
		"SELECT a,\nb\nFROM t\nORDER BY a\nDESC",
		"SELECT * FROM t",
		"SELECT 'one\n2026/03/03 10:00:01 two args=[1]\n\nthree' FROM t",
		"SELECT a FROM t WHERE b =\n1\n\n-- why\n+ 2",
		"SELECT " + strings.Repeat("a,\n", 100) + "b FROM t",
		"SELECT a FROM t\nWHERE b IS NEW SYNTAX\nAND c",
	} {
		for _, after := range []string{
			"", "\ndone", "\n\n2026/03/03 10:00:01 /app/repo.go:51 record not found", "\nit's done; bye", "\n  TRANSACTION (0.1ms)  COMMIT",
			" \t  *errors.errorString: sql: no rows in result set ", " \t pgdriver.Error: ERROR: it's 'bad'; very", ";\nUser ann logged in",
		} {
			if !strings.Contains(sql, "NEW") || !strings.Contains(after, "\n  ") {
				expectSQL(t, "[1.0ms] [rows:1] "+sql+after+"\n", sql)
			}
		}
	}
}

func TestProgramsLogsTellTheirTimes(t *testing.T) {
	for _, line := range []string{
		"[1.500ms] [rows:1] SELECT 1",
		"[bun]  12:00:00.123   SELECT   1500µs  SELECT 1",
		"  User Load (1.5ms)  SELECT 1\n  CACHE User Load (0.0ms)  SELECT 1",
		"(0.0015) SELECT 1; args=(); alias=default",
		`{"user":"ann","msg":"SQL executed","trace":{"duration":"1.5ms","sql":"SELECT 1"}}`,
		`{"level":"info","msg":"/app/repo.go:51\n[1.500ms] [rows:1] SELECT 1"}`,
		`time=2026-03-03T10:00:01Z level=INFO msg="/app/repo.go:51\n[1.500ms] [rows:1] SELECT 1" user=ann`,
		`time=2026-03-03T10:00:01Z level=INFO msg="SQL executed" trace.duration=1.5ms trace.sql="SELECT 1"`,
		stamp + "\tINFO\tQuery\t" + `{"sql": "SELECT 1", "duration_ms": 1.5}`,
	} {
		if all := expectSQL(t, line+"\n", "SELECT 1"); len(all) == 1 && all[0].Took != 1500*time.Microsecond {
			t.Errorf("%s took %v", line, all[0].Took)
		}
	}
}

func TestQueryFilesOfSQLC(t *testing.T) {
	const header = "-- name: Find :many\n"
	for text, want := range map[string]string{
		"SELECT sqlc.embed(a), sqlc.narg('x'), @y::int FROM a WHERE b=@x LIMIT@z": "SELECT a.*, $1, $2::int FROM a WHERE b=$1 LIMIT $3",
		"SELECT $1 WHERE a IN (sqlc.slice(ids)) OR b = SQLC.ARG( ids )":           "SELECT $1 WHERE a IN ($2) OR b = $2",
		"SELECT '@a sqlc.arg(a)', a<@b, c @@d, e @> @f, @ g /* @h */":             "SELECT '@a sqlc.arg(a)', a<@b, c @@d, e @> $1, @ g /* @h */",
	} {
		expectSQL(t, header+text+"\n\n"+header+text+";", want, want)
	}
	expectSQL(t, "SELECT @a FROM t", "SELECT @a FROM t")
	if _, all := read(t, header+"SELECT sqlc.narg(a), @b", input.Options{}); all[0].Above != header+"-- $1 is sqlc.narg(a)\n-- $2 is @b\n" {
		t.Errorf("the names are lost: %q", all[0].Above)
	}
}
