package scan

import "strings"

// Literal is one constant token, without its sign: sql[Start:End].
type Literal struct {
	Start, End int
	Kind       LiteralKind
}

// LiteralKind groups the literals that PostgreSQL types alike, so that one can stand in for another.
type LiteralKind uint8

// The kinds of literal.
const (
	malformed LiteralKind = iota
	Int32
	Int64
	Numeric
	String
	// Verbatim is a literal that is never swapped, so its text is part of the
	// shape: one whose type depends on its sign, a number in another base or
	// with underscores, and a string that is continued on another line, has a
	// prefix other than E, or spells a character by its code.
	Verbatim
)

// stringPrefix returns the length of the prefix (E, B, X, N or U&) of a string that starts at i, or 0.
func stringPrefix(sql string, i int) int {
	switch sql[i] | 0x20 {
	case 'e', 'b', 'x', 'n':
		if at(sql, i+1) == '\'' {
			return 1
		}
	case 'u':
		if at(sql, i+1) == '&' && at(sql, i+2) == '\'' {
			return 2
		}
	}
	return 0
}

// scanString reads the string at start, whose opening quote follows a prefix of the given length.
func scanString(sql string, start, prefix int) Literal {
	letter := sql[start] | 0x20
	escapes, bits := letter == 'e', letter == 'b' || letter == 'x'
	kind := String
	if prefix > 0 && !escapes {
		kind = Verbatim
	}
	for i := start + prefix + 1; i < len(sql); i++ {
		if !escapes {
			i += max(0, strings.IndexByte(sql[i:], '\''))
		}
		switch {
		case sql[i] == '\\' && escapes:
			i++
			if b := at(sql, i); isDigit(b) || b == 'x' || b == 'v' || b|0x20 == 'u' {
				kind = Verbatim
			}
		case sql[i] != '\'':
			if !escapes {
				return Literal{start, len(sql), malformed}
			}
		case at(sql, i+1) == '\'' && !bits:
			i++
		default:
			quote, continued := continuation(sql, i+1)
			if !continued {
				return Literal{start, i + 1, kind}
			}
			i, kind = quote, Verbatim
		}
	}
	return Literal{start, len(sql), malformed}
}

// continuation finds the quote that carries a string on, after white space with a line break in it.
func continuation(sql string, i int) (quote int, ok bool) {
	for broken := false; ; {
		switch b := at(sql, i); {
		case classes[b] == classSpace:
			broken = broken || b == '\n' || b == '\r'
			i++
		case b == '-' && at(sql, i+1) == '-':
			i = endOfLine(sql, i)
		default:
			return i, broken && b == '\''
		}
	}
}

// scanDollarString reads $tag$...$tag$. A dollar sign that opens no string is malformed.
func scanDollarString(sql string, start int) Literal {
	i := start + 1
	for b := at(sql, i); inWord[b] && b != '$'; b = at(sql, i) {
		i++
	}
	if at(sql, i) != '$' {
		return Literal{start, start + 1, malformed}
	}
	tag := sql[start : i+1]
	length := strings.Index(sql[i+1:], tag)
	if length < 0 {
		return Literal{start, len(sql), malformed}
	}
	return Literal{start, start + length + 2*len(tag), String}
}

// scanNumber takes the position of a digit, or of a point before one.
func scanNumber(sql string, start int) Literal {
	if end := endOfOtherBase(sql, start); end > start {
		return closeNumber(sql, start, end, Verbatim)
	}
	whole, spaced := endOfDigits(sql, start, false)
	end := whole
	if at(sql, end) == '.' && at(sql, end+1) != '.' {
		end, spaced = endOfDigits(sql, end+1, spaced)
	}
	if at(sql, end)|0x20 == 'e' {
		exponent := end + 1
		if sign := at(sql, exponent); sign == '+' || sign == '-' {
			exponent++
		}
		if isDigit(at(sql, exponent)) {
			end, spaced = endOfDigits(sql, exponent, spaced)
		}
	}
	switch {
	case spaced:
		return closeNumber(sql, start, end, Verbatim)
	case end > whole:
		return closeNumber(sql, start, end, Numeric)
	}
	return closeNumber(sql, start, end, integerKind(sql[start:end]))
}

// closeNumber refuses a number that runs into a word.
func closeNumber(sql string, start, end int, kind LiteralKind) Literal {
	if classes[at(sql, end)] == classLetter {
		return Literal{start, endOfWord(sql, end), malformed}
	}
	return Literal{start, end, kind}
}

// endOfDigits also reports whether an underscore has been seen.
func endOfDigits(sql string, i int, spaced bool) (int, bool) {
	for isDigit(at(sql, i)) {
		if i++; at(sql, i) == '_' && isDigit(at(sql, i+1)) {
			i, spaced = i+1, true
		}
	}
	return i, spaced
}

// endOfOtherBase returns start unless a hexadecimal, octal or binary integer stands there.
func endOfOtherBase(sql string, start int) int {
	if sql[start] != '0' {
		return start
	}
	var digits string
	switch at(sql, start+1) | 0x20 {
	case 'x':
		digits = "0123456789abcdefABCDEF"
	case 'o':
		digits = "01234567"
	case 'b':
		digits = "01"
	}
	for end, i := start, start+2; ; end = i {
		if at(sql, i) == '_' {
			i++
		}
		if strings.IndexByte(digits, at(sql, i)) < 0 {
			return end
		}
		i++
	}
}

func integerKind(digits string) LiteralKind {
	const past32, past64 = "2147483648", "9223372036854775808"
	if len(digits) < len(past32) {
		return Int32
	}
	digits = strings.TrimLeft(digits, "0")
	below := func(bound string) bool {
		return len(digits) < len(bound) || len(digits) == len(bound) && digits < bound
	}
	switch {
	case digits == past32, digits == past64:
		return Verbatim // negated, it fits the narrower type
	case below(past32):
		return Int32
	case below(past64):
		return Int64
	}
	return Numeric
}

// dependsOnVersion finds E'\v', which is a v up to PostgreSQL 16 and a vertical tab from 17.
func dependsOnVersion(literal string) bool {
	return literal[0]|0x20 == 'e' && strings.Contains(strings.ReplaceAll(literal, `\\`, ""), `\v`)
}

// NumberKind returns the kind of the number that digits starts with.
func NumberKind(digits string) LiteralKind { return scanNumber(digits, 0).Kind }
