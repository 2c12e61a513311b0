package input

import (
	"errors"
	"io"
	"strings"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input/transport"
)

// window is the part of a script that is in memory. It holds more than the longest statement, or all that is left.
type window struct {
	text string
	line int
	more transport.Source // nil once the script has ended
}

func (w *window) fill() error {
	if w.more == nil || len(w.text) > maxStatement {
		return nil
	}
	var text strings.Builder
	text.WriteString(w.text)
	for text.Len() < maxStatement+maxStatement/4 {
		l, err := w.more()
		if errors.Is(err, io.EOF) {
			w.more = nil
			break
		}
		if err != nil {
			return err
		}
		if text.WriteString(l.Text); !l.Unended {
			text.WriteByte('\n')
		}
	}
	w.text = text.String()
	return nil
}

func (w *window) advance(length int) string {
	passed := w.text[:length]
	w.text, w.line = w.text[length:], w.line+strings.Count(passed, "\n")
	return passed
}

// takeCopyData takes the rows that follow COPY ... FROM stdin, or as many as are in memory, up to a line break.
func (w *window) takeCopyData() (rows string, ended bool) {
	if data := copyData(w.text); data != "" || w.more == nil {
		return w.advance(len(data)), true
	}
	return w.advance(len(w.text) - 1), false
}

// copyData returns text up to the end of a line \. or "" if there is none.
func copyData(text string) string {
	for from := 0; ; {
		at := strings.Index(text[from:], "\n\\.")
		if at < 0 {
			return ""
		}
		from += at + len("\n\\.")
		if rest, _, _ := strings.Cut(text[from:], "\n"); strings.Trim(rest, " \t") == "" {
			return text[:from+len(rest)]
		}
	}
}
