// Package input reads statements from files as people save them: SQL scripts,
// the logs of PostgreSQL and of ORMs, and exports of pg_stat_statements. It is
// the one place where the command decodes a file.
package input

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
)

// Statement is one statement of the input, or a part that could not be read.
type Statement struct {
	// SQL has no last semicolon, and $1, $2... for placeholders of any style.
	SQL string
	// Above holds the comment lines above the statement, and Data the rows that
	// follow COPY ... FROM stdin.
	Above, Data string
	// Line is where the statement starts, from 1.
	Line int
	// Args holds the bind parameters, if the input has them. A log's are strings or nil.
	Args []any
	// Calls is how many executions the entry stands for, and Took their total time, if known.
	Calls int64
	Took  time.Duration
	// Normalized says that pg_stat_statements has put $n in place of the literals.
	Normalized bool
	// Fault tells why this part could not be read. It never quotes a value.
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
	text   *bufio.Reader
	head   string
}

// headSize is how much of a file the detection looks at.
const headSize = 64 << 10

// Open detects the encoding and the format of r.
func Open(r io.Reader, options Options) (*File, error) {
	decoded, err := decode(r, options.Encoding)
	if err != nil {
		return nil, err
	}
	f := &File{Format: options.Format}
	if f.text, f.head, err = peek(decoded); err != nil {
		return nil, err
	}
	if isBinary(f.head) {
		return nil, errors.New("this is not a text file: give SQL or a log")
	}
	if f.Format == Auto {
		f.Format = detect(f.head)
	}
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
		text, err := io.ReadAll(f.text)
		if err != nil {
			return err
		}
		return readScript(string(text), 1, each)
	}
}

// lines calls each for every line, without its end.
func (f *File) lines(each func(number int, line string) error) error {
	for number := 1; ; number++ {
		line, readErr := f.text.ReadString('\n')
		if line != "" {
			if err := each(number, strings.TrimPrefix(strings.TrimSuffix(line, "\n"), byteOrderMark)); err != nil {
				return err
			}
		}
		if errors.Is(readErr, io.EOF) {
			return nil
		}
		if readErr != nil {
			return fmt.Errorf("line %d: %w", number, readErr)
		}
	}
}
