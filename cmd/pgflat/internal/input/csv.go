package input

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input/transport"
)

// csvRow is a row whose lines are still coming. It ends with the line on which its
// quotes are balanced; a row that was cut short ends where startsRow finds the next.
type csvRow struct {
	startsRow func(string) bool
	text      strings.Builder
	quotes    int
}

func (r *csvRow) take(l transport.Line) bool {
	if r.quotes%2 == 0 || r.startsRow(l.Text) {
		return false
	}
	r.add("\n" + l.Text)
	return true
}

func (r *csvRow) add(text string) {
	r.text.WriteString(text)
	r.quotes += strings.Count(text, `"`)
}

// records calls each for every row.
func (f *File) records(delimiter rune, startsRow func(string) bool, each func(line int, fields []string, fault error) error) error {
	begin := func(l transport.Line) *csvRow {
		r := &csvRow{startsRow: startsRow}
		fromExcel, fromOtherProgram := l.Number == 1 && strings.HasPrefix(l.Text, "sep="), l.Stream != "" && !startsRow(l.Text)
		if !fromExcel && !fromOtherProgram {
			r.add(l.Text)
		}
		return r
	}
	return gather(f.lines, begin, func(r *csvRow, where extent) error {
		fields, fault := splitRow(r.text.String(), delimiter)
		if fault == nil && isBlank(fields) {
			return nil
		}
		return each(where.line, fields, fault)
	})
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
