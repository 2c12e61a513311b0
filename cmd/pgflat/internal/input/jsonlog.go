package input

import (
	"cmp"
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input/transport"
)

// serverRecord reads an entry of a jsonlog, or the csvlog columns that
// CloudNativePG and others put into JSON, at any depth of an object.
func serverRecord(fields transport.Fields) (e entry, severity string) {
	path := fields.Find("error_severity")
	parent := strings.TrimSuffix(path, "error_severity")
	message, found := fields[parent+"message"]
	if path == "" || !found {
		return entry{}, ""
	}
	return entry{
		process: cmp.Or(fields[parent+"pid"], fields[parent+"process_id"]), database: cmp.Or(fields[parent+"dbname"], fields[parent+"database_name"]),
		message: message, detail: fields[parent+"detail"], during: MomentIn(cmp.Or(fields[parent+"timestamp"], fields[parent+"log_time"])),
	}, fields[path]
}

// isRecord tells what a server or an ORM wrote from an envelope around it.
func isRecord(fields transport.Fields) bool {
	_, severity := serverRecord(fields)
	return severity != "" || loggedSQL(fields) != ""
}

func (f *File) jsonEntries(each func(entry) error) error {
	return f.lines.Each(func(l transport.Line) error {
		if l.Damaged {
			return each(entry{line: l.Number, fault: damage(l)})
		}
		e, severity := serverRecord(fieldsOf(l))
		if severity != "LOG" {
			return nil
		}
		e.line, e.process = l.Number, l.Stream+e.process
		return each(e)
	})
}

func damage(l transport.Line) error {
	if !utf8.ValidString(l.Text) {
		return checkCharacters(l.Text, l.Number)
	}
	return errors.New("this line is not one whole JSON object")
}
