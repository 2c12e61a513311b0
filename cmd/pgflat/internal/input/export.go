package input

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pgflat/pgflat/internal/text/scan"
)

var (
	// exportColumns are the names by which a header is known, even if it lacks one that is needed.
	exportColumns = []string{"query", "calls", "queryid", "total_exec_time", "mean_exec_time", "total_time", "mean_time"}
	// timeColumns has the totals first. Before PostgreSQL 13 the names had no "exec".
	timeColumns = []string{"total_exec_time", "total_time", "mean_exec_time", "mean_time"}
	plainNumber = regexp.MustCompile(`^\d*\.?\d+([eE][-+]?\d+)?$`)
	// summaryLabel marks the rows that a spreadsheet or psql adds below the data.
	summaryLabel = regexp.MustCompile(`(?i)^\s*((.* |sub-?)?totals?|sum|average|\(\d+ rows?\)):?\s*$`)
)

// header names the columns of a CSV export of pg_stat_statements.
type header []string

func (h header) column(name string) int {
	return slices.IndexFunc(h, func(field string) bool {
		return strings.EqualFold(strings.ReplaceAll(strings.TrimSpace(field), " ", "_"), name)
	})
}

func (h header) has(name string) bool { return h.column(name) >= 0 }

func (h header) cell(row []string, name string) string {
	if i := h.column(name); i >= 0 && i < len(row) {
		return strings.TrimSpace(row[i])
	}
	return ""
}

func (h header) timeColumn() string {
	if i := slices.IndexFunc(timeColumns, h.has); i >= 0 {
		return timeColumns[i]
	}
	return ""
}

func isHeader(row []string) bool {
	known := 0
	for _, name := range exportColumns {
		if header(row).has(name) {
			known++
		}
	}
	return known >= 2
}

// findHeader looks past a title, and returns the header's line, or 0.
func findHeader(head string) (h header, delimiter rune, line int) {
	const mostTitleLines = 5
	lines := strings.SplitN(head, "\n", mostTitleLines+1)
	for i, text := range lines[:min(len(lines), mostTitleLines)] {
		for _, delimiter := range ",;\t|" {
			if row, _ := splitRow(text, delimiter); isHeader(row) {
				return row, delimiter, i + 1
			}
		}
	}
	return nil, 0, 0
}

func (f *File) readExport(each func(Statement) error) error {
	h, delimiter, headerLine := findHeader(f.head)
	if h == nil {
		return errors.New("an export of pg_stat_statements needs a CSV header with the columns query and calls")
	}
	for _, name := range []string{"query", "calls"} {
		if !h.has(name) {
			return fmt.Errorf("line %d: this export of pg_stat_statements lacks the column %s", headerLine, name)
		}
	}
	empty := true
	err := f.records(delimiter, func(string) bool { return false }, func(line int, row []string, fault error) error {
		switch {
		case line < headerLine:
			return nil
		case isHeader(row): // again, where exports were joined
			h = row
			return nil
		case slices.ContainsFunc(row, summaryLabel.MatchString) && !startsAsStatement(h.cell(row, "query")):
			return nil
		}
		s := Statement{Fault: fault}
		if fault == nil {
			s = h.statement(row, line)
		}
		s.Line, empty = line, false
		return each(s)
	})
	if err == nil && empty {
		return each(Statement{Line: headerLine, Fault: errors.New("this export has a header and no rows")})
	}
	return err
}

// statement reads a row. No fault quotes a cell, since in a shifted row any of them may be a part of the query.
func (h header) statement(row []string, line int) Statement {
	timeColumn := h.timeColumn()
	query, took := h.cell(row, "query"), h.cell(row, timeColumn)
	calls, callsErr := strconv.ParseUint(strings.TrimSuffix(h.cell(row, "calls"), ".0"), 10, 53)
	fault := checkCharacters(query, line)
	switch {
	case fault != nil:
	case len(row) > len(h) && !isBlank(row[len(h):]):
		fault = fmt.Errorf("this row has %d cells, and the header %d: quote each cell that holds the separator", len(row), len(h))
	case query == "":
		fault = errors.New("this row has no query")
	case query != hiddenQuery && !startsAsStatement(query):
		fault = errors.New("this row's query is not SQL: remove the row if it is a total or a note")
	case callsErr != nil:
		fault = errors.New("calls is not a whole number such as 1234, with no thousands separator")
	case timeColumn != "" && !plainNumber.MatchString(took):
		fault = fmt.Errorf("%s is not a number such as 1234.5, with a decimal point and no thousands separator", timeColumn)
	case looksCut(query):
		fault = errCutShort
	default:
		s := FromStatStatements(query, int64(calls), milliseconds(took))
		if mean, err := strconv.ParseFloat(took, 64); err == nil && strings.HasPrefix(timeColumn, "mean") {
			s.Took = ofMilliseconds(mean * float64(calls))
		}
		s.Database = h.cell(row, "datname")
		return s
	}
	return Statement{Fault: fault}
}

// startsAsStatement asks only about the first word, so that a query which is cut
// short, or newer than the grammar, still counts.
func startsAsStatement(text string) bool {
	var refused *scan.SyntaxError
	return text != "" && (!errors.As(parseError(text), &refused) || refused.Position > 1)
}
