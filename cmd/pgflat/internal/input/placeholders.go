package input

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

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
		if token == "?" || token == "%" || token == ":" {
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
	return len(previous) == 1 && strings.ContainsAny(previous, "(,[=<>+-*/%|&~^#!?") ||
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
