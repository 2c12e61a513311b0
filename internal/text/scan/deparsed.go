package scan

import (
	"slices"
	"strings"
)

// UnchainSetOperations turns the deparser's ((a UNION b) UNION c) UNION d into
// a UNION b UNION c UNION d, which no change to the tree can make it print.
func UnchainSetOperations(sql string) string {
	if strings.Count(sql, " UNION ")+strings.Count(sql, " INTERSECT ")+strings.Count(sql, " EXCEPT ") < 2 {
		return sql
	}
	var out strings.Builder
	from := 0
	for _, i := range needlessParentheses(sql) {
		out.WriteString(sql[from:i])
		from = i + 1
	}
	return out.String() + sql[from:]
}

// group is a pair of parentheses that may hold the left side of a set operation.
type group struct {
	open, close int
	startsQuery bool   // nothing but a parenthesis precedes it
	operator    string // the last set operation directly within it
	hasClauses  bool   // WITH, ORDER BY, LIMIT or the like applies to the whole
}

func needlessParentheses(sql string) (positions []int) {
	open, last := []group{{}}, wordNone
	var closed group
	for t := range tokens(sql) {
		top, text := &open[len(open)-1], sql[t.Start:t.End]
		switch {
		case t.word == wordOpen:
			open = append(open, group{open: t.Start, startsQuery: last == wordNone || last == wordOpen})
		case t.word == wordClose && len(open) > 1:
			closed, open = *top, open[:len(open)-1]
			closed.close = t.Start
		case t.word == wordSetOperation:
			top.operator = text
			if last == wordClose && closed.startsQuery && !closed.hasClauses && closed.operator == text {
				positions = append(positions, closed.open, closed.close)
			}
		case t.word == wordWith, t.word == wordOrder, t.word == wordClause && isOneOf(text, "limit", "offset", "fetch", "for"):
			top.hasClauses = true
		}
		last = t.word
	}
	slices.Sort(positions)
	return positions
}

// UnquoteJSON spells the type json as the build with cgo does. PostgreSQL 17 made the word a keyword.
func UnquoteJSON(sql string) string {
	if !strings.Contains(sql, `"json"`) {
		return sql
	}
	var out strings.Builder
	copied := 0
	for t := range tokens(sql) {
		if sql[t.Start:t.End] == `"json"` && at(sql, t.End) != '(' {
			out.WriteString(sql[copied:t.Start] + "json")
			copied = t.End
		}
	}
	return out.String() + sql[copied:]
}
