package scan

import (
	"slices"
	"strings"
)

const (
	lineWidth  = 100
	indentStep = 2
	maxIndent  = 60 // keeps the output linear in the input
)

// Format lays sql out for reading: a clause a line, subqueries indented, and
// long lists and conditions broken. It changes only white space, and takes any text.
func Format(sql string) string {
	f := formatter{sql: sql, tokens: slices.Collect(tokens(sql)), blocks: []block{{query: true}}}
	for i := range f.tokens {
		f.write(i)
	}
	return f.out.String()
}

// block is the text within one pair of brackets.
type block struct {
	query   bool // it holds a statement, whose clauses each start a line
	indent  int  // of its clauses
	outer   int  // of the line that opened it
	long    bool // the current clause does not fit on a line
	with    bool // the current clause is WITH
	between bool // the next AND belongs to a BETWEEN
	cases   int  // open CASE expressions
}

type formatter struct {
	sql    string
	tokens []token
	blocks []block
	out    strings.Builder
	indent int // of the current line
}

func (f *formatter) wordAt(i int) word {
	if i < 0 || i >= len(f.tokens) {
		return wordNone
	}
	return f.tokens[i].word
}

func (f *formatter) text(i int) string { return f.sql[f.tokens[i].Start:f.tokens[i].End] }

func (f *formatter) write(i int) {
	indent, breaks := f.breakBefore(i)
	if i > 0 {
		gap := f.sql[f.tokens[i-1].End:f.tokens[i].Start]
		switch {
		case f.tokens[i].literal && f.followsLiteral(i):
			f.out.WriteString(gap) // a line break would join two strings
		case breaks:
			f.newLine(indent)
		case strings.HasPrefix(f.text(i-1), "--"):
			f.newLine(f.indent)
		case gap != "":
			f.out.WriteByte(' ')
		}
	}
	f.out.WriteString(f.text(i))
	if f.wordAt(i) == wordOpen {
		query := f.wordAt(i+1) == wordSelect || f.wordAt(i+1) == wordRows || f.wordAt(i+1) == wordWith ||
			f.wordAt(i-1) == wordAs && verbOf(f.wordAt(i+1)) != VerbOther
		f.blocks = append(f.blocks, block{query: query, indent: f.indent + indentStep, outer: f.indent})
	}
}

func (f *formatter) followsLiteral(i int) bool {
	return f.tokens[i-1].literal && f.text(i)[0] == '\''
}

func (f *formatter) newLine(indent int) {
	f.indent = min(indent, maxIndent)
	f.out.WriteByte('\n')
	f.out.WriteString(strings.Repeat(" ", f.indent))
}

// breakBefore decides whether token i starts a line, and how far in.
func (f *formatter) breakBefore(i int) (indent int, breaks bool) {
	b, w := &f.blocks[len(f.blocks)-1], f.wordAt(i)
	switch {
	case w == wordClose && len(f.blocks) > 1:
		f.blocks = f.blocks[:len(f.blocks)-1]
		return b.outer, b.query
	case w == wordSetOperation:
		return b.indent, true
	case !b.query:
		return 0, false
	case f.startsClause(i):
		b.long, b.with = b.indent+f.clauseWidth(i) > lineWidth, w == wordWith
		return b.indent, true
	case i > 0 && f.text(i-1) == ";":
		return 0, true
	case f.wordAt(i-1) == wordComma && b.with:
		return b.indent, true
	}
	return b.indent + indentStep, b.startsItem(f.wordAt(i-1), w) && b.long
}

// startsItem reports whether w starts an item of a list, or a term of a condition.
func (b *block) startsItem(last, w word) bool {
	switch {
	case w == wordCase:
		b.cases++
	case w == wordEnd && b.cases > 0:
		b.cases--
	case w == wordBetween:
		b.between = true
	case w == wordAnd && b.between:
		b.between = false
	case w == wordAnd, w == wordOr:
		return b.cases == 0
	}
	return last == wordComma
}

func (f *formatter) startsClause(i int) bool {
	last := f.wordAt(i - 1)
	switch f.wordAt(i) {
	case wordSelect, wordOrder, wordClause, wordSet:
		return last != wordAs
	case wordGroup:
		return last != wordWithin
	case wordFrom:
		return last != wordDistinct && last != wordDelete && f.wordAt(i+1) != wordNone &&
			!isOneOf(f.text(max(0, i-1)), "rows")
	case wordJoin:
		return last != wordJoinKind
	case wordJoinKind:
		return last != wordJoinKind && f.wordAt(i+1) != wordOpen
	case wordOn:
		return i+1 < len(f.tokens) && isOneOf(f.text(i+1), "conflict")
	case wordWith:
		return last == wordNone || last == wordOpen
	case wordRows, wordInsert, wordUpdate, wordDelete, wordMerge:
		return last == wordNone || last == wordOpen || last == wordClose
	}
	return false
}

// clauseWidth measures the clause that starts at token i, but no further than a line.
func (f *formatter) clauseWidth(i int) (width int) {
	for j, depth := i, 0; j < len(f.tokens) && width <= lineWidth; j++ {
		switch w := f.wordAt(j); {
		case w == wordOpen:
			depth++
		case w == wordClose && depth > 0:
			depth--
		case j > i && depth == 0 && (w == wordClose || w == wordSetOperation || f.startsClause(j)):
			return width
		}
		if j > i && f.tokens[j].Start > f.tokens[j-1].End {
			width++
		}
		width += len(f.text(j))
	}
	return width
}
