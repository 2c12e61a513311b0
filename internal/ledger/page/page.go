// Package page renders statistics as one HTML file with no scripts and no
// outside assets. The live page and the command's report share it.
package page

import (
	_ "embed"
	"html/template"
	"io"
	"strings"
	"sync"
)

// Policy is the page's Content-Security-Policy.
const Policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style string
)

// Page is all that is shown. Every string in it is plain text.
type Page struct {
	Title, Subtitle string
	Links           []Link
	// Refresh is the number of seconds between reloads, or 0.
	Refresh int
	Tiles   []Tile
	// Ranking heads the statements, Empty stands in for them, and Footnote follows them.
	Ranking, Empty, Footnote string
	Statements               []Statement
	// Slowest holds statements that have no rewrite.
	Slowest []Statement
	// Rules says what each rule does, by its name.
	Rules    map[string]string
	Advice   []Advice
	Loops    []Loop
	Problems []Problem
	// Tally heads the counts.
	Tally  string
	Counts []Count
}

// Link leads to another view of the page.
type Link struct{ Text, Target string }

// Tile is a headline figure.
type Tile struct {
	Label, Value, Note string
	Tone               Tone
}

// Tone colours a figure.
type Tone string

// The tones.
const (
	Plain     Tone = ""
	Good      Tone = "good"
	Estimated Tone = "estimated"
	Bad       Tone = "bad"
)

// Statement is one row of the ranking.
type Statement struct {
	ID            string
	Before, After string
	// Figure is what the row is ranked by, Basis where that comes from, and
	// Share the length of its bar, from 0 to 1.
	Figure, Basis string
	Share         float64
	Tone          Tone
	Alert, Why    string
	Facts         Facts
	Fired         []string
	Declined      []Decline
}

// Fact is a labelled figure of a statement.
type Fact struct{ Label, Value string }

// Facts are a statement's figures, in order.
type Facts []Fact

// Add appends a figure, if it is known.
func (f *Facts) Add(known bool, label, value string) {
	if known {
		*f = append(*f, Fact{label, value})
	}
}

// Decline is a rule's refusal.
type Decline struct{ Rule, Reason string }

// Advice is a change that would let a rule fire.
type Advice struct{ Text, Note string }

// Loop is an N+1 finding.
type Loop struct{ Count, Note, Caller, Function, SQL, Batched string }

// Problem is a statement that could not be judged.
type Problem struct{ Where, Cause string }

// Count is one bar of the tally.
type Count struct {
	Label, Value string
	Share        float64
}

// row is a statement in its place in a list.
type row struct {
	Statement
	Rank  int
	Rules map[string]string
}

var parsed = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"style":   func() template.CSS { return template.CSS(style) },
		"policy":  func() string { return Policy },
		"percent": func(share float64) int { return int(min(max(share, 0), 1)*100 + 0.5) },
		"row":     func(index int, s Statement, rules map[string]string) row { return row{s, index + 1, rules} },
		"compare": compare,
		"preview": Preview,
	}).Parse(markup))
})

// Write renders the page.
func (p Page) Write(w io.Writer) error { return parsed().Execute(w, p) }

// Preview returns the start of a statement, on one line.
func Preview(sql string) string {
	const width = 160
	line := []rune(strings.Join(strings.Fields(sql), " "))
	if len(line) > width {
		return string(line[:width]) + "…"
	}
	return string(line)
}
