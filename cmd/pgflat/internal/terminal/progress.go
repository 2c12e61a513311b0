package terminal

import (
	"fmt"
	"io"
	"time"
)

// Progress tells how far a long job is. A short job shows nothing.
type Progress struct {
	out     io.Writer
	inPlace bool
	next    time.Time
	shown   bool
}

// NewProgress rewrites one line on a terminal, and adds a line now and then elsewhere.
func NewProgress(out io.Writer, delay time.Duration) *Progress {
	return &Progress{out: out, inPlace: takesEscapes(out), next: time.Now().Add(delay)}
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
