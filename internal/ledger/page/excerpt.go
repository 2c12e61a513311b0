package page

import (
	"regexp"
	"strings"
)

var spaces = regexp.MustCompile(`\s+`)

// Excerpts returns each of two statements on one line, without the long stretches that they share.
func Excerpts(before, after string) (string, string) {
	c := compare(before, after)
	return excerpt(c.Before), excerpt(c.After)
}

func excerpt(tokens []token) string {
	const context, width = 30, 400
	var line []rune
	var shared strings.Builder
	keepEnds := func() {
		text := []rune(singleSpaced(shared.String()))
		if shared.Reset(); len(text) > 3*context {
			text = []rune(string(text[:context]) + " … " + string(text[len(text)-context:]))
		}
		line = append(line, text...)
	}
	for _, t := range tokens {
		if !t.Changed {
			shared.WriteString(t.Text)
			continue
		}
		keepEnds()
		line = append(line, []rune(singleSpaced(t.Text))...)
	}
	if keepEnds(); len(line) > width {
		return string(line[:width]) + "…"
	}
	return string(line)
}

func singleSpaced(text string) string { return spaces.ReplaceAllString(text, " ") }
