package input

import (
	"errors"
	"regexp"
	"strings"

	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/internal/text/script"
)

var (
	// sendsQuery matches the psql commands that end a statement as a semicolon does.
	sendsQuery     = regexp.MustCompile(`^\\(g|gx|gset|gdesc|gexec|crosstabview|watch)\b`)
	includesFile   = regexp.MustCompile(`^\\(i|ir|include|include_relative)\s`)
	copyFromStdin  = regexp.MustCompile(`(?is)^\\?copy\s.*\sfrom\s+stdin\b`)
	endOfStatement = regexp.MustCompile(`;[ \t]*\n`)
)

var errUnclosed = errors.New("a quote or a comment in this statement is never closed")

// chunk is the text up to the next semicolon.
type chunk struct {
	above, sql strings.Builder
	// start and end bound the statement in the text, and hasSQL says that it
	// is more than comments.
	start, end         int
	hasSQL, terminated bool
	// kept is the length of sql without trailing space and line comments.
	kept int
	// inQuotes is the first "; and end of line" within a quoted token, which
	// is where the statement ends if a closing quote was forgotten.
	inQuotes int
	fault    error
	nesting  script.Nesting
}

// readScript splits text as psql would, but goes on past what is wrong with it.
func readScript(text string, line int, each func(Statement) error) error {
	return (&window{text: text, line: line}).readScript(each)
}

func (w *window) readScript(each func(Statement) error) error {
	for {
		if err := w.fill(); err != nil || w.text == "" {
			return err
		}
		c := cutChunk(w.text)
		s := Statement{SQL: c.sql.String()[:c.kept], Above: c.above.String(), Fault: c.fault, Calls: 1}
		s.Line = w.line + strings.Count(w.text[:c.start], "\n")
		if c.end > maxStatement {
			return tooLong(s.Line)
		}
		if c.inQuotes > 0 && (c.fault != nil || errors.Is(parseError(s.SQL), scan.ErrSyntax)) {
			s.SQL, c.end = w.text[c.start:c.inQuotes], c.inQuotes+1
			s.Fault = errUnclosed
		}
		w.advance(c.end)
		if err := w.hand(s, c, each); err != nil {
			return err
		}
	}
}

// hand passes on the statements of a chunk, and the rows that follow it.
func (w *window) hand(s Statement, c *chunk, each func(Statement) error) error {
	ended := true
	if copyFromStdin.MatchString(s.SQL) {
		if err := w.fill(); err != nil {
			return err
		}
		s.Data, ended = w.takeCopyData()
	}
	if c.hasSQL || s.Fault != nil {
		for _, part := range splitUnterminated(s, c.terminated) {
			if err := each(finish(part)); err != nil {
				return err
			}
		}
	}
	for !ended {
		if err := w.fill(); err != nil {
			return err
		}
		rows := Statement{Line: w.line}
		if rows.Data, ended = w.takeCopyData(); rows.Data == "" {
			rows.Data = w.advance(len(w.text)) // a dump that was cut short
		}
		if err := each(rows); err != nil {
			return err
		}
	}
	return nil
}

func cutChunk(text string) *chunk {
	c := &chunk{}
	for c.end < len(text) && !c.terminated && c.fault == nil {
		rest := text[c.end:]
		if c.sql.Len() == 0 {
			c.start = c.end
			if strings.HasPrefix(rest, byteOrderMark) { // files that were joined
				c.end += len(byteOrderMark)
				continue
			}
		}
		length, err := script.TokenLength(rest)
		if err != nil {
			length, c.fault = len(rest), errUnclosed
		}
		if rest[0] == '\\' {
			c.end += c.takeCommand(rest[:length], rest[length:])
			continue
		}
		if c.hasSQL && rest[0] == '-' && text[c.end-1] == '\n' && sqlcHeader.MatchString(rest[:length]) {
			break // the query above it lacks its semicolon
		}
		c.take(rest[:length])
		c.end += length
	}
	return c
}

func (c *chunk) take(token string) {
	blank, lineComment := strings.TrimSpace(token) == "", strings.HasPrefix(token, "--")
	switch {
	case token == ";" && !c.nesting.InBody(): // even in parentheses, so that an open one cannot swallow the file
		c.terminated = true
	case c.sql.Len() == 0 && lineComment:
		c.above.WriteString(strings.TrimRight(token, " \t") + "\n")
	case c.sql.Len() == 0 && blank:
	case blank || lineComment:
		c.sql.WriteString(token)
	default:
		c.sql.WriteString(token)
		c.kept = c.sql.Len()
		isComment := strings.HasPrefix(token, "/*")
		if !isComment {
			c.hasSQL = true
			c.nesting.Follow(token)
		}
		if c.inQuotes == 0 && len(token) > 2 && (!isComment || c.fault != nil) {
			if at := endOfStatement.FindStringIndex(token); at != nil {
				c.inQuotes = c.end + at[0]
			}
		}
	}
}

// takeCommand skips a psql command, and returns how much of the text it spans.
func (c *chunk) takeCommand(command, rest string) int {
	switch {
	case sendsQuery.MatchString(command):
		c.terminated = true
	case strings.HasPrefix(command, `\;`):
		c.terminated = true
		return len(`\;`)
	case includesFile.MatchString(command) && !c.hasSQL:
		c.fault = errors.New(`psql's \i is not followed: give that file too`)
	case copyFromStdin.MatchString(command):
		return len(command) + len(copyData(rest))
	}
	return len(command)
}
