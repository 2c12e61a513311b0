package input

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"
)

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
		if fault == nil && isBlank(fields) {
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

func isBlank(fields []string) bool { return strings.TrimSpace(strings.Join(fields, "")) == "" }
