package scan

import "strings"

// Mask returns sql with a ? for each literal and without its comments, so that
// it can be logged. It takes any text: all that follows an unclosed quote is masked.
func Mask(sql string) string {
	var out strings.Builder
	var positions ordinals
	end, afterComment := 0, false
	for t := range tokens(sql) {
		gap := sql[end:t.Start]
		end = t.End
		if t.comment {
			afterComment = true
			continue
		}
		if afterComment && !strings.Contains(gap, "\n") {
			gap = " "
		}
		if out.Len() > 0 {
			out.WriteString(gap)
		}
		afterComment = false
		if text := sql[t.Start:t.End]; !positions.take(text, sql[t.End:]) && (t.literal || hidesValues(text)) {
			out.WriteByte('?')
		} else {
			out.WriteString(text)
		}
	}
	return out.String()
}

// hidesValues reports a quoted name that is never closed, and so holds the rest of the statement.
func hidesValues(text string) bool { return strings.Count(text, `"`)%2 == 1 }
