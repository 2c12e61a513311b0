package scan

import "strings"

// level is what a pass knows of the text within one pair of parentheses.
type level uint8

const (
	inWith        level = 1 << iota // among common table expressions, before the main verb
	inFrom                          // in a FROM list
	inUpdate                        // FROM will join to the target
	inDelete                        // USING will
	beforeOperand                   // DISTINCT ON (...) or OPERATOR(...): an expression follows, not an alias
)

func (p *pass) level() *level { return &p.levels[uint(p.depth)%uint(len(p.levels))] }

// wordAt returns the first word at or after i.
func wordAt(sql string, i int) string {
	i = skipBlank(sql, i)
	return sql[i:endOfWord(sql, i)]
}

func isOneOf(text string, words ...string) bool {
	for _, w := range words {
		if len(text) == len(w) && strings.EqualFold(text, w) {
			return true
		}
	}
	return false
}

func (p *pass) readVerb(i int) {
	for i = skipBlank(p.sql, i); at(p.sql, i) == '(' || at(p.sql, i) == ';'; {
		i = skipBlank(p.sql, i+1)
	}
	if i == len(p.sql) {
		return
	}
	end := endOfWord(p.sql, i+1)
	if p.Verb = verbOf(keywords.find(p.sql, i, end)); p.Verb != VerbOther {
		return
	}
	first := p.sql[i:end]
	if isOneOf(first, "begin", "commit", "rollback", "savepoint", "release", "start", "end", "abort") {
		second := wordAt(p.sql, end)
		p.Verb, p.MayChangeState = VerbTransactionControl, isOneOf(second, "prepared")
		return
	}
	p.MayChangeState = !isOneOf(first, "show") && (!isOneOf(first, "set", "reset") || !setsHarmlessly(p.sql, end))
}

func verbOf(w word) Verb {
	switch w {
	case wordSelect, wordRows, wordWith:
		return VerbSelect
	case wordInsert:
		return VerbInsert
	case wordUpdate:
		return VerbUpdate
	case wordDelete:
		return VerbDelete
	case wordMerge:
		return VerbMerge
	}
	return VerbOther
}

// keyword notes what w tells, and returns wordName if it is only a name here.
func (p *pass) keyword(w, last word) word {
	here := p.level()
	switch w {
	case wordSelect:
		p.noteIf(p.depth > 0 || p.Verb != VerbSelect, Subquery)
		*here &= beforeOperand
	case wordRows:
		p.noteIf(last == wordOpen, Subquery)
		*here &^= inWith
	case wordInsert, wordUpdate, wordDelete, wordMerge:
		return p.writingVerb(w, last)
	case wordFrom:
		if last != wordDistinct {
			p.noteIf(*here&inUpdate != 0, Join)
			*here |= inFrom
		}
	case wordUsing:
		p.noteIf(*here&inDelete != 0, Join)
	case wordClause:
		p.filters = p.filters || p.sql[p.name.Start]|0x20 == 'w' // WINDOW does no harm
		*here &^= inFrom | inWith
	case wordGroup:
		p.noteIf(last != wordWithin, GroupBy)
		*here &^= inFrom
	case wordOrder:
		p.Features |= OrderBy
		*here &^= inFrom | inWith
	case wordSetOperation:
		p.Features |= SetOperation
		*here &^= inFrom | inWith
	case wordJoin:
		p.Features |= Join
	case wordOr:
		p.Features |= Disjunction
	case wordDistinct:
		p.noteIf(last != wordIs && last != wordNot, Distinct)
		p.noteIf(last == wordNot && p.filters, Computation)
	case wordInto:
		p.MayChangeState = p.MayChangeState || last != wordInsert && last != wordMerge
	case wordWith:
		p.with(last)
	}
	return w
}

func (p *pass) noteIf(found bool, f Feature) {
	if found {
		p.Features |= f
	}
}

func (p *pass) with(last word) {
	next := wordAt(p.sql, p.name.End)
	if last == wordNone || last == wordOpen || !isOneOf(next, "time", "ordinality", "ties", "unique") {
		p.Features |= With
		*p.level() |= inWith
	}
}

// writingVerb reads INSERT, UPDATE, DELETE or MERGE, none of which is reserved.
func (p *pass) writingVerb(w, last word) word {
	here := p.level()
	afterWith := *here&inWith != 0 && (last == wordClose || last == wordName)
	if !afterWith && last != wordNone && last != wordOpen {
		return wordName
	}
	if afterWith && p.depth == 0 && p.Verb == VerbSelect && p.Features&Several == 0 {
		p.Verb = verbOf(w)
	}
	*here &^= inWith
	p.Writes = true
	switch w {
	case wordUpdate:
		*here |= inUpdate
		p.MayChangeState = p.MayChangeState || namesSettings(p.sql, p.name.End)
	case wordDelete:
		*here |= inDelete
	}
	return w
}

// namesSettings reports whether the target of an UPDATE, at i, may be pg_settings. That would be a SET.
func namesSettings(sql string, i int) bool {
	if i = skipBlank(sql, i); isOneOf(wordAt(sql, i), "only") {
		i = skipBlank(sql, i+len("only"))
	}
	if at(sql, i) == '(' {
		i = skipBlank(sql, i+1)
	}
	if at(sql, i) == '"' {
		i++
	}
	return isOneOf(sql[i:endOfWord(sql, i)], "pg_settings", "pg_catalog")
}

func (p *pass) open(bracket byte, last word) {
	if bracket == '(' && (last == wordName || last == wordJoinKind) && p.opensCall() {
		p.Features |= Call
		p.noteIf(p.countsValue(), CountOfValue)
		p.MayChangeState = p.MayChangeState || !p.callsHarmless()
	}
	if p.depth++; p.depth >= len(p.levels) {
		p.Features |= Join | Call
		p.MayChangeState = true
	}
	*p.level() = 0
	if last == wordOn || last == wordQualifiedOperator {
		*p.level() = beforeOperand
	}
}

func (p *pass) close() word {
	closed := *p.level()
	p.depth = max(0, p.depth-1)
	if closed&beforeOperand != 0 {
		return wordOperator
	}
	return wordClose
}

// countsValue reports whether the call that opens is a count of something that may be a column.
func (p *pass) countsValue() bool {
	if !isOneOf(p.sql[p.name.Start:p.name.End], "count", `"count"`) {
		return false
	}
	first := at(p.sql, skipBlank(p.sql, skipBlank(p.sql, p.name.End)+1))
	return first != '*' && (first < '0' || first > '9')
}

// opensCall tells a function's arguments from a list of columns or of type modifiers.
func (p *pass) opensCall() bool {
	switch p.beforeName {
	case wordInto, wordAs, wordCast, wordClose, wordWith, wordRecursive, wordOrdinality:
		return false
	case wordComma:
		return *p.level()&inWith == 0
	case wordName:
		return *p.level()&inFrom == 0
	}
	return true
}

func (p *pass) callsHarmless() bool {
	if p.qualified && !isOneOf(strings.Trim(p.sql[p.schema.Start:p.schema.End], `"`), "pg_catalog") {
		return false
	}
	name := p.sql[p.name.Start:p.name.End]
	if isOneOf(name, "set_config") {
		return configuresHarmlessly(p.sql, p.name.End)
	}
	if len(name) > 2 && name[0] == '"' {
		return harmless[name[1:len(name)-1]]
	}
	var lower [40]byte
	if len(name) > len(lower) {
		return false
	}
	for i, b := range []byte(name) {
		if 'A' <= b && b <= 'Z' {
			b |= 0x20
		}
		lower[i] = b
	}
	return harmless[string(lower[:len(name)])]
}
