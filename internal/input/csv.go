package input

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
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
	csvLogLine = regexp.MustCompile(`(?m)^"?\d[^\n]*[,;\t|] ?"?(?:LOG|ERROR|FATAL|WARNING)"?([,;\t|]) ?"?[0-9A-Z]{1,5}"?[,;\t|]`)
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

// exportDelimiter finds the header of a CSV export of pg_stat_statements.
func exportDelimiter(head string) (delimiter rune, found bool) {
	const mostTitleLines = 5
	lines := strings.SplitN(head, "\n", mostTitleLines+1)
	for _, line := range lines[:min(len(lines), mostTitleLines)] {
		for _, delimiter := range ",;\t|" {
			if fields, _ := splitRow(line, delimiter); isExportHeader(fields) {
				return delimiter, true
			}
		}
	}
	return ',', false
}

func isExportHeader(fields []string) bool {
	return columnOf(fields, "query") >= 0 && columnOf(fields, "calls") >= 0
}

func columnOf(header []string, name string) int {
	return slices.IndexFunc(header, func(field string) bool {
		return strings.EqualFold(strings.ReplaceAll(strings.TrimSpace(field), " ", "_"), name)
	})
}

func (f *File) readExport(each func(Statement) error) error {
	delimiter, found := exportDelimiter(f.head)
	if !found {
		return errors.New("an export of pg_stat_statements needs a CSV header with the columns query and calls")
	}
	var header []string
	return f.records(delimiter, func(string) bool { return false }, func(line int, fields []string, fault error) error {
		switch {
		case isExportHeader(fields):
			header = fields
			return nil
		case header == nil:
			return nil
		case fault != nil:
			return each(Statement{Line: line, Fault: fault})
		}
		return each(exportedStatement(header, fields, line))
	})
}

func exportedStatement(header, fields []string, line int) Statement {
	field := func(name string) string {
		if i := columnOf(header, name); i >= 0 && i < len(fields) {
			return strings.TrimSpace(fields[i])
		}
		return ""
	}
	calls, err := strconv.ParseUint(field("calls"), 10, 53)
	if err != nil {
		return Statement{Line: line, Fault: errors.New("calls is not a whole number in plain digits")}
	}
	took := field("total_exec_time")
	if _, err := strconv.ParseFloat(took, 64); err != nil && took != "" {
		return Statement{Line: line, Fault: errors.New("total_exec_time is not a plain number such as 1234.5")}
	}
	s := FromStatStatements(field("query"), int64(calls), milliseconds(took))
	if s.Line = line; s.Fault == nil {
		s.Fault = checkCharacters(s.SQL, line)
	}
	return s
}
