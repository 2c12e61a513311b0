package scan

import "strings"

// Outline marks the places in one statement where a clause can be added.
type Outline struct {
	// Body is the statement without the comments around it and its semicolon.
	Body Span
	// Condition is where the condition of the statement's own WHERE begins, or zero.
	Condition int
	// Tail is where its own ON CONFLICT or RETURNING begins, or else the end of Body.
	Tail int
}

// OutlineOf reads a statement that was scanned without an error.
func OutlineOf(sql string) (o Outline) {
	o.Body.Start = skipBlank(sql, 0)
	depth, last := 0, token{}
	for t := range tokens(sql) {
		if t.comment || sql[t.Start] == ';' {
			continue
		}
		switch text := sql[t.Start:t.End]; {
		case t.word == wordOpen:
			depth++
		case t.word == wordClose:
			depth--
		case depth > 0 || o.Tail > 0 || last.word == wordDot || last.word == wordAs:
		case strings.EqualFold(text, "where"):
			o.Condition = t.End
		case strings.EqualFold(text, "returning"):
			o.Tail = t.Start
		case last.word == wordOn && strings.EqualFold(text, "conflict"):
			o.Tail = last.Start
		}
		o.Body.End, last = t.End, t
	}
	if o.Tail == 0 {
		o.Tail = o.Body.End
	}
	return o
}

// Body returns a statement without the comments around it and its semicolon, fit to stand within another.
func Body(sql string) string {
	body := OutlineOf(sql).Body
	return sql[body.Start:max(body.Start, body.End)]
}
