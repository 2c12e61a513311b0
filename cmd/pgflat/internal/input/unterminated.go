package input

import (
	"regexp"
	"strings"

	"github.com/pgflat/pgflat/pgast"
)

var startOfQuery = regexp.MustCompile(`(?i)^(select|with|insert|update|delete)\b`)

// splitUnterminated parts queries that stand under one another with no
// semicolons, as those pasted from a log do.
func splitUnterminated(s Statement, terminated bool) []Statement {
	lines := strings.SplitAfter(s.SQL, "\n")
	starts := []int{}
	for i, line := range lines {
		if i > 0 && startOfQuery.MatchString(line) {
			starts = append(starts, i)
		}
	}
	if len(starts) == 0 || s.Fault != nil || parseError(s.SQL) == nil {
		return []Statement{s}
	}
	// Past this many failures the text is no list of queries, and each further try costs more.
	const mostTries = 50
	var parts []Statement
	from, tries := 0, 0
	for _, i := range starts {
		sql := strings.TrimSpace(strings.Join(lines[from:i], ""))
		// A bad query on a line of its own is a part too, where no semicolon says otherwise.
		if parseError(sql) == nil || !terminated && i == from+1 && isWholeLine(sql) {
			parts = append(parts, Statement{SQL: withoutLastComment(sql), Above: s.Above, Line: s.Line + from, Calls: 1})
			from, tries, s.Above = i, 0, ""
		} else if tries++; tries > mostTries {
			break
		}
	}
	s.SQL, s.Line = strings.Join(lines[from:], ""), s.Line+from
	return append(parts, s)
}

var continuesBelow = regexp.MustCompile(`(?i)^(insert|with)\b|(\(|\b(union|all|except|intersect))$`)

func isWholeLine(sql string) bool {
	return startOfQuery.MatchString(sql) && !continuesBelow.MatchString(sql)
}

func withoutLastComment(sql string) string {
	c := cutChunk(sql)
	return c.sql.String()[:c.kept]
}

func parseError(sql string) error {
	_, err := pgast.Parse(numberPlaceholders(sql))
	return err
}
