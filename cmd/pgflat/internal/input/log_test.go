package input_test

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	_ "github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
)

type call struct {
	sql  string
	args []any
}

var logged = []call{
	{"SELECT 'marked', \"a\"\"b\",\n\n\t'x,\ny LOG:  statement: z' FROM (SELECT 1 AS \"a\"\"b\") t", nil},
	{"SELECT 'marked', $1::text, $2::int, $3::text", []any{"it's, $2 = 'é'\nDETAIL:  x", "7", nil}},
}

func TestLogsOfARealServer(t *testing.T) {
	server := pgtest.Dedicated(t, pgserver.Setting("logging_collector", "on"), pgserver.Setting("log_filename", "server.log"))
	formats := map[string]input.Format{"server.log": input.Stderr, "server.csv": input.CSVLog}
	destinations := "stderr,csvlog"
	if version, err := server.Version(t.Context()); err != nil || !strings.HasPrefix(version, "14") {
		formats["server.json"], destinations = input.JSONLog, destinations+",jsonlog" // new in 15
	}
	admin := pgtest.Open(t, "pgx", server.DSN("postgres"))
	if _, err := admin.ExecContext(t.Context(), "ALTER SYSTEM SET log_destination = '"+destinations+"'"); err != nil {
		t.Fatal(err)
	}
	if err := server.Restart(t.Context()); err != nil {
		t.Fatal(err)
	}
	ways := []string{"&log_min_duration_statement=0", "&log_statement=all&log_duration=on&log_error_verbosity=verbose"}
	var want []call
	for _, way := range ways {
		db := pgtest.Open(t, "pgx", server.DSN("postgres")+way)
		for _, c := range logged {
			if _, err := db.ExecContext(t.Context(), c.sql, c.args...); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := db.ExecContext(t.Context(), "SELECT 'marked'; SELECT 'marked', 2;"); err != nil {
			t.Fatal(err)
		}
		if _, err := db.ExecContext(t.Context(), "SELECT 'marked', ("); err == nil {
			t.Fatal("no error")
		}
		want = slices.Concat(want, logged, []call{{"SELECT 'marked'", nil}, {"SELECT 'marked', 2", nil}})
	}
	for name, format := range formats {
		text := awaitText(t, filepath.Join(server.DataDir(), "log", name), "syntax error", len(ways))
		for _, saved := range []string{text, "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n")} {
			checkLog(t, saved, format, want)
		}
		for name, carry := range carriers {
			t.Run(string(format)+" through "+name, func(t *testing.T) { checkLog(t, carried(text, carry), format, want) })
		}
	}
}

// awaitText waits for the logging collector, which writes behind the sessions.
func awaitText(t *testing.T, path, last string, times int) string {
	t.Helper()
	for range 500 {
		if data, err := os.ReadFile(path); err == nil && strings.Count(string(data), last) >= times {
			return string(data)
		}
		time.Sleep(20 * time.Millisecond)
	}
	t.Fatalf("%s never came to %s", last, path)
	return ""
}

func checkLog(t *testing.T, text string, format input.Format, want []call) {
	t.Helper()
	detected, all := read(t, text, input.Options{})
	var got []call
	timed := 0
	for _, s := range all {
		if s.Fault != nil {
			t.Errorf("%s: line %d: %v", format, s.Line, s.Fault)
		}
		if !strings.Contains(s.SQL, "marked") {
			continue
		}
		if s.Took > 0 {
			timed++
		}
		if s.Calls > 0 {
			got = append(got, call{s.SQL, s.Args})
		}
	}
	if detected != format || !reflect.DeepEqual(got, want) || timed != 2*len(logged) {
		t.Errorf("%s, taken for %s, has %d timed and\n%q\nwant\n%q", format, detected, timed, got, want)
	}
}

const (
	csvRow   = `2024-01-02 12:00:00.000 UTC,"u","d",7,"",6594.1f,1,"idle",2024-01-02 12:00:00 UTC,3/0,0,LOG,00000,"statement: SELECT 1","parameters: $1 = 'a'",,,,,,,,"","client backend",,0` + "\n"
	jsonRow  = `{"pid":7,"error_severity":"LOG","message":"statement: SELECT 1","detail":"parameters: $1 = 'a'"}` + "\n"
	plainRow = "2024-01-02 12:00:00.000 UTC [7] LOG:  duration: 1.5 ms  execute <unnamed>: SELECT\n\t$1\n2024-01-02 12:00:00.000 UTC [7] DETAIL:  parameters: $1 = 'a'\n"
	export   = "calls,query,total_exec_time\n3,\"SELECT interval $1,\nextract($2 FROM now()), date $3\",1.5\n"
)

func TestDamagedEntriesAreToldAndPassed(t *testing.T) {
	cut, _, _ := strings.Cut(csvRow, "SELECT")
	expect(t, csvRow+cut+"\n"+csvRow, input.Options{}, "1: SELECT 1", "2! this CSV row is cut short, or has a stray quote", "3: SELECT 1")
	expect(t, jsonRow[20:]+jsonRow, input.Options{}, "1! this line is not one whole JSON object", "2: SELECT 1")
	expect(t, "\tFROM the middle\n"+plainRow, input.Options{}, "2: SELECT\n$1")
}

func TestLogsThatOtherToolsSavedAgain(t *testing.T) {
	expect(t, strings.ReplaceAll(plainRow, "  ", " \u00a0"), input.Options{}, "1: SELECT\n$1")
	expect(t, "sep=;\r"+strings.ReplaceAll(strings.TrimSpace(csvRow), ",", ";")+"\r", input.Options{}, "2: SELECT 1")
	indented := strings.NewReplacer("{", "[\n {\n  ", ",", ",\n  ", "}", "\n }\n]").Replace(jsonRow)
	expect(t, indented, input.Options{}, "2: SELECT 1")
}

func TestLogsCopiedFromAWebPage(t *testing.T) {
	noBreak := strings.NewReplacer("statement: SELECT ", "statement:\u00a0SELECT\u00a0", "parameters: $1 = ", "parameters:\u00a0$1\u00a0=\u00a0")
	for _, row := range []string{csvRow, jsonRow} {
		if _, all := read(t, noBreak.Replace(row), input.Options{}); len(all) != 1 || all[0].SQL != "SELECT 1" || !slices.Equal(all[0].Args, []any{"a"}) {
			t.Errorf("%s: got %+v", row, all)
		}
	}
	const gorm = "[1.250ms] [rows:1] SELECT "
	expect(t, strings.ReplaceAll(gorm, " ", "\u00a0")+"1\n"+gorm+"'\u00a0'", input.Options{}, "1: SELECT 1", "2: SELECT '\u00a0'")
}

func TestLoggedQueryIsNotTakenForAHeader(t *testing.T) {
	const query = "SELECT queryid, query, calls, rows FROM pg_stat_statements"
	expect(t, "[7] LOG:  statement: "+query, input.Options{}, "1: "+query)
}

func FuzzRead(f *testing.F) {
	formats := []input.Format{input.Auto, input.CSVLog, input.JSONLog, input.Stderr, input.StatStatements, input.ORMLog, input.SQL}
	for format, seed := range []string{
		"\xff\xfeS\x00", csvRow, jsonRow, plainRow, export, "Hibernate: select ?\n",
		"-- args: [1]\nSELECT ?, :a, 'b;\n\\g\nCOPY t FROM stdin;\n1\n\\.\nselect 1\nselect $a$ $a$",
	} {
		f.Add(seed, uint8(format))
		f.Add(seed, uint8(0))
	}
	for _, carry := range carriers {
		f.Add(carried(plainRow, carry), uint8(0))
	}
	f.Add(viaSyslog(7, 1, "LOG:  statement: SELECT 1\n\tFROM t"), uint8(0))
	f.Add("-- name: A :one\nSELECT @a, sqlc.arg(b), sqlc.embed(t)", uint8(0))
	f.Add("[1.0ms] [rows:1] SELECT a\nFROM t; \t *a.b: c\ndone\n{\"sql\":\"SELECT 1\"}\n", uint8(0))
	f.Fuzz(func(t *testing.T, data string, format uint8) {
		file, err := input.Open(strings.NewReader(data), input.Options{Format: formats[int(format)%len(formats)]})
		if err != nil {
			return
		}
		_ = file.Read(func(s input.Statement) error { // a file may be refused; what is read must be sound
			if s.Line < 1 || s.Calls < 0 || s.Took < 0 {
				t.Errorf("%s: %+v", file.Format, s)
			}
			if s.Fault == nil && (strings.ContainsRune(s.SQL, 0) || !utf8.ValidString(s.SQL)) {
				t.Errorf("%s: %q is not clean text", file.Format, s.SQL)
			}
			return nil
		})
	})
}
