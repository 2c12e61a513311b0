package script_test

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/pgflat/pgflat/internal/text/script"
)

func TestSplitKeepsEachStatementWhole(t *testing.T) {
	want := []string{
		`SELECT 'a;''b', "c;""d", E'e\';', 'f\'`,
		"SELECT $$;$$, $x$ $$; $x$, $1, a$b$",
		"/* pgflat:off */ SELECT /* ; /* ; */ ; */ 1 -- ;\n+ 2",
		"CREATE RULE r AS ON INSERT TO t DO (NOTIFY a; NOTIFY b)",
		"CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; END",
		"BEGIN",
		"SELECT 1)",
		"SELECT 'no last semicolon'",
	}
	statements, err := script.Split("/* heading */\n-- a\n\\restrict key\n" + strings.Join(want, ";;\n") + " -- the end")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, s := range statements {
		got = append(got, s.SQL)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

const noted = `-- name: café
-- args: [1, 2.5, "a", null, [9007199254740993]]
-- ordered:
SELECT 1;
-- reference:
SELECT
  2;
-- name: second
-- elsewhere:
-- sleep: 1100ms
SELECT 3;
`

func TestParseReadsNotes(t *testing.T) {
	got, err := script.Parse(noted)
	if err != nil {
		t.Fatal(err)
	}
	for i := range got {
		got[i].Comments = nil
	}
	want := []script.Statement{
		{SQL: "SELECT 1", Line: 4, Name: "café", Ordered: true, Args: []any{int64(1), 2.5, "a", nil, []any{int64(9007199254740993)}}},
		{SQL: "SELECT\n  2", Line: 6, Name: "café", Reference: true},
		{SQL: "SELECT 3", Line: 11, Name: "second", Elsewhere: true, Sleep: 1100 * time.Millisecond},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	pairs, err := script.Pairs(got)
	if err != nil || len(pairs) != 2 || pairs[0].Reference.Line != 6 || pairs[1].Reference != nil {
		t.Errorf("pairs = %+v, %v", pairs, err)
	}
}

func readFile(t *testing.T, content string) ([]script.Statement, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "script.sql")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return script.ReadFile(path)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want, err := script.Parse(noted)
	if err != nil {
		t.Fatal(err)
	}
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(noted)
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{
		"BOM": "\ufeff" + noted, "UTF-16": utf16,
		"CRLF": strings.ReplaceAll(noted, "\n", "\r\n"), "CR": strings.ReplaceAll(noted, "\n", "\r"),
	} {
		if got, err := readFile(t, content); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestBadInputNamesItsLine(t *testing.T) {
	for content, want := range map[string]string{
		"SELECT 1;\nSELECT 'a":                   "line 2: the ' that opens here",
		"\n\nSELECT $x$ a $y$":                   "line 3: the $x$ that opens here",
		"/* /* */":                               "line 1: the /* that opens here",
		"SELECT 1;\n\\i other.sql":               `line 2: \i is a psql command`,
		"-- args: {}\nSELECT 1":                  "line 2: args wants a JSON array",
		"-- args: [1] 2\nSELECT 1":               "line 2: args wants a JSON array",
		"-- sleep: soon\nSELECT 1":               "line 2: sleep wants a duration",
		"SELECT 1;\nSELECT 'caf\xe9'":            "line 2 is not UTF-8",
		"-- reference:\nSELECT 1":                "line 2: this reference follows no original",
		noted + "-- reference:\nSELECT 4;\x00\n": "line 13 is not UTF-8",
	} {
		statements, err := readFile(t, content)
		if err == nil {
			_, err = script.Pairs(statements)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error = %v, want %q", content, err, want)
		}
	}
}
