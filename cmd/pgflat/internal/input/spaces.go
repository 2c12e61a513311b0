package input

import "strings"

const noBreakSpace = "\u00A0"

// withPlainSpaces mends a log's line whose own spacing a web page has changed. A line that is
// legible as it stands is left alone, since its no-break spaces are all within the statement.
func withPlainSpaces(line string, legible func(string) bool) string {
	if !strings.Contains(line, noBreakSpace) || legible(line) {
		return line
	}
	return strings.ReplaceAll(line, noBreakSpace, " ")
}
