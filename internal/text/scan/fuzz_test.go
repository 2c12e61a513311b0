//go:build cgo

package scan

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	pg "github.com/pganalyze/pg_query_go/v5"
)

func FuzzScan(f *testing.F) {
	samples, err := os.ReadFile("../../../testdata/printing.sql")
	if err != nil {
		f.Fatal(err)
	}
	for sql := range strings.Lines(string(samples)) {
		f.Add(strings.TrimSpace(sql))
	}
	f.Add("1..2 1.e1 0x_f a$$ $a$ $$ $a$ 'a'\n'b' b'1''0' e'\\'' /*/**/*/ --\r+-*/**/ a=-1 @-1 := u&'a' u&\"a\" n'a' $1.2")
	f.Fuzz(func(t *testing.T, sql string) {
		Mask(sql)
		formatted := Format(sql)
		var shape Shape
		if shape.Scan(sql) != nil {
			if _, err := Depth(sql); err == nil && parses(sql) {
				t.Fatal("Scan refused a valid statement")
			}
			return
		}
		if shape.Summary != Survey(sql) {
			t.Fatal("Scan and Survey disagree")
		}
		if !slices.Equal(texts(sql), texts(formatted)) {
			t.Fatalf("Format changed the tokens: %q", formatted)
		}
		if theirs, err := pg.Scan(sql); err == nil && !isLexedOtherwise(sql, shape.Literals) {
			compareWithLexer(t, sql, &shape, theirs.Tokens)
			swapLiterals(t, sql, &shape)
		}
	})
}

func parses(sql string) bool {
	_, err := pg.ParseToJSON(sql)
	return err == nil
}

func texts(sql string) (all []string) {
	for t := range tokens(sql) {
		all = append(all, sql[t.Start:t.End])
	}
	return all
}

// isLexedOtherwise finds a string continued past a comment, which PostgreSQL allows and pg_query does not.
func isLexedOtherwise(sql string, literals []Literal) bool {
	return slices.ContainsFunc(literals, func(l Literal) bool {
		return l.Kind == Verbatim && strings.Contains(sql[l.Start:l.End], "--")
	})
}

func compareWithLexer(t *testing.T, sql string, shape *Shape, theirs []*pg.ScanToken) {
	var starts, ourStarts []int
	var literals []Literal
	var comments []Span
	for _, token := range theirs {
		start, end := int(token.Start), int(token.End)
		if last := len(starts) - 1; last >= 0 && starts[last] == start-1 && strings.EqualFold(sql[start-1:start+1], "n'") &&
			theirs[len(starts)-1].Token == pg.Token_NCHAR {
			return // the lexer makes two tokens of N'...'
		}
		starts = append(starts, start)
		switch token.Token {
		case pg.Token_ICONST, pg.Token_FCONST, pg.Token_SCONST, pg.Token_USCONST, pg.Token_BCONST, pg.Token_XCONST:
			literals = append(literals, Literal{Start: start, End: end})
			if i := len(literals) - 1; i < len(shape.Literals) && !fitsKind(token.Token, shape.Literals[i].Kind) {
				t.Fatalf("%s has kind %d", token, shape.Literals[i].Kind)
			}
		case pg.Token_SQL_COMMENT, pg.Token_C_COMMENT:
			comments = append(comments, Span{start, end})
		}
	}
	for token := range tokens(sql) {
		ourStarts = append(ourStarts, token.Start)
	}
	samePlace := func(a, b Literal) bool { return a.Start == b.Start && (a.End == b.End || b.Kind == Verbatim) }
	if !slices.Equal(starts, ourStarts) || !slices.EqualFunc(literals, shape.Literals, samePlace) || !slices.Equal(comments, shape.Comments) {
		t.Fatalf("tokens %v, want %v; literals %v, want %v; comments %v, want %v",
			ourStarts, starts, shape.Literals, literals, shape.Comments, comments)
	}
}

func fitsKind(token pg.Token, kind LiteralKind) bool {
	want := map[LiteralKind]pg.Token{Int32: pg.Token_ICONST, Int64: pg.Token_FCONST, Numeric: pg.Token_FCONST, String: pg.Token_SCONST}
	return kind == Verbatim || want[kind] == token
}

// swapLiterals checks that another value keeps the key, wherever white space or punctuation sets a literal apart.
func swapLiterals(t *testing.T, sql string, shape *Shape) {
	others := map[LiteralKind]string{Int32: "7", Int64: "7000000000", Numeric: ".7", String: "$$'--$$"}
	for _, l := range slices.Backward(shape.Literals) {
		if l.Kind != Verbatim && strings.IndexByte(" ([,", at(sql, l.Start-1)) >= 0 && strings.IndexByte(")],:", at(sql, l.End)) >= 0 {
			sql = sql[:l.Start] + others[l.Kind] + sql[l.End:]
		}
	}
	if !bytes.Equal(mustScan(t, sql).Key, shape.Key) {
		t.Fatalf("%q has another key", sql)
	}
}
