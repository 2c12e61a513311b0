package scan

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// Span is the part sql[Start:End] of a statement.
type Span struct{ Start, End int }

// Shape is a statement with its values and comments set apart.
type Shape struct {
	Summary
	// Key is equal for two statements only if they have the same tokens, but
	// for the values of literals of the same kind. Comments are not in it, and
	// all white space counts as one space.
	Key      []byte
	Literals []Literal
	Comments []Span

	copied int // the text before this position is in Key
}

// Scan sets s to the shape of sql in one pass, reusing s's buffers. It fails
// with ErrTooLarge, ErrNUL, or ErrSyntax if sql cannot be split into tokens.
func (s *Shape) Scan(sql string) error {
	*s = Shape{Key: s.Key[:0], Literals: s.Literals[:0], Comments: s.Comments[:0]}
	if err := checkText(sql); err != nil {
		return err
	}
	s.copied = endOfSpace(sql, 0)
	p := pass{sql: sql, shape: s}
	p.run(s.copied)
	s.Summary = p.Summary
	if p.malformed {
		return ErrSyntax
	}
	s.Key = bytes.TrimSuffix(append(s.Key, sql[s.copied:]...), []byte(" "))
	if bytes.HasSuffix(s.Key, []byte(" ;")) {
		s.Key = append(s.Key[:len(s.Key)-2], ';')
	}
	return nil
}

// checkText refuses what the parser could not be given whole.
func checkText(sql string) error {
	switch {
	case len(sql) > MaxSize:
		return ErrTooLarge
	case strings.IndexByte(sql, 0) >= 0:
		return ErrNUL
	case !utf8.ValidString(sql):
		return ErrEncoding
	}
	return nil
}

// addLiteral marks a literal in Key with a NUL, which no statement holds.
func (s *Shape) addLiteral(sql string, l Literal) {
	s.Literals = append(s.Literals, l)
	s.Key = append(append(s.Key, sql[s.copied:l.Start]...), 0, byte(l.Kind))
	if l.Kind == Verbatim {
		s.Key = append(append(s.Key, sql[l.Start:l.End]...), 0)
	}
	s.copied = l.End
}

// addGap puts one space in Key for sql[start:end] and the white space after it, and returns where that ends.
func (s *Shape) addGap(sql string, start, end int) int {
	s.Key = append(s.Key, sql[s.copied:start]...)
	if n := len(s.Key); n > 0 && s.Key[n-1] != ' ' {
		s.Key = append(s.Key, ' ')
	}
	s.copied = endOfSpace(sql, end)
	return s.copied
}
