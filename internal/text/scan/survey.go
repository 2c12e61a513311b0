// Package scan reads SQL text without the parser: its features, its shape, its depth and its layout.
package scan

import "strings"

// Feature is a set of constructs. A statement may be said to have one that it lacks.
type Feature uint16

// The features of a statement.
const (
	Subquery      Feature = 1 << iota // a SELECT, VALUES or TABLE within anything, INSERT ... SELECT too
	Join                              // JOIN, a comma in FROM, UPDATE ... FROM or DELETE ... USING
	Distinct                          // DISTINCT, in a SELECT or an aggregate
	GroupBy                           // GROUP BY
	With                              // a common table expression
	SetOperation                      // UNION, INTERSECT or EXCEPT
	Disjunction                       // OR
	OrderBy                           // ORDER BY
	Computation                       // an operator, cast or function that may stand between a column and its index
	Call                              // a call of a function or an aggregate
	Hint                              // a planner hint, /*+ ... */
	OptOut                            // the comment /* pgflat:off */
	NamedArgument                     // @name, as pgx.NamedArgs has it
	Several                           // more than one statement
	CountOfValue                      // count of anything but * or a number
)

// Verb is the kind of a statement, or of the first of several.
type Verb uint8

// The kinds of statement. One that starts with WITH has the verb of its main part.
const (
	VerbOther  Verb = iota
	VerbSelect      // VALUES and TABLE too
	VerbInsert
	VerbUpdate
	VerbDelete
	VerbMerge
	VerbTransactionControl // BEGIN, COMMIT, ROLLBACK, SAVEPOINT and their like
)

// IsQuery reports whether the statement reads or writes rows, as opposed to being a command such as BEGIN or SET.
func (v Verb) IsQuery() bool { return v != VerbOther && v != VerbTransactionControl }

// Summary is what a statement's words tell, with no parse.
type Summary struct {
	Verb     Verb
	Features Feature
	// MayChangeState is false only if the statement is known to leave schema and
	// session alone. It is true for DDL, SET, DO, CALL, SELECT INTO, several
	// statements, and a call of any function but the harmless built-in ones.
	// Setting a program's own variable, or a timeout, does not count.
	MayChangeState bool
	// Writes is true of an INSERT, UPDATE, DELETE or MERGE, also within WITH.
	Writes bool
}

// Survey sums up any text in one pass, without allocating.
func Survey(sql string) Summary {
	p := pass{sql: sql}
	p.run(0)
	return p.Summary
}

// pass is one reading of a statement, for Survey or for Shape.Scan.
type pass struct {
	Summary
	sql       string
	shape     *Shape // nil in a survey
	malformed bool
	filters   bool // a WHERE has been read

	depth  int
	levels [64]level // by depth, which wraps round

	name       Span // the last word or quoted name
	schema     Span // the one before it
	qualified  bool // a dot stands between the two
	beforeName word // what precedes the name, with all its qualifiers
}

func (p *pass) run(i int) {
	sql, last := p.sql, wordNone
	p.readVerb(i)
	for uint(i) < uint(len(sql)) {
		b := sql[i]
		if b == ' ' && at(sql, i+1) > ' ' {
			i++
			b = sql[i]
		}
		switch classes[b] {
		case classSpace:
			if i++; p.shape != nil {
				i = p.shape.addGap(sql, i-1, i)
			}
		case classLetter:
			i, last = p.word(i, last)
		case classDoubleQuote:
			end, closed := endOfQuotedName(sql, i)
			p.malformed = p.malformed || !closed
			p.noteName(i, end, last)
			i, last = end, wordName
		case classDigit:
			i, last = p.literal(scanNumber(sql, i), last), wordValue
		case classQuote:
			i, last = p.literal(scanString(sql, i, 0), last), wordValue
		case classDollar:
			i, last = p.dollar(i, last), wordValue
		case classDot:
			i, last = p.dot(i, last)
		case classComma:
			if *p.level()&inFrom != 0 {
				p.Features |= Join
			}
			i, last = i+1, wordComma
		case classOpen:
			p.noteWrapper()
			p.open(b, last)
			i, last = i+1, wordOpen
		case classClose:
			i, last = i+1, p.close()
		case classOperator:
			i, last = p.operator(i, last)
		case classColon:
			ofValue := last == wordValue
			if i, last = i+1, wordOperator; at(sql, i) == ':' {
				i, last = i+1, wordCast
				p.noteCast(i, ofValue)
			}
		case classSemicolon:
			i, last = p.semicolon(i), wordNone
		default:
			i, p.malformed = i+1, true
		}
	}
	p.MayChangeState = p.MayChangeState || p.malformed
}

func (p *pass) word(start int, last word) (int, word) {
	sql := p.sql
	end := endOfWord(sql, start+1)
	if end == start+1 {
		if prefix := stringPrefix(sql, start); prefix > 0 {
			return p.literal(scanString(sql, start, prefix), last), wordValue
		}
	}
	p.noteName(start, end, last)
	if last == wordDot || !mayBeKeyword(sql[start], end-start) {
		return end, wordName
	}
	w := keywords.find(sql, start, end)
	if w > wordInfix {
		w = p.keyword(w, last)
	}
	return end, w
}

func (p *pass) noteName(start, end int, last word) {
	if p.qualified = last == wordDot; p.qualified {
		p.schema = p.name
	} else {
		p.beforeName = last
	}
	p.name = Span{start, end}
}

func (p *pass) literal(l Literal, last word) int {
	p.noteIf(p.filters && l.Kind == Numeric, Computation)
	if l.Kind == malformed {
		p.malformed = true
	} else if p.shape != nil {
		if last == wordUescape {
			l.Kind = Verbatim
		}
		p.shape.addLiteral(p.sql, l)
	}
	return l.End
}

func (p *pass) dollar(i int, last word) int {
	if !isDigit(at(p.sql, i+1)) {
		return p.literal(scanDollarString(p.sql, i), last)
	}
	end, valid := endOfParameter(p.sql, i)
	p.malformed = p.malformed || !valid
	return end
}

func (p *pass) dot(i int, last word) (int, word) {
	switch next := at(p.sql, i+1); {
	case isDigit(next):
		return p.literal(scanNumber(p.sql, i), last), wordValue
	case next == '.':
		return i + 2, wordOperator
	}
	return i + 1, wordDot
}

// operator reads one character of an operator, or a whole comment.
func (p *pass) operator(i int, last word) (int, word) {
	if startsComment(p.sql, i) {
		return p.comment(i), last
	}
	p.noteOperator(i, last)
	if p.sql[i] == '@' && classes[at(p.sql, i+1)] == classLetter {
		p.Features |= NamedArgument
	}
	return i + 1, wordOperator
}

func (p *pass) comment(start int) int {
	end, closed := endOfComment(p.sql, start)
	p.malformed = p.malformed || !closed
	text := p.sql[start:end]
	if strings.HasPrefix(text, "/*+") {
		p.Features |= Hint
	}
	if strings.Contains(text, "pgflat:off") {
		p.Features |= OptOut
	}
	if p.shape == nil {
		return end
	}
	p.shape.Comments = append(p.shape.Comments, Span{start, end})
	return p.shape.addGap(p.sql, start, end)
}

func (p *pass) semicolon(i int) int {
	if p.Features&Several == 0 {
		if next := skipBlank(p.sql, i+1); next < len(p.sql) && p.sql[next] != ';' {
			p.Features |= Several
			p.MayChangeState = true
		}
	}
	return i + 1
}
