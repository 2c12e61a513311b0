// Package terminal holds what the command needs to write for a person: colour,
// progress, and users' text made harmless.
package terminal

import (
	"io"
	"os"
	"strings"
	"unicode"
)

// IsInput reports whether r reads from a terminal.
func IsInput(r io.Reader) bool {
	file, ok := r.(*os.File)
	return ok && isTerminal(file)
}

// takesEscapes reports whether w is a terminal that can colour and erase.
func takesEscapes(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && isTerminal(file) && os.Getenv("TERM") != "dumb"
}

func isTerminal(file *os.File) bool {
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
	return Colors(takesEscapes(w) && os.Getenv("NO_COLOR") == "")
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
