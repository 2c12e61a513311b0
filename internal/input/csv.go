package input

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// The columns of a csvlog, the same in every version.
const (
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

// records calls each for every row. A row ends with the line on which its quotes
// are balanced; a row that was cut short ends where startsRow finds the next.
func (f *File) records(delimiter rune, startsRow func(string) bool, each func(line int, fields []string, fault error) error) error {
	var row []string
	first, quotes := 0, 0
	flush := func() error {
		if len(row) == 0 {
			return nil
		}
		fields, fault := splitRow(strings.Join(row, "\n"), delimiter)
		row, quotes = row[:0], 0
		if fault == nil && strings.TrimSpace(strings.Join(fields, "")) == "" {
			return nil
		}
		return each(first, fields, fault)
	}
	err := f.lines(func(number int, line string) error {
		if len(row) > 0 && startsRow(line) {
			if err := flush(); err != nil {
				return err
			}
		}
		if number == 1 && strings.HasPrefix(line, "sep=") { // Excel's
			return nil
		}
		if len(row) == 0 {
			first = number
		}
		row, quotes = append(row, line), quotes+strings.Count(line, `"`)
		if quotes%2 == 1 {
			return nil
		}
		return flush()
	})
	if err != nil {
		return err
	}
	return flush()
}

func splitRow(row string, delimiter rune) ([]string, error) {
	r := csv.NewReader(strings.NewReader(strings.TrimRight(row, " ")))
	r.Comma, r.TrimLeadingSpace = delimiter, delimiter != '\t'
	fields, err := r.Read()
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, errors.New("this CSV row is cut short, or has a stray quote")
	}
	return fields, nil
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
		return each(entry{line: line, process: fields[processColumn], message: fields[messageColumn], detail: fields[detailColumn]})
	})
}
