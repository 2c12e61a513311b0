package scan

import "strings"

// class says what a byte can begin. The functions of this file each find the
// end of one kind of token, by the rules of PostgreSQL 16's lexer with
// standard_conforming_strings on. What is never closed runs to the text's end.
type class uint8

const (
	classInvalid class = iota
	classSpace
	classLetter
	classDigit
	classQuote
	classDoubleQuote
	classDollar
	classOperator
	classDot
	classColon
	classComma
	classSemicolon
	classOpen
	classClose
)

var classes, inWord = byteTables()

func byteTables() (classes [256]class, inWord [256]bool) {
	for members, c := range map[string]class{
		"\t\n \r\f": classSpace, "0123456789": classDigit, "'": classQuote, `"`: classDoubleQuote,
		"$": classDollar, "~!@#^&|`?+-*/%<>=": classOperator, ".": classDot, ":": classColon,
		",": classComma, ";": classSemicolon, "([": classOpen, ")]": classClose,
	} {
		for _, b := range []byte(members) {
			classes[b] = c
		}
	}
	for b := range classes {
		if b >= 0x80 || b == '_' || 'a' <= b|0x20 && b|0x20 <= 'z' {
			classes[b] = classLetter
		}
		inWord[b] = classes[b] == classLetter || classes[b] == classDigit || b == '$'
	}
	return classes, inWord
}

// at returns sql[i], or NUL past the end.
func at(sql string, i int) byte {
	if uint(i) < uint(len(sql)) {
		return sql[i]
	}
	return 0
}

func isDigit(b byte) bool { return b-'0' < 10 }

func endOfWord(sql string, i int) int {
	for uint(i) < uint(len(sql)) && inWord[sql[i]] {
		i++
	}
	return i
}

func endOfSpace(sql string, i int) int {
	for classes[at(sql, i)] == classSpace {
		i++
	}
	return i
}

func startsComment(sql string, i int) bool {
	return sql[i] == '-' && at(sql, i+1) == '-' || sql[i] == '/' && at(sql, i+1) == '*'
}

func endOfComment(sql string, i int) (end int, closed bool) {
	if sql[i] == '-' {
		return endOfLine(sql, i), true
	}
	depth := 1
	for i += 2; i+1 < len(sql); i++ {
		switch {
		case sql[i] == '/' && sql[i+1] == '*':
			depth++
			i++
		case sql[i] == '*' && sql[i+1] == '/':
			i++
			if depth--; depth == 0 {
				return i + 1, true
			}
		}
	}
	return len(sql), false
}

func endOfLine(sql string, i int) int {
	for i < len(sql) && sql[i] != '\n' && sql[i] != '\r' {
		i++
	}
	return i
}

// endOfQuotedName takes the position of the opening double quote.
func endOfQuotedName(sql string, i int) (end int, closed bool) {
	for end = i + 1; end < len(sql); end++ {
		if sql[end] != '"' {
			continue
		}
		if end++; at(sql, end) != '"' {
			return end, end > i+2
		}
	}
	return len(sql), false
}

// endOfOperator stops at a comment, and gives back a trailing sign unless the
// operator holds a character that SQL's own operators lack: a=-1 is a = -1.
func endOfOperator(sql string, i int) int {
	const longest = 64 // PostgreSQL refuses more, and +++...+ would take quadratic time
	end := i + 1
	for end-i < longest && classes[at(sql, end)] == classOperator && !startsComment(sql, end) {
		end++
	}
	if end > i+1 && !strings.ContainsAny(sql[i:end], "~!@#^&|`?%") {
		return i + max(1, len(strings.TrimRight(sql[i:end], "+-")))
	}
	return end
}

// endOfParameter takes the position of a dollar sign before a digit.
func endOfParameter(sql string, i int) (end int, valid bool) {
	for end = i + 1; isDigit(at(sql, end)); {
		end++
	}
	return end, classes[at(sql, end)] != classLetter
}

// skipBlank returns the position of the first token at or after i that is not a comment.
func skipBlank(sql string, i int) int {
	for i = endOfSpace(sql, i); i < len(sql) && startsComment(sql, i); i = endOfSpace(sql, i) {
		i, _ = endOfComment(sql, i)
	}
	return i
}

// InsertComment puts a comment before the first word of sql. Tools read those that stand at either end.
func InsertComment(sql, comment string) string {
	start := skipBlank(sql, 0)
	return sql[:start] + comment + sql[start:]
}
