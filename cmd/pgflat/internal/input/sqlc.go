package input

import (
	"fmt"
	"regexp"
	"strings"
)

var (
	// sqlcHeader names a query in a file of sqlc's.
	sqlcHeader = regexp.MustCompile(`(?m)^(?:--|/\*)\s*name:\s*\w+\s+:[a-z]+\b`)
	sqlcMacro  = regexp.MustCompile(`(?i)^sqlc\.(n?arg|slice|embed)\s*\(\s*('[^']*'|(?:"[^"]*"|[\pL\pN_.])+)\s*\)`)
	atName     = regexp.MustCompile(`^@([\pL_][\pL\pN_]*)`)
)

// expandSQLC spells a query as sqlc sends it. Since that loses the parameters' names, comments above it keep them.
func expandSQLC(s Statement) Statement {
	isQuery := sqlcHeader.MatchString(s.Above) || sqlcHeader.MatchString(s.SQL)
	if !isQuery && !strings.Contains(strings.ToLower(s.SQL), "sqlc.") {
		return s
	}
	var spellings []string
	first := HighestParameter(s.SQL) + 1
	s.SQL, spellings = numberNames(s.SQL, isQuery)
	for i, spelling := range spellings {
		s.Above += fmt.Sprintf("-- $%d is %s\n", first+i, strings.Join(strings.Fields(spelling), " "))
	}
	return s
}

// withNamedParameters numbers the @name of pgx's NamedArgs, of GORM and of Npgsql.
func withNamedParameters(sql string) string {
	if strings.Contains(sql, "@") {
		sql, _ = numberNames(sql, true)
	}
	return sql
}

// numberNames expands sqlc's macros, and returns how each new parameter was first spelled.
// To PostgreSQL @name is an absolute value, so it is a parameter only where the caller knows so.
func numberNames(sql string, atNames bool) (numbered string, spellings []string) {
	var out strings.Builder
	numbers, copied, highest := map[string]int{}, 0, HighestParameter(sql)
	for at, token := range tokens(sql) {
		var match []string
		switch {
		case at < copied:
		case strings.EqualFold(token, "sqlc"):
			match = sqlcMacro.FindStringSubmatch(sql[at:])
		case token == "@" && atNames && (at == 0 || !strings.ContainsAny(sql[at-1:at], "<@^")): // <@, @@ and ^@ are operators
			match = atName.FindStringSubmatch(sql[at:])
		}
		if match == nil {
			continue
		}
		out.WriteString(sql[copied:at])
		copied = at + len(match[0])
		name := match[len(match)-1]
		if token != "@" && strings.EqualFold(match[1], "embed") {
			out.WriteString(name + ".*")
			continue
		}
		if name = strings.Trim(name, `'"`); numbers[name] == 0 {
			spellings = append(spellings, match[0])
			numbers[name] = highest + len(spellings)
		}
		if at > 0 {
			out.WriteString(spaceAfterWord(sql[:at]))
		}
		fmt.Fprintf(&out, "$%d", numbers[name])
	}
	return out.String() + sql[copied:], spellings
}
