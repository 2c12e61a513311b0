package page

import (
	"regexp"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/internal/text/scan"
)

// token is a piece of masked SQL. Class is its colour.
type token struct {
	Text, Class string
	Changed     bool
}

// comparison is two statements, with the tokens that only one of them has marked.
type comparison struct{ Before, After []token }

const name = `(?:"(?:[^"]|"")*"|[\pL_][\pL\pN_$]*)`

var (
	// A name and its qualifiers are one token.
	tokenPattern = regexp.MustCompile(`\s+|\$\d+|` + name + `(?:\.` + name + `)*|(?s:.)`)
	keywords     = strings.Fields(`all and any array as asc between by case cast cross delete desc distinct else end
		except exists false fetch filter first for from full group having ilike in inner insert intersect into is join
		last lateral left like limit not null nulls offset on only or order outer over partition recursive returning
		right rows select set then true union update using values when where window with`)
)

func tokenize(sql string) []token {
	var tokens []token
	for _, text := range tokenPattern.FindAllString(scan.Format(sql), -1) {
		t := token{Text: text}
		if text == "?" || text[0] == '$' {
			t.Class = "value"
		} else if slices.Contains(keywords, strings.ToLower(text)) {
			t.Class = "keyword"
		}
		tokens = append(tokens, t)
	}
	return tokens
}

func compare(before, after string) comparison {
	c := comparison{tokenize(before), tokenize(after)}
	a, b := wordsOf(c.Before), wordsOf(c.After)
	const mostCells = 1 << 20
	if len(b) > 0 && len(a)*len(b) <= mostCells {
		markDifferences(a, b)
	}
	return comparison{joinRuns(c.Before), joinRuns(c.After)}
}

// word is a token that counts as a difference, spelled as PostgreSQL sees it.
type word struct {
	spelling string
	token    *token
}

// wordsOf leaves out punctuation, and the words that printing adds or drops.
func wordsOf(tokens []token) []word {
	var words []word
	for i := range tokens {
		if spelling := strings.ToLower(strings.ReplaceAll(tokens[i].Text, `"`, "")); !isFiller(spelling) {
			words = append(words, word{spelling, &tokens[i]})
		}
	}
	return words
}

func isFiller(text string) bool {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "", "(", ")", ",", ".", ";", "as", "inner", "outer":
		return true
	}
	return false
}

// markDifferences marks the words outside a longest common subsequence.
func markDifferences(a, b []word) {
	width := len(b) + 1
	common := make([]uint16, (len(a)+1)*width)
	for i := len(a) - 1; i >= 0; i-- {
		for j := len(b) - 1; j >= 0; j-- {
			if a[i].spelling == b[j].spelling {
				common[i*width+j] = common[(i+1)*width+j+1] + 1
			} else {
				common[i*width+j] = max(common[(i+1)*width+j], common[i*width+j+1])
			}
		}
	}
	for i, j := 0, 0; i < len(a) || j < len(b); {
		switch {
		case i < len(a) && j < len(b) && a[i].spelling == b[j].spelling:
			i, j = i+1, j+1
		case j == len(b) || i < len(a) && common[(i+1)*width+j] >= common[i*width+j+1]:
			a[i].token.Changed = true
			i++
		default:
			b[j].token.Changed = true
			j++
		}
	}
}

// joinRuns marks the filler between two changed words of one line, so that a
// change reads as one piece.
func joinRuns(tokens []token) []token {
	runEnd := -1
	for i, t := range tokens {
		switch {
		case t.Changed:
			for j := runEnd + 1; runEnd >= 0 && j < i; j++ {
				tokens[j].Changed = true
			}
			runEnd = i
		case !isFiller(t.Text) || strings.Contains(t.Text, "\n"):
			runEnd = -1
		}
	}
	return tokens
}
