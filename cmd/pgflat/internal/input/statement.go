package input

import (
	"errors"
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/pgflat/pgflat/internal/text/script"
)

// finish checks a statement's characters, and brings it into PostgreSQL's spelling.
func finish(s Statement) Statement {
	if s.Fault == nil {
		s.Fault = checkCharacters(s.SQL, s.Line)
	}
	if s.Fault != nil {
		return s
	}
	s = expandSQLC(s)
	s.SQL = numberPlaceholders(s.SQL)
	s.Above = strings.ToValidUTF8(s.Above, "\uFFFD")
	if strings.Contains(s.Above, "args:") {
		if noted, err := script.Parse(s.Above + "SELECT"); err == nil && len(noted) == 1 {
			s.Args = noted[0].Args
		} else {
			s.Fault = errors.New(`"-- args:" above this statement wants a JSON array such as [1, "a"]`)
		}
	}
	return s
}

// lookalikes come in with text that is copied from a page or a word processor.
// PostgreSQL takes them for letters, and its own error hides the cause.
var lookalikes = map[rune]string{
	'\u00A0': "a no-break space", '\u202F': "a no-break space", '\u3000': "a wide space",
	'\u200B': "a zero-width space", '\uFEFF': "a byte-order mark",
	'‘': "a curly quote", '’': "a curly quote", '“': "a curly quote", '”': "a curly quote", '−': "a minus sign",
}

func checkCharacters(sql string, line int) error {
	if !strings.ContainsFunc(sql, func(r rune) bool { return r == 0 || r >= utf8.RuneSelf }) {
		return nil
	}
	for i, text := range strings.Split(sql, "\n") {
		if !utf8.ValidString(text) {
			return fmt.Errorf("line %d is not UTF-8: save the file as UTF-8, or name its encoding, as in --encoding windows-1252", line+i)
		}
		if strings.ContainsRune(text, 0) {
			return fmt.Errorf("line %d holds a NUL byte", line+i)
		}
	}
	for _, token := range tokens(sql) {
		if !isQuoted(token) && !isComment(token) {
			for _, r := range token {
				if name, ok := lookalikes[r]; ok {
					return fmt.Errorf("line %d holds %s (%U) outside quotes: type the plain character", line, name, r)
				}
			}
		}
		line += strings.Count(token, "\n")
	}
	return nil
}

// tokens yields each token with its offset. What follows an unclosed quote is one token.
func tokens(sql string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for at := 0; at < len(sql); {
			length, err := script.TokenLength(sql[at:])
			if err != nil {
				length = len(sql) - at
			}
			if !yield(at, sql[at:at+length]) {
				return
			}
			at += length
		}
	}
}

func isQuoted(token string) bool { return len(token) > 1 && strings.ContainsAny(token[:2], `'"$`) }

func isComment(token string) bool {
	return strings.HasPrefix(token, "--") || strings.HasPrefix(token, "/*")
}
