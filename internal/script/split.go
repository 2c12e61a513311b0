package script

import (
	"fmt"
	"regexp"
	"strings"
)

var (
	wordPattern      = regexp.MustCompile(`^[A-Za-z_[:^ascii:]][\w$[:^ascii:]]*`)
	dollarTagPattern = regexp.MustCompile(`^\$([A-Za-z_[:^ascii:]][\w[:^ascii:]]*)?\$`)
	// These psql commands have no effect on the database. pg_dump writes the first two.
	harmlessCommandPattern = regexp.MustCompile(`^\\(restrict|unrestrict|echo|timing|pset|x|set\s+ON_ERROR_STOP)\b`)
)

// Split cuts text into statements where psql would, and fills in their SQL, Line and Comments.
// It does not parse them, so a statement with a syntax error comes out like any other.
func Split(text string) ([]Statement, error) {
	s := splitter{text: text, line: 1}
	for s.at < len(text) {
		length, err := TokenLength(text[s.at:])
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", s.line, err)
		}
		token := text[s.at : s.at+length]
		if token[0] == '\\' && !harmlessCommandPattern.MatchString(token) {
			return nil, fmt.Errorf("line %d: %s is a psql command, not SQL", s.line, strings.Fields(token)[0])
		}
		s.take(token)
		s.at += length
		s.line += strings.Count(token, "\n")
	}
	s.finish()
	return s.statements, nil
}

type splitter struct {
	text       string
	at, line   int
	statements []Statement
	current    pending
}

// pending is the statement being read.
type pending struct {
	Statement
	start, end  int
	hasSQL      bool // more than block comments
	parentheses int
	blocks      int // BEGIN ATOMIC, and CASE within it
	previous    string
}

func (s *splitter) take(token string) {
	c := &s.current
	switch {
	case strings.TrimSpace(token) == "" || token[0] == '\\':
	case strings.HasPrefix(token, "--"):
		if !c.hasSQL {
			c.Line = 0 // a block comment before this line heads the file, not the statement
			c.Comments = append(c.Comments, strings.TrimSpace(token[2:]))
		}
	case token == ";" && c.parentheses == 0 && c.blocks == 0:
		s.finish()
	default:
		if c.Line == 0 {
			c.Line, c.start = s.line, s.at
		}
		c.end = s.at + len(token)
		c.hasSQL = c.hasSQL || !strings.HasPrefix(token, "/*")
		c.nest(token)
	}
}

func (c *pending) nest(token string) {
	is := strings.EqualFold
	switch {
	case token == "(":
		c.parentheses++
	case token == ")" && c.parentheses > 0:
		c.parentheses--
	case is(token, "atomic") && is(c.previous, "begin"), is(token, "case") && c.blocks > 0:
		c.blocks++
	case is(token, "end") && c.blocks > 0:
		c.blocks--
	}
	c.previous = token
}

func (s *splitter) finish() {
	if c := s.current; c.hasSQL {
		c.SQL = s.text[c.start:c.end]
		s.statements = append(s.statements, c.Statement)
	}
	s.current = pending{}
}

// TokenLength measures the comment, quoted text, word or single byte at the start of text.
func TokenLength(text string) (int, error) {
	switch c := text[0]; {
	case strings.HasPrefix(text, "--") || c == '\\':
		line, _, _ := strings.Cut(text, "\n")
		return len(line), nil
	case strings.HasPrefix(text, "/*"):
		return blockCommentLength(text)
	case c == '\'' || c == '"':
		return quotedLength(text, 0, false)
	case strings.HasPrefix(text, "E'") || strings.HasPrefix(text, "e'"):
		return quotedLength(text, 1, true)
	case c == '$':
		return dollarQuotedLength(text)
	case c >= 'A':
		return max(1, len(wordPattern.FindString(text))), nil
	}
	return 1, nil
}

func blockCommentLength(text string) (int, error) {
	depth := 0
	for i := 0; i+1 < len(text); i++ {
		switch text[i : i+2] {
		case "/*":
			depth++
			i++
		case "*/":
			depth--
			i++
		}
		if depth == 0 {
			return i + 1, nil
		}
	}
	return 0, neverClosed("/*")
}

func quotedLength(text string, open int, backslashEscapes bool) (int, error) {
	quote := text[open]
	for i := open + 1; i < len(text); i++ {
		switch {
		case text[i] == '\\' && backslashEscapes, text[i] == quote && i+1 < len(text) && text[i+1] == quote:
			i++
		case text[i] == quote:
			return i + 1, nil
		}
	}
	return 0, neverClosed(string(quote))
}

func dollarQuotedLength(text string) (int, error) {
	tag := dollarTagPattern.FindString(text)
	if tag == "" {
		return 1, nil
	}
	body, _, closed := strings.Cut(text[len(tag):], tag)
	if !closed {
		return 0, neverClosed(tag)
	}
	return len(body) + 2*len(tag), nil
}

func neverClosed(opener string) error {
	return fmt.Errorf("the %s that opens here is never closed", opener)
}
