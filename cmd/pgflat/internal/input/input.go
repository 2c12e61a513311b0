// Package input reads statements from files as people save them: SQL scripts,
// the logs of PostgreSQL and of ORMs, and exports of pg_stat_statements. It is
// the one place where the command decodes a file.
package input

import (
	"io"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input/transport"
)

// Statement is one statement of the input, or a part that could not be read.
type Statement struct {
	// SQL has no last semicolon, and $1, $2... for placeholders of any style.
	SQL string
	// Above holds the comment lines above the statement, and Data the rows that
	// follow COPY ... FROM stdin. Very many rows go on in entries that have no SQL.
	Above, Data string
	// Line is where the statement starts, from 1.
	Line int
	// Args holds the bind parameters, if the input has them. A log's are strings or nil.
	Args []any
	// Calls is how many executions the entry stands for, and Took their total time, if known.
	Calls int64
	Took  time.Duration
	// During is when it ran, if the input tells it.
	During Period
	// Database is where the statement ran, if the input tells it.
	Database string
	// Normalized says that pg_stat_statements has put $n in place of the literals.
	Normalized bool
	// Fault tells why this part could not be read. It never quotes a value.
	// A statement that may be incomplete has a Fault, and no SQL.
	Fault error
}

// Options say how to read a file. Their zero value detects both.
type Options struct {
	Format Format
	// Encoding is a name such as windows-1252, for a file with no byte-order mark.
	Encoding string
}

// File is an input whose encoding and format are known.
type File struct {
	Format Format
	lines  transport.Source
	head   string // the first lines
}

// Open detects the encoding and the format of r, and takes off whatever carried it if it is a log.
func Open(r io.Reader, options Options) (*File, error) {
	decoded, err := decode(r, options.Encoding)
	if err != nil {
		return nil, err
	}
	head, rest := transport.Lines(decoded).Head()
	f := &File{Format: options.Format}
	if f.Format == Auto {
		f.Format = detectBare(head)
	}
	if f.Format != SQL && f.Format != StatStatements {
		head, rest = transport.Peel(rest.After(head), isRecord).Head()
	}
	if f.Format == Auto {
		f.Format, head, rest = detect(head, rest)
	}
	f.lines, f.head = rest.After(head), textOf(head)
	return f, nil
}

// Read calls each for every statement, in order, until it returns an error. A
// bad statement comes with its Fault, and does not stop the rest.
func (f *File) Read(each func(Statement) error) error {
	switch f.Format {
	case Stderr:
		return readLog(f.stderrEntries, each)
	case CSVLog:
		return readLog(f.csvEntries, each)
	case JSONLog:
		return readLog(f.jsonEntries, each)
	case ORMLog:
		return f.readORMLog(each)
	case StatStatements:
		return f.readExport(each)
	default:
		return (&window{line: 1, more: f.lines}).readScript(each)
	}
}
