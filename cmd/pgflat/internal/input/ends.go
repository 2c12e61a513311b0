package input

import (
	"errors"
	"regexp"
	"strings"

	"github.com/pgflat/pgflat/internal/text/scan"
)

const clauses = `FROM|WHERE|AND|OR|ON|JOIN|(?:LEFT|RIGHT|FULL|INNER|CROSS)(?: OUTER)? JOIN|GROUP BY|ORDER BY|HAVING|LIMIT|OFFSET|UNION|INTERSECT|EXCEPT|VALUES|SET|USING|RETURNING`

var (
	startsWithClause = regexp.MustCompile(`^(?:[),]|(?i:` + clauses + `)(?:[\s(]|$))`)
	// Amid other text, only capitals tell SQL from prose.
	holdsClause = regexp.MustCompile(`\b(?:` + clauses + `)\b`)
	strayClause = regexp.MustCompile(`\n[ \t]*(?:` + clauses + `|where)\b`)
	indented    = regexp.MustCompile(`^\s+[^\s↳]`)
	loneWord    = regexp.MustCompile(`^[A-Za-z]+$`)
	lastKeyword = regexp.MustCompile(`(?i)^(asc|desc|end|nowait|update|share)$`)
	dated       = regexp.MustCompile(`^[^'"]{0,48}?\b\d\d:\d\d:\d\d`)
	cutMark     = regexp.MustCompile(`(?i)(\.\.\.|[\[(<]truncated[^\n']*[\])>])\s*$`)
)

func isDated(line string) bool { return dated.MatchString(line) }

// looksCut finds the marks that viewers and collectors leave where they shorten a text. Some of them would parse.
func looksCut(sql string) bool {
	const ellipsis = "…"
	if !strings.Contains(sql, ellipsis) && !cutMark.MatchString(sql[max(0, len(sql)-100):]) {
		return false
	}
	var code strings.Builder
	for _, token := range tokens(sql) {
		if !isQuoted(token) && !isComment(token) {
			code.WriteString(token)
		}
	}
	return strings.Contains(code.String(), ellipsis) || cutMark.MatchString(code.String())
}

// cutLoggedSQL parts the statements at the start of text from what a program wrote after them.
func cutLoggedSQL(text string) (sql, rest string) {
	start := 0
	for at, token := range tokens(text) {
		isSuffix := (token == " " || token == "\t") && (at == 0 || text[at-1] != ' ') && ormSuffix.MatchString(text[at:min(len(text), at+200)])
		if token != ";" && !isSuffix {
			continue
		}
		end := start + lengthOfStatement(text[start:at])
		if end < at || isSuffix {
			return text[:end], text[end:]
		}
		if start = at + 1; !startsAsDML.MatchString(text[start:]) {
			return text[:start], text[start:]
		}
	}
	end := start + lengthOfStatement(text[start:])
	return text[:end], text[end:]
}

// lengthOfStatement asks the parser how many lines of text belong to the statement that starts it,
// since an ORM logs the line breaks of a statement with nothing to tell them from the end of it.
func lengthOfStatement(text string) int {
	lines := strings.Split(text, "\n")
	first := strings.Count(text[:len(text)-len(strings.TrimLeft(text, " \t\n"))], "\n")
	for len(lines) > first+1 {
		count := fewerLines(lines, first)
		if count == len(lines) {
			break
		}
		lines = lines[:count]
	}
	return len(strings.Join(lines, "\n"))
}

// fewerLines returns how many lines are left without those that are plainly not the statement's.
func fewerLines(lines []string, first int) int {
	last := len(lines) - 1
	if strings.TrimSpace(lines[last]) == "" {
		return last
	}
	bad, refused := refusedLine(lines)
	switch {
	case !refused || bad > last: // a word such as "done" would pass for an alias
		if loneWord.MatchString(lines[last]) && !lastKeyword.MatchString(lines[last]) && !mayBeSQL(lines[last]) {
			if _, unfinished := refusedLine(lines[:last]); !unfinished {
				return last
			}
		}
		return len(lines)
	case bad > first && !isFaultyPart(lines[bad], lines[:bad]):
		return bad
	}
	// A faulty statement, or one that is newer than the parser, is reported with all its lines.
	count := max(bad, first) + 1
	for count < len(lines) && mayBeSQL(lines[count]) {
		count++
	}
	return count
}

// isFaultyPart tells a line of the statement that the parser refuses from the program's next line, which may be indented too.
func isFaultyPart(line string, before []string) bool {
	if !mayBeSQL(line) {
		return false
	}
	_, unfinished := refusedLine(before)
	return unfinished || startsWithClause.MatchString(strings.TrimSpace(line))
}

func mayBeSQL(line string) bool {
	return (startsWithClause.MatchString(line) || indented.MatchString(line)) && !isDated(line)
}

// refusedLine returns the line, from 0, in which the parser finds a syntax error. It is past the last if the statement is unfinished.
func refusedLine(lines []string) (line int, refused bool) {
	sql := numberPlaceholders(withNamedParameters(strings.Join(lines, "\n")))
	err := parseError(sql)
	var at *scan.SyntaxError
	if !errors.As(err, &at) {
		return len(lines) - 1, errors.Is(err, scan.ErrSyntax)
	}
	characters := []rune(sql)
	if at.Position > len(characters) {
		return len(lines), true
	}
	return strings.Count(string(characters[:max(0, at.Position-1)]), "\n"), true
}
