package scan

// The work that a statement may cause, counted in tokens read.
const (
	freeReadings     = 50_000
	readingsPerToken = 10
	// A failed attempt counts the characters before it, for its error's position.
	bytesPerReading = 200
)

// InvitesBacktracking reports whether the parser for builds without cgo could take long over sql.
// It reads some parentheses one way and on failure again another way, so nesting them multiplies its work.
func InvitesBacktracking(sql string) bool {
	readings := []int64{1} // of a token within each open parenthesis
	allowance, opened := int64(freeReadings), 0
	var last token
	for t := range tokens(sql) {
		if t.comment {
			continue
		}
		top := len(readings) - 1
		before := readings[top]
		switch t.word {
		case wordOpen:
			readings = append(readings, before)
			if isOneOf(sql[last.Start:last.End], "substring", "overlay", "json_object") {
				readings[top+1] *= 2 // with keywords between the arguments, then with commas
			}
		case wordClose:
			readings = readings[:max(top, 1)]
		case wordSelect, wordWith, wordRows:
			// Each parenthesis just before is first taken to hold a query, and VALUES may be a function's name.
			for i := range opened {
				attempts := int64(opened - i)
				if t.word == wordRows {
					attempts++
				}
				readings[top-i] *= attempts
			}
		}
		if opened++; t.word != wordOpen {
			opened = 0
		}
		now := readings[len(readings)-1]
		allowance += readingsPerToken - now - max(now-before, 0)*int64(t.Start/bytesPerReading)
		if allowance < 0 {
			return true
		}
		last = t
	}
	return false
}
