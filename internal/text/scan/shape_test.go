package scan

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

func mustScan(t testing.TB, sql string) *Shape {
	t.Helper()
	s := new(Shape)
	if err := s.Scan(sql); err != nil {
		t.Fatalf("%q: %v", sql, err)
	}
	return s
}

func TestLiteralKinds(t *testing.T) {
	for kind, texts := range map[LiteralKind][]string{
		Int32:   {"0", "2147483647", "000000000007"},
		Int64:   {"2147483649", "9223372036854775807"},
		Numeric: {"1.", ".5", "1.5e-3", "1E9", "9223372036854775809"},
		String:  {"''", "'it''s'", `'a\'`, `E'a\'b\n'`, "$$'$$", "$a$ $$ $a$", "'--'", "'é'"},
		Verbatim: {
			"2147483648", "02147483648", "9223372036854775808", "0x1F", "0b_1", "1_000", "1.0_0", "B'1'", "x'f'", "N'a'",
			"U&'a'", "'a'\n'b'", "'a' -- c\n 'b'", "E'a'\n'\\''", `E'\101'`, `E'\u0041'`, `E'\v'`,
		},
	} {
		for _, text := range texts {
			got := mustScan(t, "f("+text+")").Literals
			if want := []Literal{{2, 2 + len(text), kind}}; !slices.Equal(got, want) {
				t.Errorf("%s: got %v, want %v", text, got, want)
			}
		}
	}
}

func TestKeysGroupStatements(t *testing.T) {
	groups := [][]string{
		{"SELECT a, 1;", "SELECT a, 22;", " /* a /* b */ */ SELECT\n\ta,  3 -- c\n;", "SELECT/**/a, 1 /*x*/; "},
		{"SELECT a, 1.0;"}, {"SELECT a, 3000000000;"}, {"SELECT a, -1;"}, {"SELECT a, $1;"}, {"SELECT a, $2;"},
		{"SELECT a, 'x';", "SELECT a, $$y$$;", "SELECT a, E'\\n';"},
		{"SELECT a, B'1';"}, {"SELECT a, B'0';"}, {"SELECT a1, 1;"}, {"SELECT a2, 1;"},
		{`SELECT "a b"`}, {`SELECT "a  b"`}, {"SELECT a b", "SELECT a/**/b"}, {"SELECT ab"},
		{"SELECT a </**/= b"}, {"SELECT a <= b"}, {"SELECT 'a' 'b'"}, {"SELECT 'a'\n'b'"},
		{"SELECT U&'a' UESCAPE '!'"}, {"SELECT U&'a' UESCAPE '?'"},
	}
	owners := map[string]int{}
	for i, group := range groups {
		key := string(mustScan(t, group[0]).Key)
		if other, taken := owners[key]; taken {
			t.Errorf("%q has the key of %q", group[0], groups[other][0])
		}
		owners[key] = i
		for _, sql := range group[1:] {
			if got := string(mustScan(t, sql).Key); got != key {
				t.Errorf("%q: key %q, want %q", sql, got, key)
			}
		}
	}
}

func TestScanFindsComments(t *testing.T) {
	got := mustScan(t, "/*a*/ SELECT '/*' +-- b\n1").Comments
	if want := []Span{{0, 5}, {19, 23}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestScanRefuses(t *testing.T) {
	for want, texts := range map[error][]string{
		ErrSyntax:   {"'a", `E'a\'`, `"a`, `""`, "/* /* */", "$a$ $b$", "1a", "0x", "1e+", "$1a", "{", "'\xff'"},
		ErrNUL:      {"SELECT 1\x00"},
		ErrTooLarge: {strings.Repeat(" ", MaxSize+1)},
	} {
		for _, sql := range texts {
			if err := new(Shape).Scan(sql); !errors.Is(err, want) {
				t.Errorf("%.20q: got %v, want %v", sql, err, want)
			}
		}
	}
}

func TestScanningDoesNotAllocate(t *testing.T) {
	s := mustScan(t, ormQuery)
	if n := testing.AllocsPerRun(10, func() { _ = s.Scan(ormQuery); Survey(ormQuery) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
