package input

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pgflat/pgflat/internal/script"
)

// finish checks a statement's characters, and brings it into PostgreSQL's spelling.
func finish(s Statement) Statement {
	if s.Fault == nil {
		s.Fault = checkCharacters(s.SQL, s.Line)
	}
	if s.Fault != nil {
		return s
	}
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

var (
	placeholder = regexp.MustCompile(`^(\?\d*|%s\b|%\(\w+\)s|:[A-Za-z_]\w*|:'\w+')`)
	parameter   = regexp.MustCompile(`^\$(\d{1,5})`)
	// beforeValue lists the keywords that a value may follow. After any other
	// word, ? is jsonb's operator.
	beforeValue = strings.Fields(`all and any between by case distinct else escape first for from having ilike in
		like limit next not offset on or returning select then to values when where zone`)
)

// numberPlaceholders turns ?, ?1, %s, %(name)s and :name into $1, $2..., wherever
// a value is expected, and JDBC's ?? into the operator that it stands for.
func numberPlaceholders(sql string) string {
	if !strings.ContainsAny(sql, "?%:") {
		return sql
	}
	var out strings.Builder
	numbers := map[string]int{}
	last, copied := HighestParameter(sql), 0
	previous, qualified := "", false
	for at, token := range tokens(sql) {
		if at < copied || isComment(token) || strings.TrimSpace(token) == "" {
			continue
		}
		var found string
		if strings.Contains("?%:", token) {
			found = placeholder.FindString(sql[at:])
		}
		switch {
		case strings.HasPrefix(sql[at:], "??"):
			out.WriteString(sql[copied : at+1])
			copied = at + len("??")
		case found != "" && !qualified && expectsValue(previous, token):
			if found == "?" || found == "%s" || numbers[found] == 0 {
				last++
				numbers[found] = last
			}
			fmt.Fprintf(&out, "%s%s$%d", sql[copied:at], spaceAfterWord(sql[:at]), numbers[found])
			copied, token = at+len(found), "0"
		}
		previous, qualified = token, previous == "."
	}
	return out.String() + sql[copied:]
}

func expectsValue(previous, token string) bool {
	if token == ":" && previous == "[" { // a slice, as in a[:n]
		return false
	}
	return len(previous) == 1 && strings.Contains("(,[=<>+-*/%|&~^#!?", previous) ||
		slices.Contains(beforeValue, strings.ToLower(previous))
}

// spaceAfterWord keeps LIMIT? from becoming the name LIMIT$1.
func spaceAfterWord(before string) string {
	if last := before[len(before)-1] | 0x20; 'a' <= last && last <= 'z' {
		return " "
	}
	return ""
}

// HighestParameter returns the number of values that sql takes.
func HighestParameter(sql string) (highest int) {
	if !strings.Contains(sql, "$") {
		return 0
	}
	for at, token := range tokens(sql) {
		if token != "$" {
			continue
		}
		if match := parameter.FindStringSubmatch(sql[at:]); match != nil {
			number, _ := strconv.Atoi(match[1]) // five digits at most
			highest = max(highest, number)
		}
	}
	return highest
}
