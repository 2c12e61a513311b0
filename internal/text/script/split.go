package script

import (
	"fmt"
	"regexp"
	"strings"
)

// These psql commands have no effect on the database. pg_dump writes the first two.
var harmlessCommandPattern = regexp.MustCompile(`^\\(restrict|unrestrict|echo|timing|pset|x|set\s+ON_ERROR_STOP)\b`)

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
	start, end int
	hasSQL     bool // more than block comments
	nesting    Nesting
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
	case token == ";" && c.nesting.parentheses == 0 && !c.nesting.InBody():
		s.finish()
	default:
		if c.Line == 0 {
			c.Line, c.start = s.line, s.at
		}
		c.end = s.at + len(token)
		c.hasSQL = c.hasSQL || !strings.HasPrefix(token, "/*")
		c.nesting.Follow(token)
	}
}

func (s *splitter) finish() {
	if c := s.current; c.hasSQL {
		c.SQL = s.text[c.start:c.end]
		s.statements = append(s.statements, c.Statement)
	}
	s.current = pending{}
}
