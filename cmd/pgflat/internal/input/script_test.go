package input_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestMain(m *testing.M) {
	pgtest.Main(m)
}

func read(t *testing.T, data string, options input.Options) (input.Format, []input.Statement) {
	t.Helper()
	file, err := input.Open(iotest.OneByteReader(strings.NewReader(data)), options)
	if err != nil {
		t.Fatal(err)
	}
	var all []input.Statement
	if err := file.Read(func(s input.Statement) error { all = append(all, s); return nil }); err != nil {
		t.Fatal(err)
	}
	return file.Format, all
}

// expect compares each statement, as "line: SQL" or "line! fault".
func expect(t *testing.T, data string, options input.Options, want ...string) {
	t.Helper()
	_, all := read(t, data, options)
	var got []string
	for _, s := range all {
		if s.Fault != nil {
			got = append(got, fmt.Sprintf("%d! %v", s.Line, s.Fault))
		} else {
			got = append(got, fmt.Sprintf("%d: %s", s.Line, s.SQL))
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("%.200q\n got %q\nwant %q", data, got, want)
	}
}

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestEveryWayOfSavingReadsAlike(t *testing.T) {
	const clean = "-- café\nSELECT 'é\n' FROM a;\nSELECT 2;\n"
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := w.Write([]byte(clean)); err != nil || w.Close() != nil {
		t.Fatal("cannot compress")
	}
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	want := []string{"2: SELECT 'é\n' FROM a", "4: SELECT 2"}
	for _, data := range []string{
		clean, "\uFEFF" + clean, crlf, crlf + "\x1a", zipped.String(), strings.TrimSuffix(clean, ";\n"),
		strings.ReplaceAll(clean, "\n", "\r"), strings.ReplaceAll(clean, "\n", "\r\r\n"),
		strings.Replace(clean, "SELECT 2", "\uFEFFSELECT 2", 1),
		encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), crlf),
		encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
		encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
	} {
		expect(t, data, input.Options{}, want...)
	}
	legacy := encode(t, charmap.Windows1252, clean)
	expect(t, legacy, input.Options{Encoding: "WIN1252"}, want...)
	expect(t, legacy, input.Options{}, "2! line 2 is not UTF-8: save the file as UTF-8, or name its encoding, as in --encoding windows-1252", want[1])
}

func TestScriptsAreCutAsPsqlCutsThem(t *testing.T) {
	for text, want := range map[string][]string{
		"\\set x 'it\n\\timing\nSELECT 1 \\gx\nSELECT 2\n\\echo a;b\n+ 3": {"3: SELECT 1", "4: SELECT 2\n\n+ 3"},
		"COPY t FROM stdin;\nit's;\n\\.\nSELECT 1":                        {"1: COPY t FROM stdin", "4: SELECT 1"},
		"SELECT $f$;\n$f$, ';\n', \";\" /* ; */ -- ;\n;;SELECT 2 -- end":  {"1: SELECT $f$;\n$f$, ';\n', \";\" /* ; */", "4: SELECT 2"},
		"CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT 1; END; TABLE t": {
			"1: CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT 1; END", "1: TABLE t",
		},
		"select 1 from a where b=?\nselect 2\nunion\nselect 3\ninsert into t\nselect 4": {
			"1: select 1 from a where b=$1", "2: select 2\nunion\nselect 3", "5: insert into t\nselect 4",
		},
		"-- LOG:  statement: SELECT 1\nSELECT 2": {"2: SELECT 2"},
		"/* only */ -- comments":                 nil,
	} {
		expect(t, text, input.Options{}, want...)
	}
}

func TestOneBadStatementDoesNotStopTheRest(t *testing.T) {
	const unclosed = "1! a quote or a comment in this statement is never closed"
	for text, want := range map[string][]string{
		"SELECT 'a;\nSELECT 2;":              {unclosed, "2: SELECT 2"},
		"SELECT 'a;\nSELECT 'b';\nSELECT 3;": {unclosed, "2: SELECT 'b'", "3: SELECT 3"},
		"SELECT 1 /* a;\nSELECT 2;":          {unclosed, "2: SELECT 2"},
		"SELECT (1;\nSELECT 2;":              {"1: SELECT (1", "2: SELECT 2"},
		"select from from\nselect 2":         {"1: select from from", "2: select 2"},
		"\\i more.sql\nSELECT 2":             {`1! psql's \i is not followed: give that file too`, "2: SELECT 2"},
		"SELECT '\u00a0',\n\u00a01;SELECT 2": {"1! line 2 holds a no-break space (U+00A0) outside quotes: type the plain character", "2: SELECT 2"},
		"SELECT 1\x00 FROM tables;SELECT 2":  {"1! line 1 holds a NUL byte", "1: SELECT 2"},
	} {
		expect(t, text, input.Options{}, want...)
	}
}

func TestPlaceholdersAreNumbered(t *testing.T) {
	for text, want := range map[string]string{
		"SELECT ?, '?', \"?\" /* ? */ FROM t WHERE a=? AND b IN (?,?) LIMIT? OFFSET ?": "SELECT $1, '?', \"?\" /* ? */ FROM t WHERE a=$2 AND b IN ($3,$4) LIMIT $5 OFFSET $6",
		"SELECT j ? 'a', j ?| ?, j ? ?, j ?? 'b', j @? '$', t.first ? 'c' FROM t":      "SELECT j ? 'a', j ?| $1, j ? $2, j ? 'b', j @? '$', t.first ? 'c' FROM t",
		"SELECT a = ? + 1, ?::int, $1":                 "SELECT a = $2 + 1, $3::int, $1",
		"SELECT :a, ?1, :a, ?1, x::int, y[:n], y[m:n]": "SELECT $1, $2, $1, $2, x::int, y[:n], y[m:n]",
		"SELECT %s, %(name)s, a %s, a % s":             "SELECT $1, $2, a %s, a % s",
	} {
		expect(t, text, input.Options{}, "1: "+want)
	}
}

func TestORMLogs(t *testing.T) {
	const query = "SELECT a FROM t WHERE b = $1"
	for _, line := range []string{
		"\x1b[33m[1.250ms] \x1b[34;1m[rows:1]\x1b[0m " + query,
		"[bun]  12:00:00.123   SELECT                1.25ms  " + query,
		"2024/01/02 12:00:00 driver.Query: query=" + query + " args=[1]",
		"Hibernate: SELECT a FROM t WHERE b = ?",
		"2024-01-02 DEBUG 7 --- [main] org.hibernate.SQL     : SELECT a FROM t WHERE b = ?",
		"DEBUG ==>  Preparing: SELECT a FROM t WHERE b = ?",
		"prisma:query " + query,
		"Executing (default): " + query + ";",
		"2024-01-02 12:00:00,123 INFO sqlalchemy.engine.Engine SELECT a FROM t WHERE b = %(b_1)s",
		"  User Load (0.3ms)  " + query + `  [["b", 1]]` + "\n  ↳ app/models/user.rb:3",
		"(0.001) SELECT a FROM t WHERE b = %s; args=(1,); alias=default",
		"query: " + query + " -- PARAMETERS: [1]",
	} {
		expect(t, "it's starting\n"+line+"\ndone\n"+line, input.Options{}, "2: "+query, fmt.Sprintf("%d: %s", 4+strings.Count(line, "\n"), query))
	}
	expect(t, "Hibernate: \n    select a\n    from t\nHibernate: select 2", input.Options{}, "2: select a\n    from t", "4: select 2")
	expect(t, "  Executed DbCommand (5ms) [Parameters=[], CommandTimeout='30']\n  SELECT a\n  FROM t WHERE b = @__b_0", input.Options{}, "2: SELECT a\n  FROM t WHERE b = $1")
}

func TestBinaryFileIsRefused(t *testing.T) {
	if _, err := input.Open(strings.NewReader("PGDMP\x01\x0e\x00\x04\x08\x01\x01\x00\x00\x00\x00"), input.Options{}); err == nil {
		t.Error("no error")
	}
}
