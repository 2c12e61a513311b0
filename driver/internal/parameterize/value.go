package parameterize

import "strings"

// valueOf returns what a literal of any kind but Verbatim stands for.
func valueOf(literal string) string {
	switch literal[0] {
	case '\'':
		return strings.ReplaceAll(literal[1:len(literal)-1], "''", "'")
	case 'e', 'E':
		return unescape(literal[2 : len(literal)-1])
	case '$':
		tag := strings.IndexByte(literal[1:], '$') + 2
		return literal[tag : len(literal)-tag]
	}
	return literal
}

func unescape(body string) string {
	const letters, controls = "bfnrt", "\b\f\n\r\t"
	var out strings.Builder
	for i := 0; i < len(body); i++ {
		b := body[i]
		if b == '\\' || b == '\'' {
			i++
			b = body[i]
			if control := strings.IndexByte(letters, b); control >= 0 {
				b = controls[control]
			}
		}
		out.WriteByte(b)
	}
	return out.String()
}
