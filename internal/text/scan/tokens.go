package scan

import (
	"iter"
	"strings"
)

// token is a word, a mark, a literal or a comment.
type token struct {
	Span
	word    word
	literal bool
	comment bool
}

// tokens splits any text. A malformed literal counts as a literal.
func tokens(sql string) iter.Seq[token] {
	return func(yield func(token) bool) {
		last := wordNone
		for i := endOfSpace(sql, 0); i < len(sql); {
			t := tokenAt(sql, i)
			if last == wordDot && t.word >= wordSyntax {
				t.word = wordName
			}
			if !yield(t) {
				return
			}
			if !t.comment {
				last = t.word
			}
			i = endOfSpace(sql, t.End)
		}
	}
}

func tokenAt(sql string, i int) token {
	mark := func(end int, w word) token { return token{Span: Span{i, end}, word: w} }
	literal := func(l Literal) token { return token{Span: Span{i, l.End}, word: wordValue, literal: true} }
	switch next := at(sql, i+1); classes[sql[i]] {
	case classLetter:
		if prefix := stringPrefix(sql, i); prefix > 0 {
			return literal(scanString(sql, i, prefix))
		}
		if sql[i]|0x20 == 'u' && strings.HasPrefix(sql[i+1:], `&"`) {
			end, _ := endOfQuotedName(sql, i+2)
			return mark(end, wordName)
		}
		end := endOfWord(sql, i)
		return mark(end, keywords.find(sql, i, end))
	case classDoubleQuote:
		end, _ := endOfQuotedName(sql, i)
		return mark(end, wordName)
	case classDigit:
		return literal(scanNumber(sql, i))
	case classQuote:
		return literal(scanString(sql, i, 0))
	case classDollar:
		if !isDigit(next) {
			return literal(scanDollarString(sql, i))
		}
		end, _ := endOfParameter(sql, i)
		return mark(end, wordValue)
	case classDot:
		if isDigit(next) {
			return literal(scanNumber(sql, i))
		}
		if next == '.' {
			return mark(i+2, wordOperator)
		}
		return mark(i+1, wordDot)
	case classColon:
		if next == ':' {
			return mark(i+2, wordCast)
		}
		if next == '=' {
			return mark(i+2, wordOperator)
		}
	case classOperator:
		if !startsComment(sql, i) {
			return mark(endOfOperator(sql, i), wordOperator)
		}
		end, _ := endOfComment(sql, i)
		return token{Span: Span{i, end}, comment: true}
	case classComma:
		return mark(i+1, wordComma)
	case classOpen:
		return mark(i+1, wordOpen)
	case classClose:
		return mark(i+1, wordClose)
	case classSemicolon:
		return mark(i+1, wordNone)
	}
	return mark(i+1, wordOperator)
}
