package input

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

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

var plainNumber = regexp.MustCompile(`^\d*\.?\d+([eE][-+]?\d+)?$`)

func exportedStatement(header, fields []string, line int) Statement {
	field := func(name string) string {
		if i := columnOf(header, name); i >= 0 && i < len(fields) {
			return strings.TrimSpace(fields[i])
		}
		return ""
	}
	if field("query") == "" {
		return Statement{Line: line, Fault: errors.New("this row has no query")}
	}
	calls, err := strconv.ParseUint(strings.TrimSuffix(field("calls"), ".0"), 10, 53)
	if err != nil {
		return Statement{Line: line, Fault: errors.New("calls is not a whole number in plain digits")}
	}
	took := field("total_exec_time")
	if !plainNumber.MatchString(took) && columnOf(header, "total_exec_time") >= 0 {
		return Statement{Line: line, Fault: errors.New("total_exec_time is not a plain number such as 1234.5")}
	}
	s := FromStatStatements(field("query"), int64(calls), milliseconds(took))
	if s.Line = line; s.Fault == nil {
		s.Fault = checkCharacters(s.SQL, line)
	}
	return s
}
