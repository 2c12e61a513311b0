package input

import (
	"fmt"
	"regexp"
	"strings"
)

// The columns of a csvlog, the same in every version.
const (
	timeColumn     = 0
	databaseColumn = 2
	processColumn  = 3
	severityColumn = 11
	messageColumn  = 13
	detailColumn   = 14
)

var (
	csvLogLine = regexp.MustCompile(`[,;\t|] ?"?(?:LOG|ERROR|FATAL|WARNING)"?([,;\t|]) ?"?[0-9A-Z]{1,5}"?[,;\t|]`)
	// csvLogStart is how the server starts each entry.
	csvLogStart = regexp.MustCompile(`^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3} [^,\s]+,.*,[0-9a-f]+\.[0-9a-f]+,\d+,`)
)

// csvLogDelimiter allows for a log that a spreadsheet has saved again.
func csvLogDelimiter(head string) (delimiter rune, found bool) {
	if match := csvLogLine.FindStringSubmatch(head); match != nil {
		return rune(match[1][0]), true
	}
	return ',', false
}

func (f *File) csvEntries(each func(entry) error) error {
	delimiter, _ := csvLogDelimiter(f.head)
	return f.records(delimiter, csvLogStart.MatchString, func(line int, fields []string, fault error) error {
		switch {
		case fault != nil:
			return each(entry{line: line, fault: fault})
		case len(fields) <= detailColumn:
			return each(entry{line: line, fault: fmt.Errorf("a csvlog row has 23 columns or more, and this one has %d", len(fields))})
		case strings.TrimSpace(fields[severityColumn]) != "LOG":
			return nil
		}
		return each(entry{
			line: line, process: fields[processColumn], database: strings.TrimSpace(fields[databaseColumn]),
			message: fields[messageColumn], detail: fields[detailColumn], during: MomentIn(fields[timeColumn]),
		})
	})
}
