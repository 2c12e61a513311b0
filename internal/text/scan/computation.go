package scan

// Computation is noted from the first WHERE on, and only for what could stand between a column and its index.

func (p *pass) noteArithmetic(operator byte, last word) {
	follows := last == wordName || last == wordValue || last == wordClose
	p.noteIf(p.filters && follows && (operator == '+' || operator == '-' || operator == '*'), Computation)
}

// noteCast takes the position after a ::.
func (p *pass) noteCast(i int) {
	p.noteIf(p.filters && isOneOf(wordAt(p.sql, i), "numeric", "decimal", "float", "float4", "float8", "double", "real", "date", "bigint", "int8"), Computation)
}

// noteWrapper looks at the word before a parenthesis.
func (p *pass) noteWrapper() {
	p.noteIf(p.filters && isOneOf(p.sql[p.name.Start:p.name.End], "cast", "concat", "date", "date_trunc"), Computation)
}
