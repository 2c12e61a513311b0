package scan

// Computation is noted only for what could stand between a column and its index: min and max anywhere, the rest from the first WHERE on.

// noteOperator takes the position of a character of an operator. The - of -> counts as arithmetic does.
func (p *pass) noteOperator(i int, last word) {
	if !p.filters {
		return
	}
	switch p.sql[i] {
	case '+', '-', '*':
		mayBeName := last == wordName || last == wordSyntax || last == wordInfix // as position, time and at may
		p.noteIf(mayBeName || last == wordValue || last == wordClose, Computation)
	case '=':
		p.noteIf(last == wordValue && equalsAny(p.sql, i), Computation)
	case '@', '&':
		p.noteIf(last == wordClose || last == wordOperator && at(p.sql, i-1) == '<' || isOneOf(wordAt(p.sql, i+2), "array"), Computation)
	}
}

// noteCast takes the position after a ::.
func (p *pass) noteCast(i int, ofValue bool) {
	if !p.filters {
		return
	}
	name := wordAt(p.sql, i)
	p.noteIf(isOneOf(name, "numeric", "decimal", "float", "float4", "float8", "double", "real", "date", "bigint", "int8"), Computation)
	p.noteIf(!ofValue && isOneOf(name, "text", "varchar") || ofValue && equalsAny(p.sql, skipBlank(p.sql, i)+len(name)), Computation)
}

func equalsAny(sql string, i int) bool {
	i = skipBlank(sql, i)
	return at(sql, i) == '=' && isOneOf(wordAt(sql, i+1), "any")
}

// noteWrapper looks at the word before a parenthesis.
func (p *pass) noteWrapper() {
	name := p.sql[p.name.Start:p.name.End]
	p.noteIf(isOneOf(name, "min", "max") || p.filters && isOneOf(name, "cast", "coalesce", "concat", "date", "date_trunc", "left", "position", "strpos"), Computation)
}
