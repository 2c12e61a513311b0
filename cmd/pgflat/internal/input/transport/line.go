// Package transport gets the lines that a program wrote out of whatever carried them: compression, the
// prefixes of syslog, Docker and Kubernetes, and the JSON of log collectors. It knows nothing of SQL.
package transport

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

// MaxLine bounds a line, also one that is put together from pieces, and a JSON object.
const MaxLine = 16 << 20

// Line is a line of text, without its end.
type Line struct {
	// Number is where the line stands in the file, from 1.
	Number int
	Text   string
	// Stream tells apart the programs whose lines are mixed in one file. It is "" where nothing carried the line.
	Stream string
	// Fields holds the values of a line that is a JSON object, and no envelope.
	Fields Fields
	// Continues says that the line came in one envelope with the line before it.
	Continues bool
	// Unended says that the file ends with no line break after this line.
	Unended bool
	// Cut says that the rest of the line is known to be missing, and Damaged that it is broken JSON.
	Cut, Damaged bool
}

// Source returns one line after another, and then io.EOF or the error that ended the reading.
type Source func() (Line, error)

func tooLong(number int) error {
	return fmt.Errorf("line %d is longer than the limit of %d MiB", number, MaxLine>>20)
}

// Lines splits UTF-8 text at each \n.
func Lines(r io.Reader) Source {
	text, number := bufio.NewReaderSize(r, 64<<10), 0
	return func() (Line, error) {
		number++
		line, err := text.ReadSlice('\n')
		if errors.Is(err, bufio.ErrBufferFull) {
			line = bytes.Clone(line)
		}
		for errors.Is(err, bufio.ErrBufferFull) && len(line) <= MaxLine {
			var more []byte
			more, err = text.ReadSlice('\n')
			line = append(line, more...)
		}
		content := bytes.TrimSuffix(line, []byte("\n"))
		switch atEnd := errors.Is(err, io.EOF); {
		case len(content) > MaxLine:
			return Line{}, tooLong(number)
		case atEnd && len(line) == 0:
			return Line{}, io.EOF
		case err != nil && !atEnd:
			return Line{}, fmt.Errorf("line %d: %w", number, err)
		}
		// Files that were joined have a byte-order mark each.
		return Line{Number: number, Text: strings.TrimPrefix(string(content), "\uFEFF"), Unended: err != nil}, nil
	}
}

// Each calls each for every line that is left.
func (s Source) Each(each func(Line) error) error {
	for {
		line, err := s()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = each(line)
		}
		if err != nil {
			return err
		}
	}
}

// Head takes enough lines to tell what a file is. An error is left for rest to return.
func (s Source) Head() (head []Line, rest Source) {
	const enoughBytes, enoughLines = 64 << 10, 8
	for size := 0; size < enoughBytes || len(head) < enoughLines && size < MaxLine; {
		line, err := s()
		if err != nil {
			return head, func() (Line, error) { return Line{}, err }
		}
		head, size = append(head, line), size+len(line.Text)+1
	}
	return head, s
}

// After returns the lines of head, and then those of s.
func (s Source) After(head []Line) Source {
	return func() (Line, error) {
		if len(head) == 0 {
			return s()
		}
		line := head[0]
		head = head[1:]
		return line, nil
	}
}

// layer takes off one wrapping. For each line that it takes, it gives any number.
type layer interface {
	take(l Line, give func(Line)) error
	// finish gives what is still held when the lines end.
	finish(give func(Line))
}

func (s Source) through(wrapping layer) Source {
	var ready []Line
	var end error
	next := 0
	give := func(l Line) { ready = append(ready, l) }
	return func() (Line, error) {
		for next == len(ready) {
			if end != nil {
				return Line{}, end
			}
			ready, next = ready[:0], 0
			var line Line
			if line, end = s(); end == nil {
				end = wrapping.take(line, give)
			} else if errors.Is(end, io.EOF) {
				wrapping.finish(give)
			}
		}
		next++
		return ready[next-1], nil
	}
}

// Peel takes off every wrapping that the first lines show. A JSON object for which
// isRecord is true is what the program wrote, even if it looks like an envelope.
func Peel(s Source, isRecord func(Fields) bool) Source {
	const mostLayers = 6
	s = s.through(tidying{})
	for range mostLayers {
		head, rest := s.Head()
		s = rest.After(head)
		if wrapping := jsonIn(head, isRecord); wrapping != nil {
			s = s.through(wrapping).through(&joining{})
		} else if wrapping := prefixIn(head); wrapping != nil {
			s = s.through(wrapping).through(&joining{})
		} else {
			break
		}
	}
	return s
}
