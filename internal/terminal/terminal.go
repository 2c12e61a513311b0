// Package terminal holds what the command needs to write for a person: colour,
// progress, and users' text made harmless.
package terminal

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode"
)

// Is reports whether a stream is a terminal.
func Is(stream any) bool {
	file, ok := stream.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return false
	}
	null, err := os.Stat(os.DevNull)
	return err != nil || !os.SameFile(info, null)
}

// Colors paints text, if true.
type Colors bool

// ColorsFor follows NO_COLOR, and leaves files and pipes plain.
func ColorsFor(w io.Writer) Colors {
	return Colors(Is(w) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb")
}

func (c Colors) paint(code, text string) string {
	if !c {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}

// Bold is for headings.
func (c Colors) Bold(text string) string { return c.paint("1", text) }

// Dim is for what matters least.
func (c Colors) Dim(text string) string { return c.paint("2", text) }

// Green is for gains.
func (c Colors) Green(text string) string { return c.paint("32", text) }

// Line makes text one line that cannot steer a terminal.
func Line(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// Progress tells how far a long job is. A short job shows nothing.
type Progress struct {
	out     io.Writer
	inPlace bool
	next    time.Time
	shown   bool
}

// NewProgress rewrites one line on a terminal, and adds a line now and then elsewhere.
func NewProgress(out io.Writer, patience time.Duration) *Progress {
	return &Progress{out: out, inPlace: Is(out) && os.Getenv("TERM") != "dumb", next: time.Now().Add(patience)}
}

const eraseLine = "\r\x1b[K"

// Show is cheap enough to call for every step: it asks for the text only when it is due.
func (p *Progress) Show(text func() string) {
	now := time.Now()
	if now.Before(p.next) {
		return
	}
	layout, pause := "pgflat: %s\n", 5*time.Second
	if p.inPlace {
		layout, pause = eraseLine+"%s", 100*time.Millisecond
	}
	p.next, p.shown = now.Add(pause), true
	_, _ = fmt.Fprintf(p.out, layout, Line(text())) // progress is no reason to fail
}

// Done clears the line.
func (p *Progress) Done() {
	if p.inPlace && p.shown {
		_, _ = io.WriteString(p.out, eraseLine)
	}
	p.shown = false
}
